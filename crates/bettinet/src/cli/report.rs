//! `bettinet report`.

use super::{
    Failure,
    flags::tick_range,
    page_file,
    print::{self, BOLD},
};
use bettinet_input::Shapes;
use bettinet_record::{ChangeFilter, Recording, text::printable};
use bettinet_report::{Backdrop, Excerpt, Labels, REPORT_FILE, Tiles, Written};
use clap::Args;
use std::{io::Write, num::NonZeroU32, path::PathBuf};

const EXAMPLES: &str = "\
Examples:
  bettinet run --trace --out runs/fire && bettinet report runs/fire
  bettinet report runs/fire --tick 20-40 --out talk/fire.html
  bettinet report runs/smoke --min-size 5 --overlay counties.geojson";

/// A record, or some of its ticks.
#[derive(Args)]
pub struct RecordArgs {
    /// The folder that `bettinet run --out` wrote
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Only these ticks, such as 12 or 10-20
    #[arg(long = "tick", alias = "ticks", value_name = "TICKS", value_parser = tick_range)]
    ticks: Option<[u32; 2]>,
    /// Leave regions of fewer than N sensors out of the changes [default: as in the run]
    #[arg(long, value_name = "N")]
    min_size: Option<NonZeroU32>,
    /// List a change only if it held for K ticks [default: as in the run]
    #[arg(long, value_name = "K")]
    min_ticks: Option<NonZeroU32>,
    /// Call sensors by this column of their table [default: as in the run]
    #[arg(long, value_name = "COLUMN")]
    label_column: Option<String>,
    /// Take that column from this table, which also has the sensors' names
    #[arg(long, value_name = "FILE", requires = "label_column")]
    pub labels: Option<PathBuf>,
}

impl RecordArgs {
    pub fn open(&self) -> Result<Excerpt, Failure> {
        let [first, last] = self.ticks.unwrap_or([1, u32::MAX]);
        if last == 0 {
            return Err(Failure::Input("tick 0 is Init, which has no map; give `--tick` from 1".into()));
        }
        let recording = Recording::open(&self.folder)?;
        let filter = ChangeFilter { min_size: self.min_size, min_ticks: self.min_ticks };
        Ok(Excerpt { labels: self.read_labels(&recording)?, recording, ticks: first..=last, filter })
    }

    fn read_labels(&self, recording: &Recording) -> Result<Labels, Failure> {
        let scenario = &recording.run.scenario;
        let column = self.label_column.as_deref().or(scenario["output"]["label_column"].as_str());
        let Some(column) = column else { return Ok(Labels::default()) };
        let mut notes = Vec::new();
        let read = Labels::read(scenario, &recording.network, self.labels.as_deref(), column, &mut notes);
        // A record must open even if the run's input has gone.
        if let (Err(error), None) = (&read, &self.label_column) {
            print::note(&format!("sensors keep their names, as the run's labels cannot be read: {error}"));
            return Ok(Labels::default());
        }
        notes.iter().for_each(|note| print::note(note));
        Ok(read?)
    }
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ReportArgs {
    #[command(flatten)]
    record: RecordArgs,
    /// Draw this GeoJSON on the map, such as borders, roads or towns. May be repeated
    #[arg(long, value_name = "FILE")]
    overlay: Vec<PathBuf>,
    /// Where street tiles come from, if the reader asks for them [default: OpenStreetMap]
    #[arg(long, value_name = "URL", requires = "tiles_credit")]
    tiles: Option<String>,
    /// Whom the map credits for those tiles
    #[arg(long, value_name = "TEXT", requires = "tiles")]
    tiles_credit: Option<String>,
    /// Write this file [default: DIR/report.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace that file even if it is not a report
    #[arg(long)]
    force: bool,
}

impl ReportArgs {
    fn backdrop(&self, is_on_earth: bool) -> Result<Backdrop, Failure> {
        let tiles = self.tiles.as_ref().zip(self.tiles_credit.as_ref());
        let tiles = tiles.map(|(url, credit)| Tiles::new(url, credit)).transpose().map_err(Failure::Input)?;
        if tiles.is_some() && !is_on_earth {
            let problem = "`--tiles` needs sensors with a longitude and a latitude, and this run has none; leave it out";
            return Err(Failure::Input(problem.into()));
        }
        let mut overlays = Vec::new();
        for path in &self.overlay {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            overlays.push((name, Shapes::read(path, is_on_earth)?));
        }
        Ok(Backdrop { overlays, tiles: tiles.unwrap_or_default() })
    }
}

pub fn report(args: &ReportArgs) -> Result<(), Failure> {
    let excerpt = args.record.open()?;
    let backdrop = args.backdrop(!excerpt.recording.network.coordinates.is_empty())?;
    let path = args.out.clone().unwrap_or_else(|| excerpt.recording.folder.join(REPORT_FILE));
    let may_replace = args.force || bettinet_report::is_report(&path);
    page_file::check(&path, "--out", "a report", may_replace)?;
    print_written(&bettinet_report::report(&excerpt, &backdrop, &path)?)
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
