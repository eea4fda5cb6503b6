//! Reads a name, a time and a value as the cells of a file are read, but one at a time.

use super::reading::{Cause, Reading, Rejection};
use super::resumption::JournalEntry;
use crate::missing::{self, MissingValues};
use crate::names::Names;
use crate::notes::excerpt;
use crate::options::{CommonOptions, DateOrder, DecimalMark};
use crate::table::calendar::Stamp;
use crate::table::number::{self, Number};
use crate::table::qualifiers::Qualifier;
use crate::table::times::{Epoch, Scale, Times, is_packed_date};
use crate::units::Span;
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;
use std::time::{SystemTime, UNIX_EPOCH};

/// A time, and what it counts.
pub(super) type Time = (f64, Scale);

pub(super) struct CellReader {
    pub names: Names,
    /// What was inferred, each thing once, until it is taken.
    pub remarks: Vec<String>,
    pub missing: MissingValues,
    /// The decimal mark that the user gave, or that an earlier value proved.
    pub decimal: Option<DecimalMark>,
    has_dates: bool,
    /// Whether a time has been read as a count, such as a Unix time.
    has_counted_times: bool,
    /// As given, or as an earlier date proved.
    date_order: Option<DateOrder>,
    remarked: Vec<String>,
    /// Most readings have the time of the one before.
    last_time: Option<(String, Time)>,
    /// Of each column that says what is measured, or how well.
    pub first_texts: FxHashMap<String, String>,
    pub json_keys: FxHashMap<String, Option<Qualifier>>,
    /// For the journal, until they are taken.
    pub unsaved: Vec<JournalEntry>,
}

pub(super) fn unix_seconds(moment: SystemTime) -> f64 {
    moment.duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as f64 / 1000.0
}

impl CellReader {
    pub fn new(names: Names, common: &CommonOptions, decimal: Option<DecimalMark>) -> Self {
        Self {
            names,
            remarks: Vec::new(),
            missing: MissingValues::new(&common.missing),
            decimal,
            has_dates: matches!(common.step, Some(Span::Seconds(_))),
            has_counted_times: false,
            date_order: common.date_order,
            remarked: Vec::new(),
            last_time: None,
            first_texts: FxHashMap::default(),
            json_keys: FxHashMap::default(),
            unsaved: Vec::new(),
        }
    }

    pub fn remark(&mut self, text: String) {
        const MOST: usize = 20;
        if self.remarked.len() < MOST && !self.remarked.contains(&text) {
            self.remarked.push(text.clone());
            self.remarks.push(text);
        }
    }

    pub fn sensor(&self, name: &str) -> Result<SensorId, Rejection> {
        self.names.find(name).ok_or_else(|| Rejection {
            cause: Cause::Unknown,
            problem: format!("`{}` is no sensor of the network", excerpt(name)),
        })
    }

    pub fn arrival(&self, moment: SystemTime) -> Time {
        (unix_seconds(moment), if self.has_dates { Scale::Utc } else { Scale::Bare })
    }

    /// `title` is the words of the column's title.
    pub fn time(&mut self, cell: &str, title: &[String]) -> Result<Time, Rejection> {
        if let Some((_, time)) = self.last_time.as_ref().filter(|(text, _)| text == cell) {
            return Ok(*time);
        }
        let time = self
            .parse_time(cell, title)
            .map_err(|problem| Rejection::malformed(format!("the time `{}` {problem}", excerpt(cell))))?;
        self.last_time = Some((cell.into(), time));
        Ok(time)
    }

    /// 1801010112 is noon on a day in 1801, but more likely a Unix time in 2027. So is any such number
    /// among other Unix times.
    fn is_packed_date(&self, cell: &str) -> bool {
        let is_unix_time = cell.len() == 10 && (self.has_counted_times || cell.starts_with("18"));
        self.has_dates && is_packed_date(cell) && !is_unix_time
    }

