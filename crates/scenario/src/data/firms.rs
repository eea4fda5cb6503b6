//! What sensors on the ground would have felt of the fires that a satellite saw.

use super::deployment::Deployment;
use crate::field::{Recorded, burn};
use crate::layout::{self, Nearby};
use crate::scenario::Scenario;
use bettinet_input::{
    CommonOptions, DAY, Detections, Error, Length, Projection, Result, Scale, Sites, Span, Timeline,
};
use bettinet_input::{length_of, limits, notes::note_count, plane::Bounds};
use bettinet_topology::Network;
use std::path::PathBuf;

pub(crate) fn read(
    paths: &[PathBuf],
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Deployment, Recorded)> {
    let Scenario { network: spec, field, .. } = scenario;
    let detections = Detections::read(
        paths,
        spec.layout.sensors.as_deref(),
        &field.detections,
        &field.common,
        spec.table.decimal,
        notes,
    )?;
    let in_file = |error| Error::at(&detections.file, error);
    let step = field.common.step.unwrap_or(Span::Seconds(DAY / 2.0));
    let burn_time = field.burn.burn_time.unwrap_or(Span::Seconds(DAY));
    let timeline = Timeline::new(&detections.times, Scale::Utc, Some(step)).map_err(in_file)?;
    let burn = length_of(burn_time, Scale::Utc, "--burn-time")? / length_of(step, Scale::Utc, "--step")?;
    notes.push(format!("a tick is {step}, and a detection burns for {burn_time}"));

    let (network, projection) = match &spec.layout.sensors {
        Some(path) => {
            // `--only` and `--bbox` pick the detections, and leave the sensors alone.
            let sites = Sites::read(path, &spec.table, &CommonOptions::default(), notes)?;
            let planar = || {
                Error::at(path.display(), "is planar, and fires are on Earth; give latitudes and longitudes")
            };
            let projection = sites.projection.ok_or_else(planar)?;
            (layout::link_sites(sites, &spec.layout, notes)?, projection)
        }
        None => deploy(&detections, scenario, notes).map_err(in_file)?,
    };
    let link = network.mesh.median_link(&network.positions);
    let nearby = Nearby::new(network.positions.clone(), link.max(detections.pixel));
    let mut fires = Vec::new();
    let mut undetected = 0;
    for ((&place, &time), &reach) in detections.places.iter().zip(&detections.times).zip(&detections.reaches)
    {
        let near: Vec<_> = nearby.within(projection.flatten(place), reach.max(link)).collect();
        let nearest = near.iter().map(|&(_, distance)| distance).fold(f64::INFINITY, f64::min);
        let lit = near.iter().filter(|&&(_, distance)| distance <= reach.max(nearest));
        fires.extend(lit.map(|&(sensor, _)| (timeline.tick_of(time) as u32, sensor)));
        undetected += usize::from(near.is_empty());
        limits::check(fires.len() as f64, limits::CHANGES, "changed values", "give a wider `--spacing`")
            .map_err(in_file)?;
    }
    note_count(notes, "detections more than a link's length from every sensor", undetected);
    let recorded = burn::record(fires, burn, network.mesh.len(), timeline.labels());
    Ok((Deployment::in_metres(network), recorded))
}

/// Virtual sensors over the detections, with a margin so that no fire touches the edge.
fn deploy(
    detections: &Detections,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Network, Projection)> {
    let projection = Projection::about(&detections.places, notes)?;
    let mut spec = scenario.network.layout.clone();
    if spec.key().is_none() {
        spec.spacing = Some(Length(2.0 * detections.pixel));
    }
    let margin = detections.reaches.iter().copied().fold(0.0, f64::max)
        + 2.0 * spec.spacing.map_or(0.0, |length| length.0);
    let positions: Vec<_> = detections.places.iter().map(|&place| projection.flatten(place)).collect();
    let Bounds { low, high } = Bounds::of(&positions);
    let area = Bounds { low: low.map(|along| along - margin), high: high.map(|along| along + margin) };
    let mut network = layout::cover(area, true, &spec, scenario.seed, notes)?;
    network.coordinates = network.positions.iter().map(|&position| projection.to_degrees(position)).collect();
    Ok((network, projection))
}
