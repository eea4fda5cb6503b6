//! The ways to make a case a little smaller. Each strictly lowers something, so shrinking ends.

use crate::{Case, shape::renumbered};
use bettinet_emulator::settings::{FaultSettings, SensorRef};
use bettinet_topology::SensorId;
use std::sync::Arc;

type Cases<'a> = Box<dyn Iterator<Item = Case> + 'a>;
pub type Step = fn(&Case) -> Cases<'_>;

pub const ALL: [Step; 6] =
    [fewer_ticks, fewer_blocks_of_sensors, fewer_sensors, fused_sensors, fewer_flips, fewer_faults];

fn changed(case: &Case, change: impl FnOnce(&mut Case)) -> Case {
    let mut case = case.clone();
    change(&mut case);
    case
}

/// Long runs of ticks first, since most of a case has no part in its failure.
fn fewer_ticks(case: &Case) -> Cases<'_> {
    let ticks = case.readings.len();
    let lengths = std::iter::successors(Some(ticks.saturating_sub(2).max(1)), |length| Some(length / 2));
    let lengths = lengths.take_while(|&length| length > 0).filter(move |&length| length < ticks);
    let runs =
        lengths.flat_map(move |length| (0..ticks - length).step_by(length).map(move |from| (from, length)));
    Box::new(runs.map(|(from, length)| {
        changed(case, |case| {
            case.readings.drain(from..from + length);
            let from = from as u32;
            let length = length as u32;
            let shift = |tick: &mut u32| *tick = (*tick).min(tick.saturating_sub(length).max(from + 1));
            let faults = &mut case.settings.faults;
            for death in &mut faults.deaths {
                shift(&mut death.tick);
                if let Some(reboot) = &mut death.reboot {
                    shift(reboot);
                }
            }
            for outage in &mut faults.outages {
                shift(&mut outage.from);
                shift(&mut outage.to);
            }
            if let Some(until) = &mut faults.deaths_until {
                shift(until);
            }
        })
    }))
}

/// Halves, quarters and so on of a large mesh, from left to right, where one sensor at a time would take too long.
fn fewer_blocks_of_sensors(case: &Case) -> Cases<'_> {
    const SMALLEST_BLOCK: usize = 8;
    let mut sensors: Vec<SensorId> = case.network.mesh.sensors().collect();
    let x = |sensor: SensorId| case.network.positions[sensor as usize][0];
    sensors.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let mut blocks = Vec::new();
    let mut length = sensors.len() / 2;
    while length >= SMALLEST_BLOCK {
        blocks.extend(sensors.chunks(length).map(<[_]>::to_vec));
        length /= 2;
    }
    Box::new(blocks.into_iter().filter_map(|gone| take_out(case, gone, None)))
}

fn fewer_sensors(case: &Case) -> Cases<'_> {
    Box::new(case.network.mesh.sensors().filter_map(|gone| take_out(case, vec![gone], None)))
}

/// Shortens a cycle or a chain, which taking a sensor out would break.
fn fused_sensors(case: &Case) -> Cases<'_> {
    let links = case.network.mesh.links().flat_map(|[a, b]| [(a, b), (b, a)]);
    Box::new(links.filter_map(|(gone, survivor)| take_out(case, vec![gone], Some(survivor))))
}

