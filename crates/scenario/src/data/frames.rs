//! A series of grids, one for each tick.

use super::{deployment::Deployment, grid_sampler::GridSampler};
use crate::field::{Recorded, SampleAndHold, Switch};
use crate::scenario::Scenario;
use bettinet_input::{Error, Frames, MissingValues, Result, Scale, limits};

pub(crate) fn read(scenario: &Scenario, notes: &mut Vec<String>) -> Result<(Deployment, Recorded)> {
    let field = &scenario.field;
    let mut frames = Frames::list(&field.source.frames, &field.grid, &field.common, notes)?;
    let timeline = frames.timeline.clone();
    let first = frames.read(0, notes)?;
    let in_first = |error| Error::at(frames.name(0), error);
    let sampler = GridSampler::place(&first, scenario, notes).map_err(in_first)?;
    let mut missing = MissingValues::of_numbers(&field.common.missing)?;
    let mut values = sampler.read(&first, &mut missing);
    drop(first);
    let switch = Switch::new(&field.switch, values.iter().map(|&(_, value)| value)).map_err(in_first)?;
    let network = &sampler.deployment.network;
    let mut held = SampleAndHold::new(network.mesh.len(), switch, timeline.scale, field.switch.max_gap)?;
    for (tick, label) in timeline.labels().into_iter().enumerate() {
        if tick > 0 {
            values = sampler.read(&frames.read(tick, notes)?, &mut missing);
        }
        held.begin_tick(timeline.starts[tick]);
        for &(sensor, value) in &values {
            held.observe(sensor, value);
        }
        held.end_tick((timeline.scale != Scale::Bare).then_some(label));
        let advice = "give fewer frames, or sample them with `--spacing` or `--hex`";
        limits::check(held.changes() as f64, limits::CHANGES, "changed values", advice)?;
    }
    missing.finish(&field.source.frames[0].display().to_string(), notes)?;
    let recorded = held.finish(network, notes);
    Ok((sampler.deployment, recorded))
}
