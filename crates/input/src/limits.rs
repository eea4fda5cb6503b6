//! Bounds on input, each checked before the memory for it is taken.

use crate::error::{Error, Result};
use crate::notes::grouped;

pub const SENSORS: u64 = 4_000_000;
pub const TICKS: u64 = 1_000_000;
pub const CELLS: u64 = 100_000_000;
/// Values that a recorded field keeps, over all its sensors and ticks.
pub const CHANGES: u64 = 250_000_000;
pub const LINE_BYTES: u64 = 1 << 24;
/// Once unpacked, and over all the files of one table.
pub const FILE_BYTES: u64 = 1 << 30;
/// GeoJSON and XML, which take many times their size in memory.
pub const DOCUMENT_BYTES: u64 = 1 << 26;
pub const FILES: u64 = 100_000;
/// Of a table that is joined from several files.
pub const TABLE_CELLS: u64 = 1_000_000_000;
/// Of a workbook's sheet, or the properties of GeoJSON points.
pub const WORKBOOK_CELLS: u64 = 50_000_000;
/// Of all the objects in a file of JSON lines, each of which is a column.
pub const JSON_PATHS: u64 = 20_000;
/// Over all the frames of one NetCDF variable, which a small file can declare without storing.
pub const SERIES_CELLS: u64 = 4_000_000_000;
/// Of one line or message of a stream.
pub const MESSAGE_BYTES: usize = 1 << 18;
/// In a stream's ticks that have not ended, beside a few for each sensor.
pub const OPEN_READINGS: usize = 1_000_000;

/// Refuses more than `limit` of `what`. The count is a float so that no product overflows.
pub fn check(count: f64, limit: u64, what: &str, advice: &str) -> Result<()> {
    if count <= limit as f64 {
        return Ok(());
    }
    Err(Error::new(format!("{} {what} are over the limit of {}; {advice}", shown(count), grouped(limit))))
}

fn shown(count: f64) -> String {
    if count >= 1e15 || count.is_nan() {
        return format!("{count:.1e}");
    }
    grouped(count.round() as u64)
}
