//! The rows of a NASA FIRMS file.

use crate::bbox;
use crate::error::{Error, Result};
use crate::notes::{note_count, note_items};
use crate::options::{CommonOptions, DateOrder, DecimalMark};
use crate::positions::places::PlaceColumns;
use crate::table::calendar::{self, DAY};
use crate::table::{Table, TableOptions, filter, number::Number, row_times, times::Scale};
use crate::timeline;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The lowest percentage in each class of confidence, as FIRMS divides those of MODIS.
const CLASSES: [(&str, f64); 4] = [("low", 0.0), ("nominal", 30.0), ("medium", 30.0), ("high", 80.0)];
/// What the archive's `type` column says, from 1 on. 0 is a vegetation fire.
const OTHER_SOURCES: [&str; 3] = ["volcanoes", "static sources on land", "sources offshore"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Instrument {
    Landsat,
    Viirs,
    Modis,
}

impl Instrument {
    fn name(self) -> &'static str {
        match self {
            Self::Landsat => "Landsat",
            Self::Viirs => "VIIRS",
            Self::Modis => "MODIS",
        }
    }

    /// A pixel's side straight under the satellite, in metres.
    fn pixel(self) -> f64 {
        match self {
            Self::Landsat => 30.0,
            Self::Viirs => 375.0,
            Self::Modis => 1000.0,
        }
    }
}

/// Which fire detections count.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct DetectionOptions {
    /// Leave out detections under this confidence: low, nominal, high, or 0 to 100
    #[arg(long, value_name = "LEVEL", help_heading = "Fires and grids")]
    pub confidence: Option<String>,
}

/// Where and when a satellite saw fire.
pub struct Detections {
    /// As messages name it.
    pub file: String,
    /// Longitude and latitude.
    pub places: Vec<[f64; 2]>,
    /// Seconds since 1970, in UTC.
    pub times: Vec<f64>,
    /// From each pixel's centre to its corner, in metres.
    pub reaches: Vec<f64>,
    /// The side of the coarsest instrument's pixel straight under the satellite, in metres.
    pub pixel: f64,
}

/// A percentage, or the start of a class given by its name or first letter.
fn confidence(text: &str) -> Option<f64> {
    let class = CLASSES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text) || name[..1].eq_ignore_ascii_case(text));
    class.map(|&(_, percent)| percent).or_else(|| {
        Number::small(text.trim_end_matches('%')).filter(|percent| (0.0..=100.0).contains(percent))
    })
}

/// The columns that a FIRMS file may have.
struct Columns<'a> {
    table: &'a Table,
    sides: [Option<usize>; 2],
    instrument: Option<usize>,
    modis_band: Option<usize>,
    landsat_path: Option<usize>,
}

fn find(table: &Table, title: &str) -> Option<usize> {
    table.columns_where(|column| table.is_titled(column, &[&title.replace('_', "")])).first().copied()
}

fn need(table: &Table, title: &str) -> Result<usize> {
    find(table, title).ok_or_else(|| {
        table
            .error(format!("has no `{title}` column, as a FIRMS file has; for other tables use `--readings`"))
    })
}

impl<'a> Columns<'a> {
    fn of(table: &'a Table) -> Self {
        Self {
            table,
            sides: [find(table, "scan"), find(table, "track")],
            instrument: find(table, "instrument"),
            modis_band: find(table, "bright_t31"),
            landsat_path: find(table, "path"),
        }
    }

    fn instrument(&self, row: usize) -> Instrument {
        let cell = |column: Option<usize>| column.map_or("", |column| self.table.cell(row, column));
        match cell(self.instrument).to_lowercase().as_str() {
            "modis" => Instrument::Modis,
            "oli" | "landsat" => Instrument::Landsat,
            "" if !cell(self.landsat_path).is_empty() => Instrument::Landsat,
            "" if !cell(self.modis_band).is_empty() => Instrument::Modis,
            _ => Instrument::Viirs,
        }
    }

    /// From the pixel's centre to its corner, in metres.
    fn reach(&self, row: usize, instrument: Instrument) -> Result<f64> {
        let mut sides = [instrument.pixel(); 2];
        // For Landsat, `scan` and `track` number the pixel and do not measure it.
        for (side, column) in sides.iter_mut().zip(self.sides).filter(|_| instrument != Instrument::Landsat) {
            let Some(column) = column else { continue };
            match Number::small(self.table.cell(row, column)) {
                Some(kilometres @ 0.0..=20.0) => *side = kilometres * 1000.0,
                Some(_) => {
                    return Err(self.table.cell_error(
                        row,
                        column,
                        "is not a pixel's side in kilometres; correct it",
                    ));
                }
                None => {}
            }
        }
        Ok(libm::hypot(sides[0], sides[1]) / 2.0)
    }
}

