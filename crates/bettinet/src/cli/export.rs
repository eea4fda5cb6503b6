//! `bettinet export`.

use super::{
    Failure,
    inputs::InputFiles,
    report::{RecordArgs, print_written},
};
use bettinet_report::{EXPORT_FILES, EXPORT_FOLDER};
use clap::Args;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bettinet export runs/smoke
  bettinet export runs/smoke --tick 120 --out maps/worst-hour";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ExportArgs {
    #[command(flatten)]
    record: RecordArgs,
    /// Write into this folder [default: DIR/export]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Replace files of the same names in that folder
    #[arg(long)]
    force: bool,
}

pub fn export(args: &ExportArgs) -> Result<(), Failure> {
    let excerpt = args.record.open()?;
    let recording = &excerpt.recording;
    let folder = args.out.clone().unwrap_or_else(|| recording.folder.join(EXPORT_FOLDER));
    let paths = EXPORT_FILES.map(|name| folder.join(name));
    // A folder of the user's may hold a `sensors.csv` that is the run's input.
    let mut inputs = InputFiles::of(&recording.run.scenario);
    args.record.labels.iter().for_each(|file| inputs.add(file));
    for path in &paths {
        inputs.protect(path)?;
    }
    if let Some(path) = paths.iter().find(|path| path.exists())
        && args.out.is_some()
        && !args.force
    {
        return Err(Failure::Input(format!(
            "{}: exists already; choose another `--out`, or add `--force` to replace it",
            path.display()
        )));
    }
    print_written(&bettinet_report::export(&excerpt, &folder)?)
}
