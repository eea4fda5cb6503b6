//! Regions for the views of a protocol whose sensors hold none.

use crate::{RegionRecord, TickRecord};
use bettinet_protocol::{Held, RegionId};
use bettinet_topology::{Label, Mesh, SensorId, Truth};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Follows the regions of the sampled field, and names them as `census` would: each claims the id of its
/// largest parent, the largest claimant gets it, and any other is named after its lowest sensor.
pub struct TrueRegions {
    truth: Truth,
    ids: Vec<Option<RegionId>>,
    sizes: FxHashMap<RegionId, i32>,
}

impl TrueRegions {
    pub fn new(mesh: &Mesh) -> Self {
        Self { truth: Truth::new(mesh), ids: vec![None; mesh.len()], sizes: FxHashMap::default() }
    }

    /// The region that the sensor was in after the latest tick.
    pub fn id_of(&self, sensor: SensorId) -> Option<RegionId> {
        self.ids[sensor as usize]
    }

    /// Takes the next tick, and returns its regions by id.
    pub fn advance(&mut self, mesh: &Mesh, tick: &TickRecord) -> Vec<RegionRecord> {
        let mut flips = [&tick.turned_on[..], &tick.turned_off].concat();
        flips.sort_unstable();
        flips.dedup();
        self.truth.flip(mesh, &flips);

        let mut lowest_sensors: FxHashMap<Label, SensorId> = FxHashMap::default();
        for sensor in mesh.sensors() {
            match self.truth.label(sensor) {
                Some(label) => _ = lowest_sensors.entry(label).or_insert(sensor),
                None => self.ids[sensor as usize] = None,
            }
        }
        let mut by_size = Vec::from_iter(lowest_sensors);
        by_size.sort_unstable_by_key(|&(label, lowest)| (Reverse(self.truth.region(label).counts.n), lowest));

        let old_sizes = std::mem::take(&mut self.sizes);
        let mut regions = Vec::new();
        for (label, lowest) in by_size {
            let region = self.truth.region(label);
            let mut parents: Vec<RegionId> = region.members.iter().filter_map(|&it| self.id_of(it)).collect();
            parents.sort_unstable();
            parents.dedup();
            let largest = parents.iter().copied().max_by_key(|id| (old_sizes.get(id), Reverse(*id)));
            let inherited = largest.filter(|id| !self.sizes.contains_key(id));
            let id = inherited.unwrap_or(RegionId::new(lowest, tick.tick));
            self.sizes.insert(id, region.counts.n);
            for &member in &region.members {
                self.ids[member as usize] = Some(id);
            }
            let held = Held { region: id, counts: Some(region.counts) };
            regions.push(RegionRecord::new(held, region.members.len() as u32, parents, Some(lowest)));
        }
        regions.sort_unstable_by_key(|region| region.id);
        regions
    }
}
