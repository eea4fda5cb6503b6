//! `bettinet compare`: protocols side by side on the same samples.
//!
//! The flags give a `Sweep`, and the `runner` turns each of its runs into a `RunResult`. All that is
//! printed comes from those `Results` alone, so merged shards print what one process would.

mod args;
mod conclusion;
mod json;
mod measure;
mod page;
mod protocol_name;
mod ranking;
mod results;
mod row;
mod runner;
mod shards;
mod sweep;
mod table;

pub use args::CompareArgs;

use super::{Failure, page_file, print};
use bettinet_emulator::Firmware;
use bettinet_record::{AtomicFile, text::json_line};
use ranking::Comparison;
use std::io::Write;

pub fn compare(args: &CompareArgs, own: Option<Firmware>) -> Result<(), Failure> {
    // Before any run, so that a bad name costs no work.
    let mut page = None;
    if let Some(path) = &args.out {
        page_file::check(path, "--out", "a comparison", args.force || page::is_comparison(path))?;
        page = Some(AtomicFile::create(path)?);
    }
    let (results, ended) = if args.merge.is_empty() {
        runner::run(&args.sweep(own)?, args.shard, args.jobs())?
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
