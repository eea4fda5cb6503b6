//! What sensors on the ground would have felt of the fires that a satellite saw.

use super::timeline::{Timeline, length_of};
use super::{burn, detections::Detections, sites::Sites};
use crate::error::{Error, Result};
use crate::field::Recorded;
use crate::layout::{self, Bounds, Nearby, Projection};
use crate::notes::note_count;
use crate::table::{Table, calendar::DAY, times::Scale};
use crate::{Length, Scenario, Span, limits};
use bettinet_topology::Network;
use std::path::Path;

pub(crate) fn read(path: &Path, scenario: &Scenario, notes: &mut Vec<String>) -> Result<(Network, Recorded)> {
    let table = Table::read(path, scenario.network.decimal, notes)?;
    let detections = Detections::read(&table, scenario, notes)?;
    let in_file = |error| table.error(error);
    let step = scenario.field.step.unwrap_or(Span::Seconds(DAY / 2.0));
    let burn_time = scenario.field.burn_time.unwrap_or(Span::Seconds(DAY));
    let timeline = Timeline::new(&detections.times, Scale::Utc, Some(step)).map_err(in_file)?;
    let burn = length_of(burn_time, Scale::Utc, "--burn-time")? / length_of(step, Scale::Utc, "--step")?;
    notes.push(format!("a tick is {step}, and a detection burns for {burn_time}"));

    let (network, projection) = match &scenario.network.sensors {
        Some(path) => {
            let Sites { network, projection, .. } = Sites::read(path, &scenario.network, notes)?;
            let planar = || {
                Error::at(path.display(), "is planar, and fires are on Earth; give latitudes and longitudes")
            };
            (network, projection.ok_or_else(planar)?)
        }
        None => deploy(&detections, scenario, notes).map_err(in_file)?,
    };
    let link = layout::median_link(&network);
    let nearby = Nearby::new(network.positions.clone(), link.max(detections.pixel));
    let (mut fires, mut unfelt) = (Vec::new(), 0);
    for ((&place, &time), &reach) in detections.places.iter().zip(&detections.times).zip(&detections.reaches)
    {
        let near: Vec<_> = nearby.within(projection.flatten(place), reach.max(link)).collect();
        let nearest = near.iter().map(|&(_, distance)| distance).fold(f64::INFINITY, f64::min);
        let lit = near.iter().filter(|&&(_, distance)| distance <= reach.max(nearest));
        fires.extend(lit.map(|&(sensor, _)| (timeline.tick_of(time) as u32, sensor)));
        unfelt += usize::from(near.is_empty());
        limits::check(fires.len() as f64, limits::CHANGES, "changed values", "give a wider `--spacing`")
            .map_err(in_file)?;
    }
    note_count(notes, "detections more than a link's length from every sensor", unfelt);
    let recorded = burn::record(fires, burn, network.mesh.len(), timeline.labels());
    Ok((network, recorded))
}

/// Virtual sensors over the detections, with a margin so that no fire touches the edge.
fn deploy(
    detections: &Detections,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Network, Projection)> {
    let projection = Projection::about(&detections.places, notes)?;
    let mut spec = scenario.network.clone();
    if spec.layout_key().is_none() {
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
