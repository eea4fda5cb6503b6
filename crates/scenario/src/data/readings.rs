//! A table of readings, on its own positions or on another network.

use super::deployment::Deployment;
use crate::field::{Recorded, SampleAndHold, Switch};
use crate::scenario::Scenario;
use crate::spec::FieldSpec;
use bettinet_input::{Error, Observations, Readings, Result, Sensors, Span};
use bettinet_topology::Network;
use std::path::PathBuf;

pub(crate) fn read(
    paths: &[PathBuf],
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Deployment, Recorded)> {
    let Scenario { network: spec, field, .. } = scenario;
    let mut generated = None;
    let sensors = match &spec.layout.sensors {
        Some(path) => Sensors::InFile(path),
        None if spec.layout.key().is_none() => Sensors::InReadings,
        None => Sensors::Numbered(generated.insert(Deployment::of(scenario, notes)?).network.mesh.len()),
    };
    let readings = Readings::read(paths, sensors, &field.readings, &spec.table, &field.common, notes)?;
    let deployment = match readings.sites {
        Some(sites) => Deployment::of_sites(sites, scenario, notes)?,
        None => generated.expect("only numbered sensors have no sites"),
    };
    let recorded = record(readings.observations, &deployment.network, field, notes)
        .map_err(|error| Error::at(paths[0].display(), error))?;
    Ok((deployment, recorded))
}

fn record(
    mut observations: Observations,
    network: &Network,
    spec: &FieldSpec,
    notes: &mut Vec<String>,
) -> Result<Recorded> {
    if [spec.common.step, spec.switch.max_gap].iter().any(|span| matches!(span, Some(Span::Seconds(_))))
        && !matches!(spec.common.step, Some(Span::Bare(_)))
    {
        observations.use_dates(notes);
    }
    let switch = Switch::new(&spec.switch, observations.entries.iter().map(|entry| entry.value))?;
    let (timeline, entries) = observations.into_ticks(spec.common.step, spec.readings.combine, notes)?;
    if spec.common.step.is_none() && entries.len() < 2 * timeline.starts.len() && network.mesh.len() > 3 {
        notes.push("most ticks hold the reading of only one sensor; `--step` would group the times".into());
    }
    let mut held = SampleAndHold::new(network.mesh.len(), switch, timeline.scale, spec.switch.max_gap)?;
    let mut entries = entries.into_iter().peekable();
    for (&start, label) in timeline.starts.iter().zip(timeline.labels()) {
        held.begin_tick(start);
        while let Some(entry) = entries.next_if(|entry| entry.time <= start) {
            held.observe(entry.sensor, entry.value);
        }
        held.end_tick(Some(label));
    }
    Ok(held.finish(network, notes))
}
