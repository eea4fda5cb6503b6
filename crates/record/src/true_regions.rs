//! Regions for a protocol whose sensors hold none.

use crate::{
    RegionRecord, TickRecord,
    components::{Components, End, Label},
};
use bettinet_node::{Held, RegionId};
use bettinet_topology::{Mesh, SensorId};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Names components as `census` would: each claims the id of its largest parent, the largest claimant gets it,
/// and any other is named after its lowest sensor.
#[derive(Default)]
pub(crate) struct RegionNames(FxHashMap<Label, (RegionId, i32)>);

impl RegionNames {
    /// Call it after each tick of `components`. Returns the regions by id, each with any one of its sensors.
    pub fn advance(&mut self, mesh: &Mesh, components: &Components, tick: u32) -> Vec<RegionRecord> {
        let old = std::mem::take(&mut self.0);
        let parents = |label| components.get(label).parents.iter().filter_map(|parent| old.get(parent));
        let size = |label| components.get(label).counts.n;
        let lowest = |label| {
            let anchor = components.get(label).anchor;
            components.members(mesh, End::After, anchor).into_iter().fold(anchor, SensorId::min)
        };
        let mut heirs: FxHashMap<RegionId, Label> = FxHashMap::default();
        for (label, _) in components.iter() {
            let Some(&(id, _)) = parents(label).max_by_key(|&&(id, n)| (n, Reverse(id))) else { continue };
            let heir = heirs.entry(id).or_insert(label);
            let wins_tie = || *heir != label && size(label) == size(*heir) && lowest(label) < lowest(*heir);
            if size(label) > size(*heir) || wins_tie() {
                *heir = label;
            }
        }
        self.0.extend(heirs.into_iter().map(|(id, label)| (label, (id, size(label)))));

        let mut regions = Vec::new();
        for (label, component) in components.iter() {
            let new_name = || (RegionId::new(lowest(label), tick), size(label));
            let (id, n) = *self.0.entry(label).or_insert_with(new_name);
            let mut parents = Vec::from_iter(parents(label).map(|&(id, _)| id));
            parents.sort_unstable();
            parents.dedup();
            let held = Held { region: id, counts: Some(component.counts) };
            regions.push(RegionRecord::new(held, n as u32, parents, Some(component.anchor)));
        }
        regions.sort_unstable_by_key(|region| region.id);
        regions
    }
}

/// Follows the regions of the sampled field.
pub struct TrueRegions {
    components: Components,
    names: RegionNames,
}

impl TrueRegions {
    pub fn new(mesh: &Mesh) -> Self {
        Self { components: Components::new(mesh, true), names: RegionNames::default() }
    }

    /// The region that the sensor was in after the latest tick.
    pub fn id_of(&self, sensor: SensorId) -> Option<RegionId> {
        let label = self.components.label(End::After, sensor)?;
        self.names.0.get(&label).map(|&(id, _)| id)
    }

    /// Takes the next tick, and returns its regions by id.
    pub fn advance(&mut self, mesh: &Mesh, tick: &TickRecord) -> Vec<RegionRecord> {
        let mut flips = [&tick.turned_on[..], &tick.turned_off].concat();
        flips.sort_unstable();
        flips.dedup();
        self.components.flip(mesh, &flips, &|_| 0.0);
        self.names.advance(mesh, &self.components, tick.tick)
    }
}
