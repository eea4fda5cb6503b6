//! Readings that are still coming, on sensors that are known in advance.

use super::deployment::Deployment;
use crate::field::{Recorded, SampleAndHold, StreamField, Switch};
use crate::scenario::Scenario;
use bettinet_input::stream::{
    READINGS_FILE, ReadingStream, ReadingsReader, ReadingsWriter, StreamOptions, StreamSettings,
};
use bettinet_input::{Error, Result, Scale, Sensors};
use std::path::PathBuf;

pub(crate) fn prepare(scenario: &Scenario, notes: &mut Vec<String>) -> Result<(Deployment, StreamField)> {
    let Scenario { network: spec, field, .. } = scenario;
    let mut generated = None;
    let sensors = match &spec.layout.sensors {
        Some(path) => Sensors::InFile(path),
        None if spec.layout.key().is_none() => {
            return Err(Error::new("a stream needs `--sensors FILE`, with each sensor's name and position"));
        }
        None => Sensors::Numbered(generated.insert(Deployment::of(scenario, notes)?).network.mesh.len()),
    };
    let settings = StreamSettings {
        stream: &field.stream,
        readings: &field.readings,
        positions: &spec.table,
        common: &field.common,
    };
    let (readings, sites) = ReadingStream::new(sensors, settings, notes)?;
    let deployment = match sites {
        Some(sites) => Deployment::of_sites(sites, scenario, notes)?,
        None => generated.expect("only numbered sensors have no sites"),
    };
    let switch = Switch::new(&field.switch, std::iter::empty())?;
    let scale = if readings.period_s().is_some() { Scale::Utc } else { Scale::Bare };
    let held = SampleAndHold::new(deployment.network.mesh.len(), switch, scale, field.switch.max_gap)?;
    Ok((deployment, StreamField::new(readings, held, scenario.ticks)))
}

/// Reads a stream's record as the stream was read, so that the limits on tables do not hold for it.
/// `None` for any other input, and if the file or the options for it were changed: it is then a table.
pub(crate) fn replay(scenario: &Scenario, notes: &mut Vec<String>) -> Option<(Deployment, Recorded)> {
    let spec = &scenario.field;
    let [path] = &spec.source.readings[..] else { return None };
    let mut fitted = spec.clone();
    ReadingsWriter::fit_options(&mut fitted.readings, &mut fitted.common);
    if !path.ends_with(READINGS_FILE) || fitted != *spec {
        return None;
    }
    let mut own_notes = Vec::new();
    let (deployment, field) = prepare(scenario, &mut own_notes).ok()?;
    if field.readings.has_conditions() {
        return None;
    }
    let recorded =
        field.replay(ReadingsReader::open(path).ok()?, &deployment.network, &mut own_notes).ok()?;
    (recorded.total > 0).then(|| {
        notes.extend(own_notes);
        (deployment, recorded)
    })
}

impl Scenario {
    /// The same run on the file in which its record keeps the stream's readings. Nothing of the broker is left.
    pub fn on_recorded_readings(&self, field: &StreamField, file: PathBuf) -> Self {
        let mut scenario = self.clone();
        let (positions, only) = field.readings.options_of_sensors();
        scenario.ticks = None;
        scenario.network.table = positions.clone();
        scenario.field.common.only = only.to_vec();
        scenario.field.source.mqtt = None;
        scenario.field.source.readings = vec![file];
        scenario.field.stream = StreamOptions::default();
        ReadingsWriter::fit_options(&mut scenario.field.readings, &mut scenario.field.common);
        scenario
    }
}
