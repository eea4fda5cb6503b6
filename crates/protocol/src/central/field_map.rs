//! The base station's own copy of the mesh and the readings, for `central`.
//!
//! It shares no counting code with the ground truth, which floods regions where this unites them.

use super::CentralReport;
use crate::history::{ENDS, Flip, TickEnd, classify_flip, in_order};
use alloc::{
    boxed::Box,
    collections::{BTreeMap, BTreeSet},
};
use alloc::{vec, vec::Vec};
use bettinet_node::{BaseStation, Knowledge};
use bettinet_node::{Event, SensorId};
use smallvec::SmallVec;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Entry {
    /// Sorted.
    neighbours: SmallVec<[SensorId; 6]>,
    on: bool,
    /// The tick of that reading.
    heard: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FieldMap {
    own_id: SensorId,
    tick: u32,
    entries: Vec<Entry>,
    /// The neighbours that sensors have lost, each list with its tick and serial.
    lost: BTreeMap<SensorId, ([u32; 2], Box<[SensorId]>)>,
    /// In this tick.
    flipped: BTreeSet<SensorId>,
}

impl BaseStation for FieldMap {
    type Report = CentralReport;

    fn begin_tick(&mut self, tick: u32) {
        self.tick = tick;
        self.flipped.clear();
    }

    fn receive(&mut self, sensor: SensorId, tick: u32, report: &CentralReport) {
        if sensor as usize >= self.entries.len() {
            return;
        }
        match report {
            CentralReport::Reading(on) => self.set_reading(sensor, *on, tick),
            CentralReport::Links(differences) => self.add_links(sensor, differences),
            CentralReport::Lost { serial, neighbours } => {
                let known = self.lost.entry(sensor).or_default();
                if [tick, *serial] >= known.0 {
                    *known = ([tick, *serial], neighbours.clone());
                }
            }
        }
    }

    fn knowledge(&self) -> Knowledge {
        self.analyse()
    }
}

impl FieldMap {
    pub fn new(own_id: SensorId, sensors: u32) -> Self {
        let entries = vec![Entry::default(); sensors as usize];
        Self { own_id, tick: 0, entries, lost: BTreeMap::new(), flipped: BTreeSet::new() }
    }

    fn add_links(&mut self, sensor: SensorId, differences: &[u32]) {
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

    fn set_reading(&mut self, sensor: SensorId, on: bool, tick: u32) {
        let entry = &mut self.entries[sensor as usize];
        if tick < entry.heard {
            return;
        }
        if tick == self.tick && entry.on != on {
            self.flipped.insert(sensor);
        }
        entry.on = on;
        entry.heard = tick;
    }

    /// Who can still report. Only their lists of lost neighbours are used, since the others may be out of date.
    fn reach(&self) -> Vec<bool> {
        let mut is_reached = vec![self.lost.is_empty(); self.entries.len()];
        let mut frontier = vec![self.own_id];
        while let Some(sensor) = frontier.pop() {
            if !core::mem::replace(&mut is_reached[sensor as usize], true) {
                let lost = self.lost.get(&sensor).map_or(&[][..], |(_, lost)| lost);
                frontier.extend(
                    self.entries[sensor as usize].neighbours.iter().filter(|other| !lost.contains(other)),
                );
            }
        }
        is_reached
    }

    /// The tick's flips as the serial history that `census` and `contour` use, and the Betti numbers after it.
    fn analyse(&self) -> Knowledge {
        let is_reached = self.reach();
        let after: Vec<bool> =
            self.entries.iter().zip(&is_reached).map(|(entry, &is_reached)| entry.on && is_reached).collect();
        let mut before = after.clone();
        for &sensor in &self.flipped {
            before[sensor as usize] ^= is_reached[sensor as usize];
        }
        let flip_of = |sensor: SensorId| {
            let neighbours = &self.entries[sensor as usize].neighbours;
            let rank = neighbours.iter().filter(|&&other| before[other as usize]).count().min(255) as u8;
            (sensor, Flip { before: before[sensor as usize], after: after[sensor as usize], rank })
        };
        let mut knowledge = Knowledge::default();
        let mut betti = [0, 0];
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
                    betti[0] += i64::from(d0);
                    betti[1] += i64::from(d1);
                }
            }
            for (sensor, flip) in flips {
                let event = regions.add(sensor, flip.after);
                knowledge.events.push((sensor, in_order(event, flip.order(sensor))));
            }
        }
        knowledge.betti = Some(betti);
        knowledge.map = after;
        knowledge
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
