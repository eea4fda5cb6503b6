//! Which of a tick's events bear on a sensor's value.

use crate::{Error, Trace};
use bettinet_record::EventRecord;
use bettinet_topology::{EventType, SensorId};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

pub struct Region {
    pub is_on: bool,
    /// Those in the sensor's region and on its rim: the most notable first, and of equals the nearest.
    pub events: Vec<EventRecord>,
}

impl Region {
    /// The sensor's region at the end of a tick, by the readings that sensors have acted on.
    pub fn of(trace: &Trace, sensor: SensorId, at: u32) -> Result<Self, Error> {
        let mesh = &trace.network().mesh;
        let (mut on, mut events) = (vec![false; mesh.len()], Vec::new());
        for tick in trace.ticks()? {
            let tick = tick?;
            tick.turned_on.iter().chain(&tick.turned_off).for_each(|&flipped| on[flipped as usize] ^= true);
            if tick.tick >= at {
                tick.pending.iter().for_each(|&pending| on[pending as usize] ^= true);
                events = if tick.tick == at { tick.events } else { events };
                break;
            }
        }
        let mut hops = FxHashMap::from_iter([(sensor, 0u32)]);
        let mut queue = VecDeque::from([(sensor, 0)]);
        while let Some((member, distance)) = queue.pop_front() {
            for &next in mesh.neighbours(member).iter().filter(|_| on[member as usize]) {
                hops.entry(next).or_insert_with(|| {
                    queue.push_back((next, distance + 1));
                    distance + 1
                });
            }
        }
        events.retain(|event| hops.contains_key(&event.sensor));
        events.sort_by_key(|event| (dullness(event.kind), hops[&event.sensor]));
        Ok(Self { is_on: on[sensor as usize], events })
    }
}

fn dullness(kind: EventType) -> u8 {
    match kind {
        EventType::Merge | EventType::Split => 0,
        EventType::Invariant => 2,
        _ => 1,
    }
}
