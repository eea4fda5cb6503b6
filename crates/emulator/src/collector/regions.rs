//! Checks what sensors hold against the true regions.

use super::{holdings::Holdings, problems::Problems};
use bettinet_node::RegionId;
use bettinet_record::RegionRecord;
use bettinet_topology::{Label, SensorId, Truth};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The true regions of these sensors, each once.
pub fn labels_of(truth: &Truth, sensors: impl Iterator<Item = SensorId>) -> Vec<Label> {
    let mut labels = Vec::new();
    for label in sensors.filter_map(|sensor| truth.label(sensor)) {
        if labels.last() != Some(&label) {
            labels.push(label);
        }
    }
    labels.sort_unstable();
    labels.dedup();
    labels
}

pub struct RegionCheck<'a, 'b> {
    pub truth: &'a Truth,
    pub holdings: &'a mut Holdings,
    pub problems: &'a mut Problems<'b>,
    pub checks_numbers: bool,
    pub tick: u32,
}

impl RegionCheck<'_, '_> {
    /// Checks these sensors and every sensor of their regions. Any other region is as it was when it
    /// was last found right. Returns the sensors to look at again in the next tick.
    pub fn run(mut self, suspects: &[SensorId]) -> Vec<SensorId> {
        let mut wrong = Vec::new();
        for label in labels_of(self.truth, suspects.iter().copied()) {
            if !self.is_region_right(label) {
                wrong.extend(&self.truth.region(label).members);
            }
        }
        let mut strays: Vec<_> = suspects.iter().filter(|&&sensor| !self.truth.is_on(sensor)).collect();
        strays.retain(|&&sensor| self.holdings.of(sensor).is_some());
        strays.sort_unstable();
        strays.dedup();
        for (&sensor, held) in
            strays.into_iter().filter_map(|sensor| Some((sensor, self.holdings.of(*sensor)?)))
        {
            self.problems.at(sensor, format_args!("holds {held}, but it is off"));
            wrong.push(sensor);
        }
        wrong
    }

    fn is_region_right(&mut self, label: Label) -> bool {
        let region = self.truth.region(label);
        let counts = region.counts;
        let first = region.members.iter().copied().min().unwrap_or_default();
        let agreed = self.holdings.of(first);
        let mut is_right = true;
        for &sensor in &region.members {
            let held = self.holdings.of(sensor);
            if let Some(held) = held.filter(|_| sensor == first || held != agreed) {
                self.holdings.anchor(held, sensor, self.tick);
            }
            match (held, agreed) {
                (None, _) => {
                    self.problems.at(sensor, format_args!("holds nothing, but it is in a region of {counts}"))
                }
                (Some(held), _) if self.checks_numbers && held.counts != Some(counts) => {
                    self.problems.at(sensor, format_args!("holds {held}, but its region is {counts}"));
                }
                (Some(held), Some(agreed)) if held != agreed => self.problems.at(
                    sensor,
                    format_args!("holds {held}, but the lowest sensor of its region holds {agreed}"),
                ),
                _ => continue,
            }
            is_right = false;
        }
        if let Some(held) = agreed.filter(|&held| is_right && self.holdings.holders(held) != counts.n as u32)
        {
            let holders = self.holdings.holders(held);
            self.problems.at(
                first,
                format_args!("holds {held} like {holders} sensors in all, but its region has {}", counts.n),
            );
            return false;
        }
        is_right
    }
}

/// `regions` is sorted by id.
pub fn check_ids_are_unique(regions: &[RegionRecord], problems: &mut Problems) {
    for same in regions.chunk_by(|a, b| a.id == b.id).filter(|same| same.len() > 1) {
        problems.add(format_args!(
            "region id {} is held with {} different sets of numbers",
            same[0].id,
            same.len()
        ));
    }
}

/// Each region claims the id of its largest parent, and a largest claimant must have it.
pub fn check_inheritance(
    regions: &[RegionRecord],
    old_sizes: &FxHashMap<RegionId, i32>,
    problems: &mut Problems,
) {
    let mut best: FxHashMap<RegionId, (i32, bool, RegionId)> = FxHashMap::default();
    for region in regions {
        let claimed = region.parents.iter().max_by_key(|&id| (old_sizes.get(id), Reverse(id)));
        if old_sizes.contains_key(&region.id) && claimed != Some(&region.id) {
            problems.add(format_args!("region {} has an old id that is not its largest parent's", region.id));
        }
        if let Some(&claimed) = claimed {
            let claim = (region.n, region.id == claimed, region.id);
            best.entry(claimed).and_modify(|best| *best = claim.max(*best)).or_insert(claim);
        }
    }
    for (claimed, (_, _, successor)) in best.into_iter().filter(|(_, (_, has_it, _))| !has_it) {
        problems.add(format_args!(
            "region {successor} is the largest successor of {claimed}, but did not keep that id"
        ));
    }
}
