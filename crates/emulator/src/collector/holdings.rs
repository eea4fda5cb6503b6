//! The network's own picture, built from nothing but what its sensors report.

use bettinet_node::{Held, RegionId};
use bettinet_record::{RegionRecord, SensorRow};
use bettinet_topology::SensorId;
use rustc_hash::FxHashMap;

/// The sensors that hold one and the same value.
#[derive(Default)]
struct Holders {
    count: u32,
    /// How many came to it in this tick, and from which ids.
    newcomers: u32,
    parents: Vec<RegionId>,
    /// The lowest holder, and the tick in which that was found.
    anchor: Option<(SensorId, u32)>,
}

pub struct Holdings {
    held: Vec<Option<Held>>,
    groups: FxHashMap<Held, Holders>,
}

impl Holdings {
    pub fn new(sensors: usize) -> Self {
        Self { held: vec![None; sensors], groups: FxHashMap::default() }
    }

    pub fn of(&self, sensor: SensorId) -> Option<Held> {
        self.held[sensor as usize]
    }

    pub fn holders(&self, held: Held) -> u32 {
        self.groups.get(&held).map_or(0, |holders| holders.count)
    }

    /// Takes the tick's reports, and returns the sensors whose value changed.
    pub fn update(&mut self, reports: &[(SensorId, Option<Held>)]) -> Vec<SensorId> {
        let mut changed = Vec::new();
        // Sensors with adjacent ids mostly make the same change, which is then looked up once.
        let mut run = (None, None);
        let mut run_length = 0;
        for &(sensor, new) in reports {
            let old = std::mem::replace(&mut self.held[sensor as usize], new);
            if old == new {
                continue;
            }
            changed.push(sensor);
            if run != (old, new) {
                self.move_holders(run, run_length);
                run = (old, new);
                run_length = 0;
            }
            run_length += 1;
        }
        self.move_holders(run, run_length);
        changed
    }

    fn move_holders(&mut self, (old, new): (Option<Held>, Option<Held>), sensors: u32) {
        if let Some(holders) = old.and_then(|old| self.groups.get_mut(&old)) {
            holders.count -= sensors;
        }
        let Some(new) = new else { return };
        let holders = self.groups.entry(new).or_default();
        holders.count += sensors;
        holders.newcomers += sensors;
        if let Some(old) = old
            && holders.parents.last() != Some(&old.region)
        {
            holders.parents.push(old.region);
        }
    }

    /// Gives viewers a place for the value: its lowest holder.
    pub fn anchor(&mut self, held: Held, sensor: SensorId, tick: u32) {
        if let Some(holders) = self.groups.get_mut(&held)
            && holders.anchor.is_none_or(|(lowest, found)| found < tick || sensor < lowest)
        {
            holders.anchor = Some((sensor, tick));
        }
    }

    /// Ends the tick. Sensors that disagree on a region's numbers show as regions with one id.
    pub fn take_regions(&mut self) -> Vec<RegionRecord> {
        self.groups.retain(|_, holders| holders.count > 0);
        let regions = self.groups.iter_mut().map(|(held, holders)| {
            let mut parents = std::mem::take(&mut holders.parents);
            if holders.count > std::mem::take(&mut holders.newcomers) {
                parents.push(held.region);
            }
            parents.sort_unstable();
            parents.dedup();
            RegionRecord::new(*held, holders.count, parents, holders.anchor.map(|(sensor, _)| sensor))
        });
        let mut regions: Vec<_> = regions.collect();
        regions.sort_unstable_by_key(|region| (region.id, region.n, region.m, region.f));
        regions
    }

    pub fn snapshot(&self) -> Vec<SensorRow> {
        let rows = (0..).zip(&self.held).filter_map(|(sensor, held)| {
            let Held { region, counts } = (*held)?;
            Some(SensorRow(sensor, region, counts.map(|c| c.n), counts.map(|c| c.m), counts.map(|c| c.f)))
        });
        rows.collect()
    }
}
