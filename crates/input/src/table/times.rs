//! A table's column of times, read as a whole, because one date can settle how to read the others.

use super::calendar::{DAY, Stamp};
use super::{Table, kind::Kind, number};
use crate::error::Result;
use crate::options::DateOrder::{self, Dmy, Mdy, Ymd};
use jiff::{SignedDuration, civil::date};
use rustc_hash::FxHashMap;

/// What a time counts, which decides how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// The data's own unit.
    Bare,
    /// Seconds since midnight.
    TimeOfDay,
    /// Seconds since 1970, in a zone that the data does not name.
    Local,
    /// Seconds since 1970.
    Utc,
}

impl Scale {
    /// ISO 8601, without the time of day where every time is a local midnight.
    pub fn labels(self, times: &[f64]) -> Vec<String> {
        let whole_days = times.iter().all(|time| time % DAY == 0.0);
        let label = |&time: &f64| {
            let since = SignedDuration::from_millis((time * 1000.0).round() as i64);
            match (self, date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since)) {
                (Self::Bare, _) | (_, Err(_)) => {
                    (if time.fract() == 0.0 { time } else { number::as_written(time) }).to_string()
                }
                (Self::TimeOfDay, Ok(moment)) => moment.time().to_string(),
                (Self::Local, Ok(moment)) if whole_days => moment.date().to_string(),
                (Self::Local, Ok(moment)) => moment.to_string(),
                (Self::Utc, Ok(moment)) => format!("{moment}Z"),
            }
        };
        times.iter().map(label).collect()
    }
}

pub(crate) struct Times {
    pub scale: Scale,
    pub values: Vec<f64>,
}

/// Why the time at some index cannot be read.
pub type Fault = (usize, String);

impl Times {
    /// Each row's time, from one column or from several that hold its parts.
    pub fn of_rows(
        table: &Table,
        columns: &[usize],
        order: Option<DateOrder>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let first = columns[0];
        if columns.len() == 1 && table.kind(first) == Kind::Number && !table.column(first).all(is_packed_date)
        {
            let advice = "give every row a number or every row a date";
            let time =
                |row| table.number(row, first, advice)?.ok_or_else(|| table.cell_error(row, first, NO_TIME));
            return Ok(Self { scale: Scale::Bare, values: table.rows().map(time).collect::<Result<_>>()? });
        }
        // A spreadsheet strips the zeros from 0006, so only the whole column tells hours from hhmm.
        let is_hhmm = |column: usize| {
            columns.len() == 2
                && column != first
                && table.column(column).any(|cell| cell.parse::<u16>().is_ok_and(|number| number > 24))
        };
        let padding: Vec<_> = columns.iter().map(|&column| if is_hhmm(column) { 4 } else { 0 }).collect();
        let text = |row| {
            let parts = columns
                .iter()
                .zip(&padding)
                .map(|(&column, &width)| format!("{:0>width$}", table.cell(row, column)));
            parts.collect::<Vec<_>>().join(" ")
        };
        let times = Self::of_cells(table, first, table.rows().map(text), order, notes)?;
        if times.scale == Scale::TimeOfDay {
            notes.push(format!("{}: the times have no dates, so they are taken as of one day", table.name));
        }
        Ok(times)
    }

    /// The same from a text for each row; errors point at `column`.
    pub fn of_cells(
        table: &Table,
        column: usize,
        texts: impl Iterator<Item = String>,
        order: Option<DateOrder>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (times, remark) =
            Self::of_texts(texts, order).map_err(|(row, problem)| table.cell_error(row, column, problem))?;
        notes.extend(remark.into_iter().map(|remark| format!("{}: {remark}", table.name)));
        Ok(times)
    }

    /// Also says what was inferred.
    pub fn of_texts(
        texts: impl Iterator<Item = String>,
        order: Option<DateOrder>,
    ) -> Result<(Self, Vec<&'static str>), Fault> {
        let mut seen = FxHashMap::default();
        let mut stamps: Vec<(usize, Stamp)> = Vec::new();
        let mut picks = Vec::new();
        for (index, text) in texts.enumerate() {
            if !seen.contains_key(&text) {
                let problem = if number::is_missing(text.trim()) { NO_TIME } else { NOT_A_TIME };
                let stamp = Stamp::parse(&text).filter(|stamp| {
                    stamps.first().is_none_or(|(_, first)| first.has_date() == stamp.has_date())
                });
                stamps.push((index, stamp.ok_or((index, problem.into()))?));
                seen.insert(text.clone(), stamps.len() - 1);
            }
            picks.push(seen[&text]);
        }
        let (order, seconds) = resolve(&stamps, order)?;
        let mut remarks = Vec::new();
        if stamps.iter().any(|(_, stamp)| stamp.seconds(Dmy) != stamp.seconds(Mdy)) {
            remarks.push(match order {
                Dmy => "dates are read as day, month, year",
                Mdy => "dates are read as month, day, year",
                Ymd => "dates are read as year, month, day",
            });
        }
        let zoned = stamps.iter().filter(|(_, stamp)| stamp.offset.is_some()).count();
        if 0 < zoned && zoned < stamps.len() {
            remarks.push("only some times name their zone; the others are taken as UTC");
        }
        let scale = match stamps.first() {
            Some((_, first)) if !first.has_date() => Scale::TimeOfDay,
            _ if zoned > 0 => Scale::Utc,
            _ => Scale::Local,
        };

        Ok((Self { scale, values: picks.into_iter().map(|pick| seconds[pick]).collect() }, remarks))
    }
}

const NO_TIME: &str = "is a missing time; fill it in, or remove the row";
const NOT_A_TIME: &str = "is not a time like the others; write it as 2024-01-31 13:00";

/// The one order in which every date exists, and the times that it gives.
fn resolve(stamps: &[(usize, Stamp)], given: Option<DateOrder>) -> Result<(DateOrder, Vec<f64>), Fault> {
    let is_tried = |&order: &DateOrder| {
        given.map_or(stamps.iter().all(|(_, stamp)| stamp.is_usually(order)), |given| given == order)
    };
    let mut readings = Vec::new();
    let mut furthest = 0;
    for order in [Dmy, Mdy, Ymd].into_iter().filter(is_tried) {
        match stamps
            .iter()
            .map(|&(index, stamp)| stamp.seconds(order).ok_or(index))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(seconds) => readings.push((order, seconds)),
            Err(index) => furthest = furthest.max(index),
        }
    }
    let no_such_day = "is no day of the calendar, read in the order of the other dates; correct it";
    let (order, seconds) = readings.pop().ok_or((furthest, no_such_day.into()))?;
    for (_, other) in readings {
        if let Some(at) = (0..stamps.len()).find(|&at| other[at] != seconds[at]) {
            let [one, another] = [other[at], seconds[at]].map(|time| Scale::Local.labels(&[time]).concat());
            let flags = if order == Ymd {
                "`--date-order dmy`, `mdy` or `ymd`"
            } else {
                "`--date-order dmy` or `--date-order mdy`"
            };
            return Err((
                stamps[at].0,
                format!("may be {one} or {another}, and no other date settles it; add {flags}"),
            ));
        }
    }
    Ok((order, seconds))
}

/// Such as 20240131 or 2024013113.
pub fn is_packed_date(cell: &str) -> bool {
    matches!(cell.len(), 8 | 10 | 12 | 14)
        && cell.bytes().all(|byte| byte.is_ascii_digit())
        && ["18", "19", "20"].iter().any(|century| cell.starts_with(century))
        && Stamp::parse(cell).is_some_and(|stamp| stamp.seconds(Ymd).is_some())
}
