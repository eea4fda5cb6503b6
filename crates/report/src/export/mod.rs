//! A run as CSV tables and GeoJSON layers. `docs/report.md` lists their columns.

mod clearance;
mod geojson;
mod georeference;
mod outline;
mod table;
mod tables;

use crate::{Written, replay};
use bettinet_record::{RecordError, Recording};
use geojson::Layers;
use std::{ops::RangeInclusive, path::Path};
use tables::Tables;

/// Inside the record's folder, unless the user names another.
pub const EXPORT_FOLDER: &str = "export";
pub const EXPORT_FILES: [&str; 6] =
    [tables::TICKS, tables::EVENTS, tables::REGIONS, tables::SENSORS, geojson::REGIONS, geojson::EVENTS];

/// Writes these ticks of a run into `folder`.
pub fn export(
    recording: &Recording,
    ticks: &RangeInclusive<u32>,
    folder: &Path,
) -> Result<Written, RecordError> {
    let mut tables = Tables::create(recording, folder)?;
    let mut layers = Layers::create(recording, folder)?;
    let notes = replay::play(recording, ticks, |tick, replay| {
        tables.add(tick, replay)?;
        layers.add(tick, replay)
    })?;
    let mut written = Written { files: Vec::new(), notes };
    tables.finish(&mut written)?;
    layers.finish(&mut written)?;
    Ok(written)
}
