//! What each flip truly does to the Betti numbers.

use crate::{EventType, Mesh, SensorId, Truth, union_find::UnionFind};
use rustc_hash::FxHashMap;

/// Classifies sensors that are off in a [`Truth`] as if they turned on. A removal is the same in reverse.
pub struct FlipClassifier<'a> {
    mesh: &'a Mesh,
    truth: &'a Truth,
    /// Sensors kept so far, each with a set that it belongs to.
    kept: FxHashMap<SensorId, u64>,
    sets: UnionFind<u64>,
    /// Buffers for the neighbours that are on, and for their sets.
    ring: Vec<SensorId>,
    roots: Vec<u64>,
}

impl<'a> FlipClassifier<'a> {
    pub fn new(mesh: &'a Mesh, truth: &'a Truth) -> Self {
        Self {
            mesh,
            truth,
            kept: FxHashMap::default(),
            sets: UnionFind::default(),
            ring: Vec::new(),
            roots: Vec::new(),
        }
    }

    /// The change of the Betti numbers when `sensor` turns on. With `keep`, later calls see it on.
    pub fn add(&mut self, sensor: SensorId, keep: bool) -> [i32; 2] {
        let Self { ring, roots, .. } = self;
        ring.clear();
        roots.clear();
        let mut ring_links = 0;
        for &neighbour in self.mesh.neighbours(sensor) {
            let set = self.truth.label(neighbour).map(u64::from);
            if let Some(set) = set.or_else(|| self.kept.get(&neighbour).copied()) {
                ring_links += ring.iter().filter(|&&other| self.mesh.linked(other, neighbour)).count() as i32;
                ring.push(neighbour);
                roots.push(self.sets.root(set));
            }
        }
        roots.sort_unstable();
        roots.dedup();
        if keep {
            let set = roots.first().copied().unwrap_or(1 << 32 | u64::from(sensor));
            for &root in roots.iter().skip(1) {
                self.sets.attach(root, set);
            }
            self.kept.insert(sensor, set);
        }
        let regions = 1 - roots.len() as i32;
        let euler = 1 - ring.len() as i32 + ring_links;
        [regions, regions - euler]
    }

    /// The type and change of a flip, from the change that [`Self::add`] gave.
    pub fn classify(turns_on: bool, added: [i32; 2]) -> (EventType, [i32; 2]) {
        use EventType::*;
        let (on, off) = match added.map(i32::signum) {
            [1, _] => (RegionAppearance, RegionDisappearance),
            [-1, _] => (Merge, Split),
            [_, -1] => (HoleDisappearance, HoleAppearance),
            [_, 1] => (SelfMerge, SelfSplit),
            _ => (Invariant, Invariant),
        };
        if turns_on { (on, added) } else { (off, added.map(|change| -change)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_sensor_to_join_two_regions_closes_a_hole_only_if_the_first_is_kept() {
        let mesh = Mesh::hex(4, 4);
        let mut truth = Truth::new(&mesh);
        truth.flip(&mesh, &[1, 2, 9, 10]);
        let mut serial = FlipClassifier::new(&mesh, &truth);
        assert_eq!(serial.add(4, true), [-1, 0]);
        assert_eq!(serial.add(6, true), [0, 1]);

        let mut concurrent = FlipClassifier::new(&mesh, &truth);
        assert_eq!(concurrent.add(4, false), [-1, 0]);
        assert_eq!(concurrent.add(6, false), [-1, 0]);
    }
}
