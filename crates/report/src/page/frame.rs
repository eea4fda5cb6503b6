//! What the map shows of one tick, as `unpackFrame` in `data.js` reads it.

use super::{heat::Heat, html::Block};
use crate::replay::Replay;
use bettinet_record::{EventRecord, SensorRow, TickRecord};
use bettinet_topology::EventType;
use rustc_hash::FxHashMap;
use serde_json::json;

// The bits of a sensor's state.
const SAMPLED: u8 = 1;
const ADOPTED: u8 = 2;
const DEAD: u8 = 4;
const INVARIANT: u8 = 8;
const REBOOTED: u8 = 16;

/// Events that change the shape. The others are too many to list, and are a bit of the state.
pub fn topological(tick: &TickRecord) -> impl Iterator<Item = &EventRecord> {
    tick.events.iter().filter(|event| event.kind != EventType::Invariant)
}

/// A line of JSON, then planes of one byte per sensor: the state, four of its region's number
/// and, with `heat`, two of the field's level and two of its age.
pub fn pack(tick: &TickRecord, replay: &Replay, heat: Option<Heat>) -> Block {
    let regions = tick.regions.iter().zip(&replay.lineage.lines);
    let regions: Vec<_> = regions.map(|(it, line)| (it.id, it.n, it.m, it.f, line, &it.parents)).collect();
    let events = topological(tick).map(|it| (it.sensor, it.kind, it.d_betti[0], it.d_betti[1], it.round));
    let mut sink = tick.sink.clone();
    if let Some(sink) = &mut sink {
        // The overview has them.
        sink.parents.clear();
    }
    let head = json!({
        "sink": sink,
        "regions": regions,
        "events": events.collect::<Vec<_>>(),
        "problems": tick.problems,
        "hasSnapshot": tick.sensors.is_some(),
    });
    let mut bytes = format!("{head}\n").into_bytes();
    bytes.extend(states(tick, replay));
    let region_numbers = region_numbers(tick, replay);
    for plane in 0..4 {
        bytes.extend(region_numbers.iter().map(|number| number.to_be_bytes()[plane]));
    }
    for numbers in heat.into_iter().flat_map(|heat| [heat.levels, heat.ages]) {
        for plane in 0..2 {
            bytes.extend(numbers.iter().map(|number| number.to_be_bytes()[plane]));
        }
    }
    Block::of(&bytes)
}

fn states(tick: &TickRecord, replay: &Replay) -> Vec<u8> {
    let state = |sensor: usize| {
        (u8::from(replay.sampled[sensor]) * SAMPLED)
            | (u8::from(replay.adopted.is_on(sensor as u32)) * ADOPTED)
            | (u8::from(replay.dead[sensor]) * DEAD)
    };
    let mut states: Vec<u8> = (0..replay.sampled.len()).map(state).collect();
    for event in tick.events.iter().filter(|event| event.kind == EventType::Invariant) {
        states[event.sensor as usize] |= INVARIANT;
    }
    for &sensor in &tick.rebooted {
        states[sensor as usize] |= REBOOTED;
    }
    states
}

/// For each sensor, the number from 1 of the region that it holds, or 0.
fn region_numbers(tick: &TickRecord, replay: &Replay) -> Vec<u32> {
    let mut region_numbers = vec![0; replay.sampled.len()];
    if let Some(snapshot) = &tick.sensors {
        // Without numbers, a region's `n` is a count of its holders, and no part of what they hold.
        let numbers =
            tick.regions.iter().zip(1..).map(|(it, at)| ((it.id, it.m.and(Some(it.n)), it.m, it.f), at));
        let numbers: FxHashMap<_, u32> = numbers.collect();
        for &SensorRow(sensor, id, n, m, f) in snapshot {
            region_numbers[sensor as usize] = numbers.get(&(id, n, m, f)).copied().unwrap_or(0);
        }
        return region_numbers;
    }
    for component in replay.components(tick) {
        let number = component.region.map_or(0, |at| at as u32 + 1);
        for &it in &replay.adopted.region(component.label).members {
            region_numbers[it as usize] = number;
        }
    }
    // Where sensors disagree, the record still tells what each value's lowest holder holds.
    for (region, number) in tick.regions.iter().zip(1..) {
        if let Some(sensor) = region.sensor.filter(|&sensor| replay.adopted.is_on(sensor)) {
            region_numbers[sensor as usize] = number;
        }
    }
    region_numbers
}
