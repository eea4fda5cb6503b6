//! One tick's regions, linked to those of the tick before, with the places where something happened.

use super::{RegionSize, area, tracks::Holding};
use crate::{
    EventRecord, RegionRecord,
    components::{Components, End, Label},
};
use bettinet_topology::{Network, SensorId, distance};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{cmp::Reverse, collections::VecDeque};

/// Places in a frame's regions, so largest first.
pub type Indices = SmallVec<[usize; 2]>;

pub struct Region {
    pub size: RegionSize,
    pub holes: Option<i64>,
    /// One of its sensors.
    pub anchor: Option<SensorId>,
    /// `None` unless it is exactly a connected set of sensors that are on, as on a tick that is wrong.
    pub label: Option<Label>,
    pub parents: Indices,
    /// Filled in by the next frame.
    pub children: Indices,
    /// The middle of a region with no parent, or where its parents met.
    pub start: Option<SensorId>,
    /// Where it came apart from its parent's largest child.
    pub parting: Option<SensorId>,
    pub hole_made: Option<SensorId>,
    pub hole_closed: Option<SensorId>,
    /// The listed regions that it is, or is a part of.
    pub holdings: SmallVec<[Holding; 1]>,
}

#[derive(Default)]
pub struct Frame {
    pub tick: u32,
    /// Largest first.
    pub regions: Vec<Region>,
    /// Listed regions that are nowhere in this tick, each with the middle of where it was.
    pub missing: Vec<(Holding, Option<SensorId>)>,
}

/// Which sensors were on before and after the latest tick, and where they are.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub network: &'a Network,
    pub components: &'a Components,
    pub flips: &'a [SensorId],
}

/// For some regions of one end of the tick, the flipped sensors next to each.
struct Borders {
    end: End,
    /// By label.
    flips: Vec<Option<Vec<SensorId>>>,
}

impl Frame {
    /// `regions` is sorted by id.
    pub fn after(
        last: &mut Self,
        tick: u32,
        regions: &[RegionRecord],
        min_size: u32,
        ground: Ground,
    ) -> Self {
        let old_indices: FxHashMap<_, _> = last.regions.iter().map(|it| it.size.id).zip(0..).collect();
        let mut frame = Self { tick, ..Self::default() };
        // Sensors that disagree on a region's numbers show as several records with one id.
        for records in regions.chunk_by(|a, b| a.id == b.id) {
            let largest = records.iter().max_by_key(|record| record.n);
            let Some(record) = largest.filter(|record| i64::from(record.n) >= min_size.into()) else {
                continue;
            };
            let parent_ids = records.iter().flat_map(|record| &record.parents);
            let mut parents: Indices = parent_ids.filter_map(|id| old_indices.get(id).copied()).collect();
            parents.sort_unstable();
            parents.dedup();
            frame.regions.push(Region::new(record, parents, ground.components));
        }
        frame.regions.sort_by_key(|region| Reverse(region.size.n));
        for (index, region) in frame.regions.iter().enumerate() {
            for &parent in &region.parents {
                last.regions[parent].children.push(index);
            }
        }
        frame.place_starts(last, ground);
        frame.place_partings(last, ground);
        frame
    }

    fn place_starts(&mut self, last: &Self, ground: Ground) {
        let seconds = self.regions.iter().filter_map(|region| region.parents.get(1));
        let borders = ground.borders(End::Before, seconds.map(|&index| &last.regions[index]));
        for region in &mut self.regions {
            region.start = match region.parents[..] {
                [] => ground.middle(&ground.members(End::After, region)),
                [_] => None,
                [first, second, ..] => {
                    ground.junction(&borders, region, &last.regions[second], &last.regions[first])
                }
            };
        }
    }

    fn place_partings(&mut self, last: &Self, ground: Ground) {
        let smaller = last.regions.iter().flat_map(|parent| parent.children.iter().skip(1));
        let borders = ground.borders(End::After, smaller.map(|&index| &self.regions[index]));
        for parent in &last.regions {
            let Some((&first, others)) = parent.children.split_first() else { continue };
            for &other in others {
                self.regions[other].parting =
                    ground.junction(&borders, parent, &self.regions[other], &self.regions[first]);
            }
        }
    }

