//! The connected sets of the sensors that are on, kept up to date flip by flip.
//!
//! Only the smaller sides of a merge or a split are walked, so a tick costs about as much as its flips.

use bettinet_topology::{Counts, Mesh, SensorId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::{VecDeque, hash_map::Entry};

/// Names a component within one tick.
pub type Label = u32;

/// Zero, so that the labels of sensors that were never on need no pages of memory.
const OFF: Label = 0;

/// Which end of the latest tick.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Before,
    After,
}

#[derive(Clone, Default)]
pub struct Component {
    pub counts: Counts,
    pub area: f64,
    /// Any one of its sensors.
    pub anchor: SensorId,
    /// The labels, before the tick, of the components that share a sensor with it.
    pub parents: SmallVec<[Label; 2]>,
}

impl Component {
    fn grow(&mut self, counts: Counts, area: f64) {
        self.counts += counts;
        self.area += area;
    }
}

pub struct Components {
    /// Otherwise `counts` has only sensors, which saves time where the network counts the rest.
    counts_links: bool,
    labels: Vec<Label>,
    /// By label. Those with no sensor are unused.
    components: Vec<Component>,
    unused: Vec<Label>,
    /// As they were before the latest tick.
    old_labels: Vec<Label>,
    /// The sensors for which the two may differ.
    relabelled: Vec<SensorId>,
    /// By sensor, and all false between ticks.
    is_waiting: Vec<bool>,
}

impl Components {
    pub fn new(mesh: &Mesh, counts_links: bool) -> Self {
        Self {
            counts_links,
            labels: vec![OFF; mesh.len()],
            components: vec![Component::default()],
            unused: Vec::new(),
            old_labels: vec![OFF; mesh.len()],
            relabelled: Vec::new(),
            is_waiting: vec![false; mesh.len()],
        }
    }

    pub fn label(&self, end: End, sensor: SensorId) -> Option<Label> {
        let labels = if end == End::Before { &self.old_labels } else { &self.labels };
        labels.get(sensor as usize).copied().filter(|&label| label != OFF)
    }

    pub fn get(&self, label: Label) -> &Component {
        &self.components[label as usize]
    }

    /// More than any label, before or after the tick.
    pub fn label_limit(&self) -> usize {
        self.components.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Label, &Component)> {
        (0..).zip(&self.components).filter(|(_, component)| component.counts.n > 0)
    }

    /// The sensors of the component that has this one.
    pub fn members(&self, mesh: &Mesh, end: End, sensor: SensorId) -> Vec<SensorId> {
        let Some(label) = self.label(end, sensor) else { return Vec::new() };
        let mut seen = FxHashSet::default();
        flood(mesh, sensor, |other| self.label(end, other) == Some(label) && seen.insert(other))
    }

    /// Takes a tick's flips, each named once. `area_of` is the ground that one sensor stands for.
    pub fn flip(&mut self, mesh: &Mesh, flips: &[SensorId], area_of: &dyn Fn(SensorId) -> f64) {
        for sensor in self.relabelled.drain(..) {
            self.old_labels[sensor as usize] = self.labels[sensor as usize];
        }
        for (label, component) in (0..).zip(&mut self.components) {
            component.parents.clear();
            component.parents.push(label);
        }
        let (turning_off, turning_on): (Vec<_>, Vec<_>) =
            flips.iter().partition(|&&sensor| self.labels[sensor as usize] != OFF);
        let mut update = Update { state: self, mesh, area_of };
        update.for_each_patch(&turning_off, Update::remove);
        update.for_each_patch(&turning_on, Update::add);
    }
}

struct Update<'a> {
    state: &'a mut Components,
    mesh: &'a Mesh,
    area_of: &'a dyn Fn(SensorId) -> f64,
}

