//! A grid of the times at which a front arrives.

use super::{deployment::Deployment, grid_sampler::GridSampler};
use crate::field::{Recorded, burn};
use crate::scenario::Scenario;
use bettinet_input::{Error, Grid, MissingValues, ROUNDING, Result, Scale, length_of, limits};
use bettinet_topology::SensorId;
use std::path::Path;

/// Without `--step`, a run has at most about this many ticks.
const USUAL_TICKS: f64 = 100.0;

pub(crate) fn read(
    path: &Path,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<(Deployment, Recorded)> {
    let grid = Grid::read(path, &scenario.field.grid, notes)?;
    let in_file = |error| Error::at(path.display(), error);
    let sampler = GridSampler::place(&grid, scenario, notes).map_err(in_file)?;
    let mut missing = MissingValues::of_numbers(&scenario.field.common.missing)?;
    let arrivals = sampler.read(&grid, &mut missing);
    missing.finish(&path.display().to_string(), notes)?;
    let recorded =
        record(&arrivals, sampler.deployment.network.mesh.len(), scenario, notes).map_err(in_file)?;
    Ok((sampler.deployment, recorded))
}

/// The tick with time T shows every arrival up to and including T.
fn record(
    arrivals: &[(SensorId, f64)],
    sensors: usize,
    scenario: &Scenario,
    notes: &mut Vec<String>,
) -> Result<Recorded> {
    let times = || arrivals.iter().map(|&(_, time)| time);
    let (Some(first), Some(last)) = (times().reduce(f64::min), times().reduce(f64::max)) else {
        return Err(Error::new(
            "no sensor stands on a cell with an arrival time; use more sensors, or another grid",
        ));
    };
    let step = match scenario.field.common.step {
        Some(step) => length_of(step, Scale::Bare, "--step")?,
        None => round_step((last - first) / USUAL_TICKS),
    };
    let burn =
        scenario.field.burn.burn_time.map(|span| length_of(span, Scale::Bare, "--burn-time")).transpose()?;
    notes.push(format!("arrival times run from {first} to {last}, in steps of {step}"));
    if first < 0.0 {
        notes.push(format!("if {first} means that the front never arrived, add `--missing {first}`"));
    }
    let step_of = |time: f64| (time / step - ROUNDING).ceil() + 0.0;
    let ticks = step_of(last) - step_of(first) + 1.0;
    let advice = format!(
        "the times run from {first} to {last}, so give a longer `--step`, or mark no data with `--missing`"
    );
    limits::check(ticks, limits::TICKS, "ticks", &advice)?;
    let ends: Vec<_> = (0..ticks as u32).map(|tick| (step_of(first) + f64::from(tick)) * step).collect();
    let fires =
        arrivals.iter().map(|&(sensor, time)| ((step_of(time) - step_of(first)) as u32, sensor)).collect();
    Ok(burn::record(fires, burn.unwrap_or(f64::INFINITY) / step, sensors, Scale::Bare.labels(&ends)))
}

/// The first of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let steps = (-6..300).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * libm::exp10(power.into())));
    steps.into_iter().find(|&step| least > 0.0 && step >= least).unwrap_or(1.0)
}