/// `survivor` takes over the sensors' links.
fn take_out(case: &Case, mut gone: Vec<SensorId>, survivor: Option<SensorId>) -> Option<Case> {
    gone.sort_unstable();
    let new_id = |id: SensorId| gone.binary_search(&id).err().map(|gone_before| id - gone_before as SensorId);
    let network = renumbered(&case.network, |id| new_id(id).or_else(|| new_id(survivor?)))?;
    // Says whether the sensor is still there.
    let renumber = |sensor: &mut SensorRef| {
        let SensorRef::Id(id) = sensor else { return false };
        let Some(new) = new_id(*id) else { return false };
        *id = new;
        true
    };
    let mut sink = case.settings.sink.clone();
    if sink.as_mut().is_some_and(|sink| !renumber(sink)) {
        sink = Some(SensorRef::Id(new_id(survivor?)?));
    }
    Some(changed(case, |case| {
        case.network = Arc::new(network);
        case.settings.sink = sink;
        for readings in &mut case.readings {
            *readings =
                (0..).zip(&*readings).filter(|&(id, _)| new_id(id).is_some()).map(|(_, &on)| on).collect();
        }
        let faults = &mut case.settings.faults;
        faults.deaths.retain_mut(|death| renumber(&mut death.sensor));
        faults.outages.retain_mut(|outage| {
            outage.sensors.retain_mut(renumber);
            outage.links.retain_mut(|link| link.iter_mut().all(renumber));
            !(outage.sensors.is_empty() && outage.links.is_empty())
        });
    }))
}

/// Undoes one flip. The sensor keeps its old reading until its next flip, which so goes too.
fn fewer_flips(case: &Case) -> Cases<'_> {
    let ticks = (1..=case.readings.len() as u32).rev();
    let flips = ticks.flat_map(|tick| case.sample(tick).flips.into_iter().map(move |sensor| (tick, sensor)));
    Box::new(flips.map(|(tick, sensor)| {
        changed(case, |case| {
            let readings = &mut case.readings[tick as usize - 1..];
            let sensor = sensor as usize;
            let new = readings[0][sensor];
            for frame in readings.iter_mut().take_while(|frame| frame[sensor] == new) {
                frame[sensor] = !new;
            }
        })
    }))
}

fn fewer_faults(case: &Case) -> Cases<'_> {
    let whole: &[fn(&mut Case)] = &[
        |case| case.settings.radio = Default::default(),
        |case| case.settings.radio.mac = Default::default(),
        |case| case.settings.radio.shadowing_db = None,
        |case| case.settings.radio.fit_range = false,
        |case| case.settings.faults = FaultSettings::default(),
        |case| {
            case.settings.clocks = Default::default();
            case.may_overrun = false;
        },
        |case| case.settings.clocks.offset_ms = 0.0,
        |case| case.settings.clocks.drift_ppm = 0.0,
        |case| case.settings.faults.first_sequence_number = 0,
        |case| case.settings.faults.first_session_number = 0,
        |case| case.settings.faults.burst = 1.0,
        |case| case.settings.faults.loss = 0.0,
        |case| case.settings.faults.duplicate = 0.0,
        |case| case.settings.faults.damage = 0.0,
        |case| case.settings.faults.reorder = 0.0,
        |case| case.settings.faults.jitter_ms = 0.0,
        |case| case.settings.faults.delay_ms = 0.0,
        |case| {
            let faults = &mut case.settings.faults;
            faults.death_rate = 0.0;
            faults.reboot_after = None;
            faults.deaths_until = None;
        },
    ];
    let faults = &case.settings.faults;
    let deaths = (0..faults.deaths.len()).flat_map(move |at| {
        [
            changed(case, |case| {
                case.settings.faults.deaths.remove(at);
            }),
            changed(case, |case| case.settings.faults.deaths[at].reboot = None),
            changed(case, |case| case.settings.faults.deaths[at].after_ms = 0.0),
        ]
    });
    let outages = (0..faults.outages.len()).flat_map(move |at| {
        [
            changed(case, |case| {
                case.settings.faults.outages.remove(at);
            }),
            changed(case, |case| case.settings.faults.outages[at].to = faults.outages[at].from),
            changed(case, |case| case.settings.faults.outages[at].from = faults.outages[at].to),
        ]
    });
    let all = whole.iter().map(|change| changed(case, change)).chain(deaths).chain(outages);
    Box::new(all.filter(|smaller| smaller.settings != case.settings && smaller.settings.validate().is_ok()))
}
