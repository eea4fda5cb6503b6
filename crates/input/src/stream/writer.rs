//! The readings that a stream's ticks used, as a table that gives the same ticks when it is read as a file.

use super::reading_stream::StreamTick;
use crate::error::{Error, Result};
use crate::options::{CommonOptions, DateOrder};
use crate::readings::{Combine, ReadingsOptions};
use crate::table::{calendar::Stamp, number, times::Scale};
use crate::units::Column;
use bettinet_topology::Network;
use jiff::{SignedDuration, civil::date};
use std::fs::File;
use std::path::{Path, PathBuf};

pub const READINGS_FILE: &str = "stream-readings.csv";
pub(super) const HEADER: [&str; 3] = ["time", "sensor", "value"];

pub struct ReadingsWriter {
    path: PathBuf,
    file: csv::Writer<File>,
}

impl ReadingsWriter {
    pub fn create(folder: &Path) -> Result<Self> {
        let path = folder.join(READINGS_FILE);
        let mut file = csv::Writer::from_path(&path).map_err(|error| Error::unwritable(&path, error))?;
        file.write_record(HEADER).map_err(|error| Error::unwritable(&path, error))?;
        Ok(Self { path, file })
    }

    /// Turns a stream's options into those that read this file, with nothing left to infer.
    pub fn fit_options(readings: &mut ReadingsOptions, common: &mut CommonOptions) {
        let [time_column, id_column, value_column] = HEADER.map(|title| Some(Column(title.into())));
        let combine = readings.combine.or(Some(Combine::Mean));
        *readings = ReadingsOptions { id_column, time_column, value_column, combine, merge_over: Vec::new() };
        common.date_order = None;
        common.missing = vec![crate::missing::NO_MARKS.into()];
    }

    /// Adds a tick, and makes it readable even if the process is then killed.
    pub fn write(&mut self, tick: &StreamTick, network: &Network) -> Result<()> {
        self.write_rows(tick, network).map_err(|error| Error::unwritable(&self.path, error))
    }

    fn write_rows(&mut self, tick: &StreamTick, network: &Network) -> csv::Result<()> {
        for reading in &tick.readings {
            let time = exact(reading.time, tick.scale);
            self.file.write_record([&time, &*network.name(reading.sensor), &number::spell(reading.value)])?;
        }
        // Without a row, the silent ticks at either end would be lost.
        if tick.readings.is_empty() {
            self.file.write_record([&exact(tick.start, tick.scale), &*network.name(0), ""])?;
        }
        Ok(self.file.flush()?)
    }
}

/// A label is rounded to the millisecond, which could move a reading into the next tick.
fn exact(time: f64, scale: Scale) -> String {
    if scale == Scale::Bare {
        return number::spell(time);
    }
    let zone = if scale == Scale::Utc { "Z" } else { "" };
    let mut text = String::new();
    for per_second in [1e3, 1e6, 1e9] {
        let nanoseconds = ((time - time.floor()) * per_second).round() * (1e9 / per_second);
        let since = SignedDuration::new(time.floor() as i64, nanoseconds as i32);
        text = format!("{}{zone}", date(1970, 1, 1).at(0, 0, 0, 0).saturating_add(since));
        if time.fract() == 0.0
            || Stamp::parse(&text).and_then(|stamp| stamp.seconds(DateOrder::Ymd)) == Some(time)
        {
            break;
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_keeps_the_digits_that_it_needs() {
        assert_eq!(exact(1_700_000_000.0, Scale::Local), "2023-11-14T22:13:20");
        assert_eq!(exact(1_700_000_000.25, Scale::Utc), "2023-11-14T22:13:20.25Z");
        assert_eq!(exact(1_700_000_039.999_6, Scale::Utc), "2023-11-14T22:13:59.9996Z");
    }
}