    fn parse_time(&mut self, cell: &str, title: &[String]) -> Result<Time, String> {
        if let Some(number) = Number::parse(cell).filter(|_| !self.is_packed_date(cell)) {
            let number = self.settle(number, Some(DecimalMark::Point))?;
            if !self.has_dates {
                return Ok((number, Scale::Bare));
            }
            // One fraction cannot tell a spreadsheet's days from seconds, so only the title may.
            let epoch = Epoch::of(&[number.floor()], title).ok_or(
                "is no date or Unix time, but `--step` has a unit; for times that just count, give a bare number",
            )?;
            self.has_counted_times = true;
            self.remark(format!("the times are read as {}", epoch.describe()));
            return Ok((epoch.seconds(number), epoch.scale()));
        }
        let (times, remarks) = Times::of_texts([cell.to_string()].into_iter(), self.date_order)
            .map_err(|(_, problem)| problem)?;
        if !self.has_dates {
            return Err("is a date, but `--step` has no unit; add one, as in 5min or 1h".into());
        }
        if times.scale == Scale::TimeOfDay {
            return Err(
                "has no date, which a stream needs to pass midnight; write it as 2024-01-31 13:00".into()
            );
        }
        for remark in remarks {
            self.remark(remark);
        }
        self.date_order = self.date_order.or_else(|| proven_order(cell));
        Ok((times.values[0], times.scale))
    }

    /// `customary` is the decimal mark to assume in a number that does not show it.
    pub fn reading(
        &mut self,
        sensor: SensorId,
        (time, scale): Time,
        cell: &str,
        customary: Option<DecimalMark>,
    ) -> Result<Reading, Rejection> {
        let value = self
            .value(cell, customary)
            .map_err(|problem| Rejection::malformed(format!("the value `{}` {problem}", excerpt(cell))))?;
        Ok(Reading { time, scale, sensor, value, is_repeat: false })
    }

    fn value(&mut self, cell: &str, customary: Option<DecimalMark>) -> Result<Option<f64>, String> {
        if self.missing.has_text(cell) || number::is_missing(cell) {
            return Ok(None);
        }
        let value = match Number::parse(cell) {
            Some(number) => {
                if let Number::Sure(_, proven) = number {
                    self.decimal = self.decimal.or(proven);
                }
                self.settle(number, customary)?
            }
            None => number::of_switch_word(cell)
                .ok_or("is not a number; name it with `--missing` if it marks a gap")?,
        };
        let value = self.missing.admit(value);
        if let Some(suspect) = value.filter(|&value| self.missing.suspects(value)) {
            self.remark_on_mark(suspect);
        }
        Ok(value)
    }

    pub fn remark_on_mark(&mut self, suspect: f64) {
        let mark = missing::shown(suspect);
        self.remark(format!("{mark} is taken as a real value; if it marks a gap, add `--missing {mark}`"));
    }

    fn settle(&self, number: Number, customary: Option<DecimalMark>) -> Result<f64, String> {
        match number {
            Number::Sure(value, _) => Ok(value),
            Number::Open { mark, as_decimal, as_group } => {
                match self.decimal.or(customary.filter(|&customary| customary == mark)) {
                    Some(decimal) => Ok(if decimal == mark { as_decimal } else { as_group }),
                    None => Err(format!(
                        "may be {as_decimal} or {as_group}; add `--decimal point` or `--decimal comma`"
                    )),
                }
            }
        }
    }
}

/// The 13th of a month shows the order of all later dates.
fn proven_order(cell: &str) -> Option<DateOrder> {
    let stamp = Stamp::parse(cell)?;
    match [DateOrder::Dmy, DateOrder::Mdy]
        .map(|order| stamp.is_usually(order) && stamp.seconds(order).is_some())
    {
        [true, false] => Some(DateOrder::Dmy),
        [false, true] => Some(DateOrder::Mdy),
        _ => None,
    }
}
