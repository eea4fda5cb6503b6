//! The central ground truth. It shares no counting code with any protocol.

use crate::{Counts, Mesh, SensorId};

/// Names a true region until the next flip touches it.
pub type Label = u32;

const OFF: Label = Label::MAX;
/// On, and waiting to be flooded.
const UNLABELLED: Label = Label::MAX - 1;

/// One connected set of sensors that are on.
#[derive(Clone, Debug, Default)]
pub struct TrueRegion {
    pub counts: Counts,
    pub members: Vec<SensorId>,
}

/// The regions of a set of readings. A flip costs as much as the regions that it touches.
#[derive(Clone, Debug)]
pub struct Truth {
    labels: Vec<Label>,
    regions: Vec<TrueRegion>,
    free: Vec<Label>,
    holes: i64,
}

impl Truth {
    /// Every sensor off.
    pub fn new(mesh: &Mesh) -> Self {
        Self { labels: vec![OFF; mesh.len()], regions: Vec::new(), free: Vec::new(), holes: 0 }
    }

    pub fn is_on(&self, sensor: SensorId) -> bool {
        self.labels[sensor as usize] != OFF
    }

    pub fn label(&self, sensor: SensorId) -> Option<Label> {
        Some(self.labels[sensor as usize]).filter(|&label| label != OFF)
    }

    pub fn region(&self, label: Label) -> &TrueRegion {
        &self.regions[label as usize]
    }

    /// Regions and holes.
    pub fn betti(&self) -> [i64; 2] {
        [(self.regions.len() - self.free.len()) as i64, self.holes]
    }

    /// Flips these sensors, each named once.
    pub fn flip(&mut self, mesh: &Mesh, flips: &[SensorId]) {
        let mut unlabelled = Vec::new();
        for sensor in mesh.around(flips) {
            if let Some(label) = self.label(sensor).filter(|&label| label != UNLABELLED) {
                let region = std::mem::take(&mut self.regions[label as usize]);
                self.free.push(label);
                self.holes -= region.counts.holes();
                for &member in &region.members {
                    self.labels[member as usize] = UNLABELLED;
                }
                unlabelled.extend(region.members);
            }
        }
        for &sensor in flips {
            self.labels[sensor as usize] = if self.is_on(sensor) { OFF } else { UNLABELLED };
        }
        for &sensor in unlabelled.iter().chain(flips) {
            if self.labels[sensor as usize] == UNLABELLED {
                self.flood(mesh, sensor);
            }
        }
    }

    fn flood(&mut self, mesh: &Mesh, start: SensorId) {
        let label = self.free.pop().unwrap_or_else(|| {
            self.regions.push(TrueRegion::default());
            self.regions.len() as Label - 1
        });
        let mut members = vec![start];
        let mut counts = Counts::default();
        let mut higher = Vec::new();
        self.labels[start as usize] = label;
        while let Some(&sensor) = members.get(counts.n as usize) {
            higher.clear();
            for &neighbour in mesh.neighbours(sensor) {
                if self.labels[neighbour as usize] == UNLABELLED {
                    self.labels[neighbour as usize] = label;
                    members.push(neighbour);
                }
                if neighbour > sensor && self.is_on(neighbour) {
                    counts.f += higher.iter().filter(|&&other| mesh.linked(other, neighbour)).count() as i32;
                    higher.push(neighbour);
                }
            }
            counts += Counts::new(1, higher.len() as i32, 0);
        }
        self.holes += counts.holes();
        self.regions[label as usize] = TrueRegion { counts, members };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_has_one_hole_until_it_is_filled_or_cut() {
        let mesh = Mesh::hex(4, 4);
        let mut truth = Truth::new(&mesh);
        truth.flip(&mesh, mesh.neighbours(5));
        assert_eq!(truth.betti(), [1, 1]);
        truth.flip(&mesh, &[5]);
        assert_eq!(truth.betti(), [1, 0]);
        assert_eq!(truth.region(truth.label(5).unwrap()).counts, Counts::new(7, 12, 6));
        truth.flip(&mesh, &[4, 5, 6]);
        assert_eq!(truth.betti(), [2, 0]);
        assert_ne!(truth.label(1), truth.label(9));
    }
}
