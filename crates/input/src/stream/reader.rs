//! Reads back what [`ReadingsWriter`](super::ReadingsWriter) wrote, a tick at a time, so that no size is too large.

use super::reading::Reading;
use super::timing::Timing;
use super::writer::HEADER;
use crate::error::{Error, Result};
use crate::names::Names;
use crate::options::DateOrder;
use crate::table::{calendar::Stamp, times::Scale};
use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};

pub struct ReadingsReader {
    path: PathBuf,
    rows: csv::Reader<File>,
    row: csv::StringRecord,
    /// The first reading of the next tick, or why it cannot be read. A kill may have cut that row short.
    next: Option<Result<Reading>>,
    last_tick: Option<i64>,
    scale: Option<Scale>,
}

impl ReadingsReader {
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable =
            |cause| Error::at(path.display(), format!("cannot be read: {cause}; give a stream's record"));
        let mut rows = csv::Reader::from_path(path).map_err(unreadable)?;
        let header = rows.headers().map_err(unreadable)?.clone();
        let reader = Self { path: path.into(), rows, row: header, next: None, last_tick: None, scale: None };
        // The header is written with the first tick.
        if !reader.row.is_empty() && reader.row != HEADER[..] {
            return Err(reader.damaged("has another header"));
        }
        Ok(reader)
    }

    fn damaged(&self, problem: impl Display) -> Error {
        let line = self.row.position().map_or(1, csv::Position::line);
        let advice = "restore the file as the run wrote it, or record a new run";
        Error::at(format!("{}:{line}", self.path.display()), format!("{problem}; {advice}"))
    }

    /// The next tick's number and readings; `None` after the last.
    pub(super) fn next_tick(
        &mut self,
        names: &Names,
        timing: &Timing,
    ) -> Result<Option<(i64, Vec<Reading>)>> {
        let first = self.next.take().or_else(|| self.next_reading(names, timing));
        let Some(first) = first.transpose()? else { return Ok(None) };
        let tick = timing.tick_of(first.time);
        if self.last_tick.replace(tick).is_some_and(|last| tick != last + 1) {
            return Err(self.damaged("is not of the tick that comes next"));
        }
        let mut readings = vec![first];
        loop {
            match self.next_reading(names, timing) {
                Some(Ok(reading)) if timing.tick_of(reading.time) == tick => readings.push(reading),
                next => {
                    self.next = next;
                    return Ok(Some((tick, readings)));
                }
            }
        }
    }

    fn next_reading(&mut self, names: &Names, timing: &Timing) -> Option<Result<Reading>> {
        match self.rows.read_record(&mut self.row) {
            Ok(true) => {
                Some(self.parse_row(names, timing).ok_or_else(|| self.damaged("is no reading of this run")))
            }
            Ok(false) => None,
            Err(cause) => Some(Err(self.damaged(cause))),
        }
    }

    fn parse_row(&mut self, names: &Names, timing: &Timing) -> Option<Reading> {
        let number = |cell: &str| cell.parse::<f64>().ok().filter(|number| number.is_finite());
        let time = self.row.get(0)?;
        let (time, scale) = if timing.has_dates { date(time)? } else { (number(time)?, Scale::Bare) };
        let sensor = names.find(self.row.get(1)?)?;
        let value = match self.row.get(2)? {
            "" => None,
            cell => Some(number(cell)?),
        };
        let fits = timing.can_count(time) && *self.scale.get_or_insert(scale) == scale;
        fits.then_some(Reading { time, scale, sensor, value, is_repeat: false })
    }
}

/// Only as the writer spells it, which has one reading in any order of the date's parts.
fn date(cell: &str) -> Option<(f64, Scale)> {
    let is_iso = cell.as_bytes().get(10) == Some(&b'T');
    let stamp = Stamp::parse(cell).filter(|stamp| is_iso && stamp.unknown_zone.is_none())?;
    let scale = if stamp.offset.is_some() { Scale::Utc } else { Scale::Local };
    Some((stamp.seconds(DateOrder::Ymd)?, scale))
}
