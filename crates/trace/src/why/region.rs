//! Which of a tick's events bear on a sensor's value.

use crate::{Error, Trace};
use bettinet_record::EventRecord;
use bettinet_topology::{EventType, SensorId};
use rustc_hash::FxHashMap;
use std::collections::{VecDeque, hash_map};

pub struct Region {
    pub is_on: bool,
    /// Those in the sensor's region and on its rim: the most notable first, and of equals the nearest.
    pub events: Vec<EventRecord>,
}

impl Region {
    /// The sensor's region at the end of a tick, by the readings that sensors have acted on.
    pub fn of(trace: &Trace, sensor: SensorId, at: u32) -> Result<Self, Error> {
        let mesh = &trace.network().mesh;
        let mut on = vec![false; mesh.len()];
        let mut events = Vec::new();
        for tick in trace.ticks()? {
            let tick = tick?;
            for &flipped in tick.turned_on.iter().chain(&tick.turned_off) {
                on[flipped as usize] ^= true;
            }
            if tick.tick >= at {
                for &pending in &tick.pending {
                    on[pending as usize] ^= true;
                }
                if tick.tick == at {
                    events = tick.events;
                }
                break;
            }
        }
        let mut hops = FxHashMap::from_iter([(sensor, 0u32)]);
        let mut queue = VecDeque::from([(sensor, 0)]);
        while let Some((member, distance)) = queue.pop_front() {
            if !on[member as usize] {
                continue;
            }
            for &next in mesh.neighbours(member) {
                if let hash_map::Entry::Vacant(entry) = hops.entry(next) {
                    entry.insert(distance + 1);
                    queue.push_back((next, distance + 1));
                }
            }
        }
        events.retain(|event| hops.contains_key(&event.sensor));
        events.sort_by_key(|event| (importance_rank(event.kind), hops[&event.sensor]));
        Ok(Self { is_on: on[sensor as usize], events })
    }
}

fn importance_rank(kind: EventType) -> u8 {
    match kind {
        EventType::Merge | EventType::Split => 0,
        EventType::Invariant => 2,
        _ => 1,
    }
}