impl Update<'_> {
    fn label(&self, sensor: SensorId) -> Label {
        self.state.labels[sensor as usize]
    }

    fn component(&mut self, label: Label) -> &mut Component {
        &mut self.state.components[label as usize]
    }

    /// A patch is a connected set among these sensors.
    fn for_each_patch(&mut self, sensors: &[SensorId], apply: fn(&mut Self, &[SensorId])) {
        for &sensor in sensors {
            self.state.is_waiting[sensor as usize] = true;
        }
        for &start in sensors {
            let is_waiting = &mut self.state.is_waiting;
            let patch = flood(self.mesh, start, |sensor| std::mem::take(&mut is_waiting[sensor as usize]));
            if !patch.is_empty() {
                apply(self, &patch);
            }
        }
    }

    /// The sensors next to a patch that are on, with repeats.
    fn border(&self, patch: &[SensorId]) -> Vec<SensorId> {
        let mut border = Vec::new();
        for &sensor in patch {
            border.extend(self.mesh.neighbours(sensor).iter().filter(|&&it| self.label(it) != OFF));
        }
        border
    }

    fn remove(&mut self, patch: &[SensorId]) {
        let label = self.label(patch[0]);
        for &sensor in patch {
            self.set_label(sensor, OFF);
            let (counts, area) = self.share(sensor, label);
            self.component(label).grow(-counts, -area);
        }
        let mut border = self.border(patch);
        border.sort_unstable();
        border.dedup();
        for anchor in self.severed_parts(&border) {
            self.split_off(anchor);
        }
        match border.into_iter().find(|&sensor| self.label(sensor) == label) {
            Some(anchor) => self.component(label).anchor = anchor,
            None => self.state.unused.push(label),
        }
    }

    /// Makes a component of this sensor and all that are connected with it.
    fn split_off(&mut self, anchor: SensorId) {
        let old = self.label(anchor);
        let new = self.create(anchor);
        flood(self.mesh, anchor, |sensor| {
            let is_member = self.label(sensor) == old;
            if is_member {
                self.enter(sensor, new);
            }
            is_member
        });
        let Component { counts, area, .. } = *self.state.get(new);
        self.component(old).grow(-counts, -area);
        self.component(new).parents = self.state.get(old).parents.clone();
    }

    fn add(&mut self, patch: &[SensorId]) {
        let border = self.border(patch);
        let touched = border.iter().map(|&sensor| self.label(sensor));
        let largest = touched.max_by_key(|&label| self.state.get(label).counts.n);
        let label = largest.unwrap_or_else(|| self.create(patch[0]));
        for sensor in border {
            if self.label(sensor) != label {
                self.absorb(sensor, label);
            }
        }
        for &sensor in patch {
            self.enter(sensor, label);
        }
    }

    /// Makes this sensor's component a part of another.
    fn absorb(&mut self, member: SensorId, into: Label) {
        let old = self.label(member);
        flood(self.mesh, member, |sensor| {
            let is_member = self.label(sensor) == old;
            if is_member {
                self.set_label(sensor, into);
            }
            is_member
        });
        let Component { counts, area, parents, .. } = std::mem::take(self.component(old));
        self.component(into).grow(counts, area);
        self.component(into).parents.extend(parents);
        self.state.unused.push(old);
    }

    /// Searches from all of these sensors at once, until one search is left. Two that meet become one.
    /// Returns a sensor of each part that a search walked to its end.
    fn severed_parts(&self, starts: &[SensorId]) -> Vec<SensorId> {
        let mut reached_by: FxHashMap<SensorId, usize> = starts.iter().copied().zip(0..).collect();
        let mut queue: VecDeque<SensorId> = starts.iter().copied().collect();
        let mut joined_to: Vec<usize> = (0..starts.len()).collect();
        let mut queued = vec![1; starts.len()];
        let mut running = starts.len();
        let mut parts = Vec::new();
        while running > 1
            && let Some(sensor) = queue.pop_front()
        {
            let search = root(&mut joined_to, reached_by[&sensor]);
            for &neighbour in self.mesh.neighbours(sensor).iter().filter(|&&it| self.label(it) != OFF) {
                let other = match reached_by.entry(neighbour) {
                    Entry::Occupied(entry) => root(&mut joined_to, *entry.get()),
                    Entry::Vacant(entry) => {
                        queue.push_back(neighbour);
                        queued[search] += 1;
                        *entry.insert(search)
                    }
                };
                if other != search {
                    joined_to[other] = search;
                    queued[search] += queued[other];
                    running -= 1;
                }
            }
            queued[search] -= 1;
            if queued[search] == 0 {
                running -= 1;
                parts.push(sensor);
            }
        }
        parts
    }

    fn create(&mut self, anchor: SensorId) -> Label {
        let label = self.state.unused.pop().unwrap_or_else(|| {
            self.state.components.push(Component::default());
            self.state.components.len() as Label - 1
        });
        *self.component(label) = Component { anchor, ..Component::default() };
        label
    }

    fn set_label(&mut self, sensor: SensorId, label: Label) {
        self.state.labels[sensor as usize] = label;
        self.state.relabelled.push(sensor);
    }

    fn enter(&mut self, sensor: SensorId, label: Label) {
        self.set_label(sensor, label);
        let (counts, area) = self.share(sensor, label);
        self.component(label).grow(counts, area);
    }

    /// The sensor itself with its links and triangles among the sensors of this label, and its area.
    fn share(&self, sensor: SensorId, label: Label) -> (Counts, f64) {
        let area = (self.area_of)(sensor);
        if !self.state.counts_links {
            return (Counts::new(1, 0, 0), area);
        }
        let mut ring = SmallVec::<[SensorId; 8]>::new();
        let mut triangles = 0;
        for &neighbour in self.mesh.neighbours(sensor).iter().filter(|&&it| self.label(it) == label) {
            triangles += ring.iter().filter(|&&other| self.mesh.linked(neighbour, other)).count();
            ring.push(neighbour);
        }
        (Counts::new(1, ring.len() as i32, triangles as i32), area)
    }
}

