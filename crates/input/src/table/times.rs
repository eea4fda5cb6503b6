//! A table's column of times, read as a whole, because one date can settle how to read the others.

use super::calendar::{DAY, Stamp, Usage};
use super::number;

use crate::options::DateOrder::{self, Dmy, Mdy, Ymd};
use jiff::{SignedDuration, civil::date};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// What a time counts, which decides how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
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
    /// What bare numbers may count.
    pub epoch: Option<Epoch>,
}

/// A spreadsheet's counts of days from 1954 to 2064.
pub(super) const SERIAL_DAYS: RangeInclusive<f64> = 20_000.0..=60_000.0;

/// A usual way to write a date as a bare number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Epoch {
    /// Since 1970 in UTC, with this many to the second.
    Unix(f64),
    /// Days since the end of 1899.
    Spreadsheet,
}

impl Epoch {
    /// Only for numbers that could hardly be anything else. `title` is the column's words.
    pub(crate) fn of(times: &[f64], title: &[String]) -> Option<Self> {
        let all_in = |range: RangeInclusive<f64>| times.iter().all(|time| range.contains(time));
        // From 1990 to 2096.
        let unix =
            [1.0, 1e3, 1e6, 1e9].into_iter().find(|per_second| all_in(6.3e8 * per_second..=4e9 * per_second));
        let says = |words: &[&str]| title.iter().any(|word| words.contains(&word.as_str()));
        // Seconds since midnight have the same size, but spread further.
        let is_close = times.iter().all(|time| (time - times[0]).abs() < 400.0)
            && times.iter().any(|time| time.fract() != 0.0);
        let is_dated = says(&["date", "datetime", "datum", "fecha"])
            || says(&["time", "timestamp"]) && title.len() == 1 && is_close;
        unix.map(Self::Unix).or((is_dated && all_in(SERIAL_DAYS)).then_some(Self::Spreadsheet))
    }

    pub(crate) fn scale(self) -> Scale {
        if self == Self::Spreadsheet { Scale::Local } else { Scale::Utc }
    }

    pub(crate) fn describe(self) -> &'static str {
        if self == Self::Spreadsheet { "a spreadsheet's days since 1900" } else { "Unix times" }
    }

    /// Seconds since 1970.
    pub(crate) fn seconds(self, time: f64) -> f64 {
        match self {
            Self::Unix(per_second) => time / per_second,
            // A count of days is seldom written finely enough for less than a second.
            Self::Spreadsheet => ((time - 25_569.0) * DAY).round(),
        }
    }
}

/// Why the time at some index cannot be read.
pub type Fault = (usize, String);

impl Times {
    /// A time for each text, and what was inferred.
    pub fn of_texts(
        texts: impl Iterator<Item = String>,
        order: Option<DateOrder>,
    ) -> Result<(Self, Vec<String>), Fault> {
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
        let mut remarks = Vec::from_iter(settle_unknown_zone(&mut stamps)?);
        let (order, seconds) = resolve(&stamps, order)?;
        let has_choice =
            |stamp: &Stamp| stamp.seconds(Dmy) != stamp.seconds(Mdy) || stamp.year_first == Usage::Occasional;
        if stamps.iter().any(|(_, stamp)| has_choice(stamp)) {
            let parts = match order {
                Dmy => "day, month, year",
                Mdy => "month, day, year",
                Ymd => "year, month, day",
            };
            remarks.push(format!("dates are read as {parts}"));
        }
        let zoned = stamps.iter().filter(|(_, stamp)| stamp.offset.is_some()).count();
        if 0 < zoned && zoned < stamps.len() {
            remarks.push("only some times name their zone; the others are taken as UTC".into());
        }
        let scale = match stamps.first() {
            Some((_, first)) if !first.has_date() => Scale::TimeOfDay,
            _ if zoned > 0 => Scale::Utc,
            _ => Scale::Local,
        };

        Ok((
            Self { scale, values: picks.into_iter().map(|pick| seconds[pick]).collect(), epoch: None },
            remarks,
        ))
    }
}

pub(super) const NO_TIME: &str = "is a missing time; fill it in, or remove the row";
const NOT_A_TIME: &str = "is not a time like the others; write it as 2024-01-31 13:00";

/// An unknown zone does no harm if every time is in it. `BST` beside `GMT` is British Summer Time.
fn settle_unknown_zone(stamps: &mut [(usize, Stamp)]) -> Result<Option<String>, Fault> {
    let Some((index, zone)) = stamps.iter().find_map(|(index, stamp)| Some((*index, stamp.unknown_zone?)))
    else {
        return Ok(None);
    };
    let name = String::from_utf8_lossy(&zone).trim().to_uppercase();
    let mut others = stamps.iter().filter(|(_, stamp)| stamp.unknown_zone != Some(zone)).peekable();
    if others.peek().is_none() {
        return Ok(Some(format!("the zone {name} is unknown or ambiguous, so the times stay as written")));
    }
    if name != "BST" || others.any(|(_, stamp)| stamp.offset != Some(0.0)) {
        return Err((
            index,
            format!("is in the zone {name}, which is unknown or ambiguous; write its offset, as in +01:00"),
        ));
    }
    for (_, stamp) in stamps {
        stamp.offset.get_or_insert(3600.0);
    }
    Ok(Some("BST is taken as British Summer Time".into()))
}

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
    let is_all = |usage: Usage| stamps.iter().all(|(_, stamp)| stamp.year_first == usage);
    if let [others @ .., (Ymd, year_first)] = &readings[..] {
        let rules_it_out = |(_, year_last): &(DateOrder, Vec<f64>)| {
            let is_no_less_ordered = is_in_order(year_last) || !is_in_order(year_first);
            is_all(Usage::Occasional) && is_no_less_ordered && is_far_closer(year_last, year_first)
                || is_all(Usage::Rare) && !is_far_closer(year_first, year_last)
        };
        if others.iter().any(rules_it_out) {
            readings.pop();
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

/// Days that are read as years leap far apart.
fn is_far_closer(closer: &[f64], other: &[f64]) -> bool {
    let span = |times: &[f64]| times.iter().fold(0.0, |most, time| (time - times[0]).abs().max(most));
    span(other) > 10.0 * span(closer)
}

fn is_in_order(times: &[f64]) -> bool {
    times.is_sorted() || times.iter().rev().is_sorted()
}

/// A date and a time of day with a year of two digits, such as 2403301200.
pub(crate) fn is_short_packed_date(digits: &str) -> bool {
    let is_packed = matches!(digits.len(), 10 | 12) && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_packed && is_packed_date(&format!("20{digits}"))
}

/// Such as 20240131 or 2024013113.
pub fn is_packed_date(cell: &str) -> bool {
    matches!(cell.len(), 8 | 10 | 12 | 14)
        && cell.bytes().all(|byte| byte.is_ascii_digit())
        && ["18", "19", "20"].iter().any(|century| cell.starts_with(century))
        && Stamp::parse(cell).is_some_and(|stamp| stamp.seconds(Ymd).is_some())
}