impl Detections {
    /// `paths` holds at least one file, folder or archive. `sensors` is a file in them that is not detections.
    pub fn read(
        paths: &[PathBuf],
        sensors: Option<&Path>,
        options: &DetectionOptions,
        common: &CommonOptions,
        decimal: Option<DecimalMark>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        common.bbox.map(bbox::check_degrees).transpose()?;
        let mut table = Table::read_log(paths, sensors, &TableOptions::new(decimal, []), notes)?;
        filter::keep_only(&mut table, &common.only, notes)?;
        let table = &table;
        let places = PlaceColumns::new(table, [need(table, "longitude")?, need(table, "latitude")?], true);
        let times =
            times(table, [need(table, "acq_date")?, need(table, "acq_time")?], common.date_order, notes)?;
        let least = least_confidence(table, options)?;
        let columns = Columns::of(table);
        let mut kept = Self {
            file: table.name.clone(),
            places: Vec::new(),
            times: Vec::new(),
            reaches: Vec::new(),
            pixel: 0.0,
        };
        let mut kept_rows = Vec::new();
        let mut counts = BTreeMap::<_, usize>::new();
        let mut unplaced = 0;
        let mut outside = 0;
        let mut doubtful = 0;
        for row in table.rows() {
            let is_doubtful = |(least, column)| match confidence(table.cell(row, column)) {
                Some(percent) => Ok(percent < least),
                None => {
                    Err(table.cell_error(row, column, "is not low, nominal, high, or 0 to 100; correct it"))
                }
            };
            match places.read(table, row)? {
                None => unplaced += 1,
                Some(place) if common.bbox.is_some_and(|bbox| !bbox::contains(bbox, place)) => outside += 1,
                Some(_) if least.map_or(Ok(false), is_doubtful)? => doubtful += 1,
                Some(place) => {
                    let instrument = columns.instrument(row);
                    *counts.entry(instrument).or_default() += 1;
                    kept_rows.push(row);
                    kept.places.push(place);
                    kept.times.push(times[row]);
                    kept.reaches.push(columns.reach(row, instrument)?);
                    kept.pixel = kept.pixel.max(instrument.pixel());
                }
            }
        }
        if kept.places.is_empty() {
            return Err(table.error(format!(
                "no detection is left: {outside} lie outside `--bbox` (west,south,east,north) and {doubtful} are under \
                 `--confidence`; widen those"
            )));
        }
        let counts: Vec<_> =
            counts.iter().map(|(instrument, count)| format!("{count} {}", instrument.name())).collect();
        notes.push(format!("{}: {} detections", table.name, counts.join(" and ")));
        note_count(notes, "detections left out for lack of a position", unplaced);
        note_count(notes, "detections left out by `--bbox`", outside);
        note_count(notes, "detections left out by `--confidence`", doubtful);
        note_other_sources(table, &kept_rows, notes);
        timeline::note_far_off(&kept.times, Scale::Utc, |at| table.place(kept_rows[at]), notes);
        Ok(kept)
    }
}

/// The percentage that the user asks for, and the column to hold it against.
fn least_confidence(table: &Table, options: &DetectionOptions) -> Result<Option<(f64, usize)>> {
    let Some(text) = &options.confidence else { return Ok(None) };
    let unknown = || Error::new(format!("`--confidence` is `{text}`; give low, nominal, high, or 0 to 100"));
    Ok(Some((confidence(text).ok_or_else(unknown)?, need(table, "confidence")?)))
}

fn note_other_sources(table: &Table, rows: &[usize], notes: &mut Vec<String>) {
    let Some(column) = find(table, "type") else { return };
    let mut found = Vec::new();
    for (code, source) in (1..).zip(OTHER_SOURCES) {
        let count =
            rows.iter().filter(|&&row| Number::small(table.cell(row, column)) == Some(code.into())).count();
        found.extend((count > 0).then(|| format!("{source} ({count})")));
    }
    note_items(notes, "detections that are not vegetation fires, which `--only type=0` leaves out", found);
}

/// `acq_time` is hhmm, often without its leading zeros, or hh:mm.
fn times(
    table: &Table,
    [date, clock]: [usize; 2],
    order: Option<DateOrder>,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>> {
    let days = table.column(date).map(|cell| calendar::serial_date(cell).unwrap_or(cell.into()));
    let dates = row_times::of_cells(table, &[date], days, order, notes)?;
    let with_colon = |cell: &str| match Number::parse(cell) {
        Some(Number::Sure(hhmm, _) | Number::Open { as_group: hhmm, .. }) if hhmm.fract() == 0.0 => {
            format!("{}:{:02}", (hhmm / 100.0).floor(), hhmm % 100.0)
        }
        _ => cell.into(),
    };
    let clocks = row_times::of_cells(table, &[clock], table.column(clock).map(with_colon), None, notes)?;

    Ok(dates
        .values
        .iter()
        .zip(clocks.values)
        .map(|(date, clock)| (date / DAY).floor() * DAY + clock.rem_euclid(DAY))
        .collect())
}
