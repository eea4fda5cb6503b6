//! The base station's own copy of the mesh and the readings, for `central`.
//!
//! It shares no counting code with the ground truth, which floods regions where this unites them.

use crate::{
    Event,
    history::{ENDS, Flip, TickEnd, classify_flip},
};
use bettinet_topology::SensorId;
use smallvec::SmallVec;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Entry {
    /// Sorted.
    neighbours: SmallVec<[SensorId; 6]>,
    has_sent_links: bool,
    on: bool,
    /// The tick of that reading.
    heard: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct FieldMap {
    entries: Vec<Entry>,
    /// A sensor that has sent no reading since this tick is off, dead or cut off.
    epoch: u32,
    /// In this tick.
    flipped: BTreeSet<SensorId>,
}

pub(super) struct Analysis {
    pub events: Vec<(SensorId, Event)>,
    pub betti: [i64; 2],
    pub readings: Vec<bool>,
}

impl FieldMap {
    pub fn new(sensors: u32) -> Self {
        Self { entries: vec![Entry::default(); sensors as usize], epoch: 0, flipped: BTreeSet::new() }
    }

    pub fn begin_tick(&mut self) {
        self.flipped.clear();
    }

    pub fn begin_epoch(&mut self, tick: u32) {
        self.epoch = tick;
    }

    pub fn lacks_links(&self) -> bool {
        self.entries.iter().any(|entry| !entry.has_sent_links)
    }

    pub fn add_links(&mut self, sensor: SensorId, differences: &[u32]) {
        let Some(entry) = self.entries.get_mut(sensor as usize) else { return };
        entry.has_sent_links = true;
        for &difference in differences {
            let other = sensor.saturating_add(difference);
            if (other as usize) < self.entries.len() {
                self.add_neighbour(sensor, other);
                self.add_neighbour(other, sensor);
            }
        }
    }

    fn add_neighbour(&mut self, sensor: SensorId, neighbour: SensorId) {
        let neighbours = &mut self.entries[sensor as usize].neighbours;
        if let Err(index) = neighbours.binary_search(&neighbour) {
            neighbours.insert(index, neighbour);
        }
    }

    pub fn set_reading(&mut self, sensor: SensorId, on: bool, tick: u32, is_current: bool) {
        let Some(entry) = self.entries.get_mut(sensor as usize).filter(|entry| entry.heard <= tick) else {
            return;
        };
        // A reading from before the epoch still serves, unless a whole tick has passed without its repeat.
        let was_on = entry.on && (entry.heard >= self.epoch || tick == self.epoch);
        if is_current && was_on != on {
            self.flipped.insert(sensor);
        }
        entry.on = on;
        entry.heard = tick;
    }

    /// The tick's flips as the serial history that `census` and `contour` use, and the Betti numbers after it.
    pub fn analyse(&self) -> Analysis {
        let after: Vec<bool> =
            self.entries.iter().map(|entry| entry.on && entry.heard >= self.epoch).collect();
        let mut before = after.clone();
        for &sensor in &self.flipped {
            before[sensor as usize] ^= true;
        }
        let flip_of = |sensor: SensorId| {
            let neighbours = &self.entries[sensor as usize].neighbours;
            let rank = neighbours.iter().filter(|&&other| before[other as usize]).count().min(255) as u8;
            (sensor, Flip { before: before[sensor as usize], after: after[sensor as usize], rank })
        };
        let mut analysis = Analysis { events: Vec::new(), betti: [0, 0], readings: Vec::new() };
        for end in ENDS {
            let mut flips: Vec<_> = self.flipped.iter().map(|&sensor| flip_of(sensor)).collect();
            flips.retain(|(_, flip)| flip.absent_from() == Some(end));
            flips.sort_unstable_by_key(|&(sensor, flip)| flip.level(sensor, end));
            if end == TickEnd::Before && flips.is_empty() {
                continue;
            }
            let mut regions = Regions::new(&self.entries);
            let readings = if end == TickEnd::Before { &before } else { &after };
            for (sensor, _) in (0..).zip(readings).filter(|&(_, &on)| on) {
                let [d0, d1] = regions.add(sensor, true).d_betti;
                if end == TickEnd::After {
                    analysis.betti[0] += i64::from(d0);
                    analysis.betti[1] += i64::from(d1);
                }
            }
            for (sensor, flip) in flips {
                let event = regions.add(sensor, flip.after);
                analysis.events.push((sensor, Event { order: flip.order(sensor), ..event }));
            }
        }
        Analysis { readings: after, ..analysis }
    }
}

/// The regions of a growing set of sensors, as a disjoint-set forest.
struct Regions<'a> {
    entries: &'a [Entry],
    /// `None` for a sensor that is not in the set.
    parents: Vec<Option<SensorId>>,
}

impl<'a> Regions<'a> {
    fn new(entries: &'a [Entry]) -> Self {
        Self { entries, parents: vec![None; entries.len()] }
    }

    fn root(&mut self, mut sensor: SensorId) -> SensorId {
        while let Some(parent) = self.parents[sensor as usize].filter(|&parent| parent != sensor) {
            self.parents[sensor as usize] = self.parents[parent as usize];
            sensor = parent;
        }
        sensor
    }

    /// Adds a sensor, and returns its event; with `turns_on` false, the event of taking it away again.
    fn add(&mut self, sensor: SensorId, turns_on: bool) -> Event {
        let entries = self.entries;
        let neighbours = entries[sensor as usize].neighbours.iter().copied();
        let ring: SmallVec<[SensorId; 8]> =
            neighbours.filter(|&other| self.parents[other as usize].is_some()).collect();
        self.parents[sensor as usize] = Some(sensor);
        let mut regions = 0;
        let mut ring_links = 0;
        for &member in &ring {
            let lower = entries[member as usize].neighbours.iter().take_while(|&&other| other < member);
            ring_links += lower.filter(|other| ring.binary_search(other).is_ok()).count() as i32;
            let own_root = self.root(sensor);
            let other_root = self.root(member);
            if own_root != other_root {
                self.parents[own_root.max(other_root) as usize] = Some(own_root.min(other_root));
                regions += 1;
            }
        }
        // A ring is paths, each with one link fewer than it has sensors, or else one cycle.
        let paths = ring.len() as i32 - ring_links;
        let is_full = paths == 0 && !ring.is_empty();
        let components = if is_full { 1 } else { paths };
        classify_flip(turns_on, components, is_full, components - regions)
    }
}
