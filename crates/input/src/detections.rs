//! The rows of a NASA FIRMS file.

use crate::error::{Error, Result};
use crate::notes::note_count;
use crate::options::{CommonOptions, DateOrder, DecimalMark};
use crate::positions::places::PlaceColumns;
use crate::table::{Table, calendar::DAY, number::Number, times::Times};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The lowest percentage in each class of confidence, as FIRMS divides those of MODIS.
const CLASSES: [(&str, f64); 3] = [("low", 0.0), ("nominal", 30.0), ("high", 80.0)];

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
    /// Longitude and latitude.
    pub places: Vec<[f64; 2]>,
    /// Seconds since 1970, in UTC.
    pub times: Vec<f64>,
    /// From each pixel's centre to its corner, in metres.
    pub reaches: Vec<f64>,
    /// A pixel's side straight under the satellite, in metres.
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

fn is_inside([west, south, east, north]: [f64; 4], [longitude, latitude]: [f64; 2]) -> bool {
    let across = if west <= east {
        (west..=east).contains(&longitude)
    } else {
        longitude >= west || longitude <= east
    };
    across && (south..=north).contains(&latitude)
}

impl Detections {
    pub fn read(
        path: &Path,
        options: &DetectionOptions,
        common: &CommonOptions,
        decimal: Option<DecimalMark>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let table = &Table::read(path, decimal, notes)?;
        let find = |title: &str| {
            table.columns_where(|column| table.is_titled(column, &[&title.replace('_', "")])).first().copied()
        };
        let need = |title: &str| {
            find(title).ok_or_else(|| {
                table.error(format!(
                    "has no `{title}` column, as a FIRMS file has; for other tables use `--readings`"
                ))
            })
        };
        let places = PlaceColumns { columns: [need("longitude")?, need("latitude")?], on_earth: true };
        let times = times(table, [need("acq_date")?, need("acq_time")?], common.date_order, notes)?;
        let least = match &options.confidence {
            Some(text) => {
                let unknown = || {
                    Error::new(format!("`--confidence` is `{text}`; give low, nominal, high, or 0 to 100"))
                };
                Some((confidence(text).ok_or_else(unknown)?, need("confidence")?))
            }
            None => None,
        };
        let sides = [find("scan"), find("track")];
        let is_modis = find("instrument").map_or(find("bright_t31").is_some(), |column| {
            table.column(column).any(|name| name.eq_ignore_ascii_case("modis"))
        });
        let pixel = if is_modis { 1000.0 } else { 375.0 };
        let mut kept = Self { places: Vec::new(), times: Vec::new(), reaches: Vec::new(), pixel };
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
            let side = |column: Option<usize>| match column
                .and_then(|column| Some((column, Number::small(table.cell(row, column))?)))
            {
                Some((_, kilometres @ 0.0..=20.0)) => Ok(kilometres * 1000.0),
                Some((column, _)) => {
                    Err(table.cell_error(row, column, "is not a pixel's side in kilometres; correct it"))
                }
                None => Ok(pixel),
            };
            match places.read(table, row)? {
                None => unplaced += 1,
                Some(place) if common.bbox.is_some_and(|bbox| !is_inside(bbox, place)) => outside += 1,
                Some(_) if least.map_or(Ok(false), is_doubtful)? => doubtful += 1,
                Some(place) => {
                    kept.places.push(place);
                    kept.times.push(times[row]);
                    kept.reaches.push(libm::hypot(side(sides[0])?, side(sides[1])?) / 2.0);
                }
            }
        }
        if kept.places.is_empty() {
            return Err(table.error(format!(
                "no detection is left: {outside} lie outside `--bbox` (west,south,east,north) and {doubtful} are under \
                 `--confidence`; widen those"
            )));
        }
        notes.push(format!(
            "{}: {} {} detections",
            table.name,
            kept.places.len(),
            if is_modis { "MODIS" } else { "VIIRS" }
        ));
        note_count(notes, "detections left out for lack of a position", unplaced);
        note_count(notes, "detections left out by `--bbox`", outside);
        note_count(notes, "detections left out by `--confidence`", doubtful);
        Ok(kept)
    }
}

/// `acq_time` is hhmm, often without its leading zeros, or hh:mm.
fn times(
    table: &Table,
    [date, clock]: [usize; 2],
    order: Option<DateOrder>,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>> {
    let dates = Times::of_cells(table, date, table.column(date).map(String::from), order, notes)?;
    let with_colon = |cell: &str| match Number::parse(cell) {
        Some(Number::Sure(hhmm, _) | Number::Open { as_group: hhmm, .. }) if hhmm.fract() == 0.0 => {
            format!("{}:{:02}", (hhmm / 100.0).floor(), hhmm % 100.0)
        }
        _ => cell.into(),
    };
    let clocks = Times::of_cells(table, clock, table.column(clock).map(with_colon), None, notes)?;

    Ok(dates
        .values
        .iter()
        .zip(clocks.values)
        .map(|(date, clock)| (date / DAY).floor() * DAY + clock.rem_euclid(DAY))
        .collect())
}