fn root(joined_to: &mut [usize], mut search: usize) -> usize {
    while joined_to[search] != search {
        joined_to[search] = joined_to[joined_to[search]];
        search = joined_to[search];
    }
    search
}

/// Breadth first. `admit` must say yes at most once for a sensor.
fn flood(mesh: &Mesh, start: SensorId, mut admit: impl FnMut(SensorId) -> bool) -> Vec<SensorId> {
    let mut reached = Vec::from_iter(admit(start).then_some(start));
    let mut next = 0;
    while let Some(&sensor) = reached.get(next) {
        for &neighbour in mesh.neighbours(sensor) {
            if admit(neighbour) {
                reached.push(neighbour);
            }
        }
        next += 1;
    }
    reached
}

#[cfg(test)]
mod tests {
    use super::*;
    use bettinet_topology::Truth;
    use rand::{Rng, SeedableRng};
    use std::collections::BTreeSet;

    #[test]
    fn members_numbers_areas_and_parents_are_those_of_a_flood_from_scratch() {
        let mesh = Mesh::hex(12, 10);
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let mut components = Components::new(&mesh, true);
        let mut truth = Truth::new(&mesh);
        for tick in 0..400 {
            let share = [0.02, 0.1, 0.5][tick % 3];
            let flips = Vec::from_iter(mesh.sensors().filter(|_| random.random_bool(share)));
            let before = Vec::from_iter(mesh.sensors().map(|sensor| components.label(End::After, sensor)));
            components.flip(&mesh, &flips, &f64::from);
            truth.flip(&mesh, &flips);

            assert!(mesh.sensors().all(|it| components.label(End::Before, it) == before[it as usize]));
            assert_eq!(components.iter().count() as i64, truth.betti()[0]);
            for (_, component) in components.iter() {
                let region = truth.region(truth.label(component.anchor).unwrap());
                let members = components.members(&mesh, End::After, component.anchor);
                assert_eq!(BTreeSet::from_iter(&members), BTreeSet::from_iter(&region.members));
                assert_eq!(component.counts, region.counts);
                assert_eq!(component.area, f64::from(members.iter().sum::<u32>()));
                let parents: BTreeSet<_> = members.iter().filter_map(|&it| before[it as usize]).collect();
                assert_eq!(BTreeSet::from_iter(component.parents.iter().copied()), parents);
            }
        }
    }

    #[test]
    fn a_speck_that_leaves_and_joins_a_large_region_does_not_walk_that() {
        let mesh = Mesh::hex(100, 100);
        let mut components = Components::new(&mesh, true);
        components.flip(&mesh, &Vec::from_iter(mesh.sensors()), &|_| 0.0);
        for regions in [2, 1] {
            components.flip(&mesh, mesh.neighbours(5050), &|_| 0.0);
            assert_eq!((components.iter().count(), components.relabelled.len()), (regions, 7));
        }
    }
}
