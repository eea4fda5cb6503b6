//! `bettinet compare`: protocols side by side on the same samples.

mod args;
mod table;

pub use args::CompareArgs;

use super::{Failure, interrupt, page_file, print};
use bettinet_compare::{Comparison, Update, page, shards};
use bettinet_emulator::Firmware;
use bettinet_record::{AtomicFile, text::json_line};
use std::io::Write;

pub fn compare(args: &CompareArgs, own: Option<Firmware>) -> Result<(), Failure> {
    // Before any run, so that a bad name costs no work.
    let mut page = None;
    if let Some(path) = &args.out {
        page_file::check(path, "--out", "a comparison", args.force || page::is_comparison(path))?;
        page = Some(AtomicFile::create(path)?);
    }
    let (results, ended) = if args.merge.is_empty() {
        let mut progress = print::Progress::new(true);
        let show = &mut |update: Update| match update {
            Update::Note(note) => print::note(note),
            Update::Progress { done, total } => progress.show(done as u64, total as u64, "runs"),
        };
        bettinet_compare::run(&args.sweep(own)?, args.shard, args.jobs(), &interrupt::on_signal(), show)?
    } else {
        (shards::merge(&args.merge)?, Ok(()))
    };

    let comparisons = Comparison::each_size(&results);
    let mut out = anstream::stdout().lock();
    let printed = if let Some(shard) = args.shard {
        let json = json_line(&shards::ShardFile::new(shard, &results));
        json.map_err(Into::into).and_then(|json| writeln!(out, "{json}"))
    } else if comparisons.is_empty() {
        Ok(())
    } else {
        table::print(&mut out, &results, &comparisons, args.format())
    };
    ended?;
    if let Some(mut page) = page {
        page.append(|out| page::write(out, &results.plan, &comparisons))?;
        print::note(&format!("wrote {}; open it in a browser", page.finish()?.display()));
    }
    if results.runs.iter().any(|run| run.fails(args.strict)) {
        return Err(Failure::Unverified);
    }
    Ok(printed?)
}

impl From<bettinet_compare::Error> for Failure {
    fn from(error: bettinet_compare::Error) -> Self {
        match &error {
            bettinet_compare::Error::Run { cause, .. } => match Self::from(cause.clone()) {
                Self::Network(_) => Self::Network(error.to_string()),
                failure => failure,
            },
            bettinet_compare::Error::Interrupted => Self::Interrupted,
            _ => Self::Input(error.to_string()),
        }
    }
}
