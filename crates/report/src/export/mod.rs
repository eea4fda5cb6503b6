//! A run as CSV tables and GeoJSON layers. `docs/report.md` lists their columns.

mod changes;
mod clearance;
mod geojson;
mod georeference;
mod outline;
mod table;
mod tables;
mod values;

use crate::{Excerpt, Written, replay};
use bettinet_record::{ChangeFinder, RecordError};
use geojson::Layers;
use std::path::Path;
use tables::Tables;
use values::Values;

/// Inside the record's folder, unless the user names another.
pub const EXPORT_FOLDER: &str = "export";
pub const EXPORT_FILES: [&str; 9] = [
    tables::CHANGES,
    tables::TICKS,
    tables::EVENTS,
    tables::REGIONS,
    tables::SENSORS,
    values::VALUES,
    geojson::CHANGES,
    geojson::REGIONS,
    geojson::EVENTS,
];

/// Writes the excerpt into `folder`.
pub fn export(excerpt: &Excerpt, folder: &Path) -> Result<Written, RecordError> {
    let recording = &excerpt.recording;
    let ticks = (*excerpt.ticks.start().max(&1)..=excerpt.last_tick()?).count() as u32;
    let mut changes = ChangeFinder::of_record(recording, excerpt.filter);
    let mut tables = Tables::create(recording, folder)?;
    let mut values = Values::create(&recording.folder, &recording.network, ticks, folder)?;
    let mut layers = Layers::create(recording, folder)?;
    let mut notes = replay::play(excerpt, &mut changes, |tick, replay| {
        tables.add(tick, replay)?;
        values.add(tick, replay)?;
        layers.add(tick, replay)
    })?;
    notes.extend(changes.note().map(|note| format!("The changes are those {note}.")));
    let mut written = Written { files: Vec::new(), notes };
    tables.finish(&excerpt.labels, &mut written)?;
    values.finish(&mut written)?;
    layers.finish(&mut written)?;
    Ok(written)
}