    pub fn place_holes(&mut self, events: &[EventRecord], ground: Ground) {
        let indices = self.indices_by_label();
        for event in events.iter().filter(|event| event.d_betti[1] != 0) {
            let sensors = [event.sensor];
            let labels =
                || ground.network.mesh.around(&sensors).map(|it| ground.components.label(End::After, it));
            let Some(&index) = labels().flatten().find_map(|label| indices.get(&label)) else { continue };
            let region = &mut self.regions[index];
            if event.d_betti[1] < 0 {
                region.hole_closed = Some(event.sensor);
            } else if labels().any(|label| label.is_none()) {
                // Otherwise later flips of the tick have filled that hole.
                region.hole_made = Some(event.sensor);
            }
        }
    }

    pub fn indices_by_label(&self) -> FxHashMap<Label, usize> {
        (0..).zip(&self.regions).filter_map(|(index, region)| Some((region.label?, index))).collect()
    }
}

impl Region {
    fn new(record: &RegionRecord, parents: Indices, components: &Components) -> Self {
        let label = record.sensor.and_then(|sensor| components.label(End::After, sensor));
        let label = label.filter(|&label| components.get(label).counts.n == record.n);
        let area = label.map(|label| components.get(label).area).filter(|&area| area > 0.0);
        Self {
            size: RegionSize { id: record.id, n: record.n, area_m2: area.map(|it| area::rounded(it, 4)) },
            holes: record.holes(),
            anchor: record.sensor,
            label,
            parents,
            children: Indices::new(),
            start: None,
            parting: None,
            hole_made: None,
            hole_closed: None,
            holdings: SmallVec::new(),
        }
    }
}

impl Ground<'_> {
    pub fn members(self, end: End, region: &Region) -> Vec<SensorId> {
        let anchor = region.label.and(region.anchor);
        anchor.map_or(Vec::new(), |anchor| self.components.members(&self.network.mesh, end, anchor))
    }

    /// The one that is nearest to their mean position.
    pub fn middle(self, sensors: &[SensorId]) -> Option<SensorId> {
        let position = |sensor: SensorId| self.network.positions[sensor as usize];
        let sum = |axis: usize| sensors.iter().map(|&sensor| position(sensor)[axis]).sum::<f64>();
        let mean = [0, 1].map(|axis| sum(axis) / sensors.len() as f64);
        let away = |sensor: SensorId| distance(position(sensor), mean);
        sensors.iter().copied().min_by(|&a, &b| away(a).total_cmp(&away(b)).then(a.cmp(&b)))
    }

    fn borders<'a>(self, end: End, regions: impl Iterator<Item = &'a Region>) -> Borders {
        let mut flips = vec![None; self.components.label_limit()];
        for label in regions.filter_map(|region| region.label) {
            flips[label as usize] = Some(Vec::new());
        }
        let is_off = |&sensor: &SensorId| self.components.label(end, sensor).is_none();
        for sensor in self.flips.iter().copied().filter(is_off) {
            for &neighbour in self.network.mesh.neighbours(sensor) {
                let border =
                    self.components.label(end, neighbour).and_then(|label| flips[label as usize].as_mut());
                if let Some(border) = border.filter(|border| border.last() != Some(&sensor)) {
                    border.push(sensor);
                }
            }
        }
        Borders { end, flips }
    }

    /// The last sensor of the shortest way through `whole` from one of its parts to another.
    /// The parts are of the same end of the tick as `borders`, and `whole` is of the other.
    fn junction(self, borders: &Borders, whole: &Region, from: &Region, to: &Region) -> Option<SensorId> {
        let joined = if borders.end == End::Before { End::After } else { End::Before };
        let whole = whole.label?;
        let start = from.label?;
        let goal = to.label?;
        let is_in_whole = |sensor: &SensorId| self.components.label(joined, *sensor) == Some(whole);
        let mut queue: VecDeque<_> =
            borders.flips[start as usize].as_ref()?.iter().copied().filter(is_in_whole).collect();
        let mut seen: FxHashSet<SensorId> = queue.iter().copied().collect();
        while let Some(sensor) = queue.pop_front() {
            for neighbour in self.network.mesh.neighbours(sensor).iter().copied().filter(is_in_whole) {
                let part = self.components.label(borders.end, neighbour);
                if part == Some(goal) {
                    return Some(sensor);
                }
                if part != Some(start) && seen.insert(neighbour) {
                    queue.push_back(neighbour);
                }
            }
        }
        None
    }
}
