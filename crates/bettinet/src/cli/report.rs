//! `bettinet report`.

use super::{
    Failure,
    flags::tick_range,
    page_file,
    print::{self, BOLD},
};
use bettinet_record::{Recording, text::printable};
use bettinet_report::{REPORT_FILE, Written};
use clap::Args;
use std::{io::Write, ops::RangeInclusive, path::PathBuf};

const EXAMPLES: &str = "\
Examples:
  bettinet run --trace --out runs/fire && bettinet report runs/fire
  bettinet report runs/fire --tick 20-40 --out talk/fire.html";

/// A record, or some of its ticks.
#[derive(Args)]
pub struct RecordArgs {
    /// The folder that `bettinet run --out` wrote
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Only these ticks, such as 12 or 10-20
    #[arg(long = "tick", alias = "ticks", value_name = "TICKS", value_parser = tick_range)]
    ticks: Option<[u32; 2]>,
}

impl RecordArgs {
    pub fn open(&self) -> Result<(Recording, RangeInclusive<u32>), Failure> {
        let [first, last] = self.ticks.unwrap_or([1, u32::MAX]);
        if last == 0 {
            return Err(Failure::Input("tick 0 is Init, which has no map; give `--tick` from 1".into()));
        }
        Ok((Recording::open(&self.folder)?, first..=last))
    }
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ReportArgs {
    #[command(flatten)]
    record: RecordArgs,
    /// Write this file [default: DIR/report.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace that file even if it is not a report
    #[arg(long)]
    force: bool,
}

pub fn report(args: &ReportArgs) -> Result<(), Failure> {
    let (recording, ticks) = args.record.open()?;
    let path = args.out.clone().unwrap_or_else(|| recording.folder.join(REPORT_FILE));
    let may_replace = args.force || bettinet_report::is_report(&path);
    page_file::check(&path, "--out", "a report", may_replace)?;
    print_written(&bettinet_report::report(&recording, &ticks, &path)?)
}

pub fn print_written(written: &Written) -> Result<(), Failure> {
    for note in &written.notes {
        print::note(note);
    }
    let mut out = anstream::stdout().lock();
    for (path, contents) in &written.files {
        writeln!(out, "Wrote {BOLD}{}{BOLD:#} ({contents})", printable(&path.to_string_lossy()))?;
    }
    Ok(())
}
