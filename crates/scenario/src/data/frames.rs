//! A series of grids, one for each tick.

use super::{deployment::Deployment, grid_sampler::GridSampler};
use crate::field::{Recorded, SampleAndHold, Switch};
use crate::scenario::Scenario;
use bettinet_input::{Error, Frames, Result, Scale, limits};

pub(crate) fn read(scenario: &Scenario, notes: &mut Vec<String>) -> Result<(Deployment, Recorded)> {
    let field = &scenario.field;
    let mut frames = Frames::list(&field.source.frames, notes)?;
    let timeline = frames.timeline.clone();
    let mut grid = frames.read(0)?;
    let in_first = |error| Error::at(frames.paths[0].display(), error);
    let sampler = GridSampler::place(&grid, scenario, notes).map_err(in_first)?;
    let switch = Switch::new(&field.switch, sampler.read(&grid).map(|(_, value)| value)).map_err(in_first)?;
    let network = &sampler.deployment.network;
    let mut held = SampleAndHold::new(network.mesh.len(), switch, &timeline, field.switch.max_gap)?;
    for (tick, label) in timeline.labels().into_iter().enumerate() {
        if tick > 0 {
            grid = frames.read(tick)?;
        }
        for (sensor, value) in sampler.read(&grid) {
            held.observe(sensor, value);
        }
        held.end_tick((timeline.scale != Scale::Bare).then_some(label));
        let advice = "give fewer frames, or sample them with `--spacing` or `--hex`";
        limits::check(held.changes() as f64, limits::CHANGES, "changed values", advice)?;
    }
    let recorded = held.finish(network, notes);
    Ok((sampler.deployment, recorded))
}
