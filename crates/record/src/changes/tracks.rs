//! Carries the listed regions from one frame to the next.
//!
//! A *track* is a region as the listed changes have left it. Until a change is listed, one region may hold
//! several tracks (they merged), several regions one (it split), a region none (it appeared), or no region a
//! track (it vanished). To notice that such a change is undone, a track remembers where it last was.

use super::frame::{Frame, Ground, Region};
use crate::components::{End, Label};
use bettinet_topology::SensorId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::{cmp::Reverse, sync::Arc};

pub type TrackId = u64;

#[derive(Clone)]
pub struct Holding {
    pub track: TrackId,
    /// Its sensors just before it merged or vanished.
    footprint: Option<Arc<[SensorId]>>,
}

impl Holding {
    pub fn new(track: TrackId) -> Self {
        Self { track, footprint: None }
    }

    fn sensors(&self) -> &[SensorId] {
        self.footprint.as_deref().unwrap_or_default()
    }

    /// The region that has most of its footprint now, if any has some.
    fn found_in(&self, indices: &FxHashMap<Label, usize>, ground: Ground) -> Option<usize> {
        let mut overlaps: FxHashMap<usize, usize> = FxHashMap::default();
        let labels = self.sensors().iter().filter_map(|&sensor| ground.components.label(End::After, sensor));
        for &index in labels.filter_map(|label| indices.get(&label)) {
            *overlaps.entry(index).or_default() += 1;
        }
        overlaps.into_iter().max_by_key(|&(index, overlap)| (overlap, Reverse(index))).map(|(index, _)| index)
    }
}

impl Region {
    pub fn holds(&self, track: TrackId) -> bool {
        self.holdings.iter().any(|holding| holding.track == track)
    }

    fn take(&mut self, holding: &Holding) {
        if !self.holds(holding.track) {
            self.holdings.push(holding.clone());
        }
    }

    /// Gives its first track all the sensors that are not known to be another's.
    fn note_footprint(&mut self, members: &[SensorId]) {
        let Some((first, others)) = self.holdings.split_first_mut() else { return };
        let taken: FxHashSet<SensorId> = others.iter().flat_map(Holding::sensors).copied().collect();
        first.footprint = Some(members.iter().copied().filter(|sensor| !taken.contains(sensor)).collect());
    }
}

/// Without `may_be_undone`, changes are listed at once and no footprint is needed.
pub fn carry(last: &mut Frame, next: &mut Frame, may_be_undone: bool, ground: Ground) {
    let indices = next.indices_by_label();
    let mut missing = Vec::new();
    let mut returned = Vec::new();
    for (holding, middle) in &last.missing {
        match holding.found_in(&indices, ground) {
            Some(index) => returned.push((index, holding.clone())),
            None => missing.push((holding.clone(), *middle)),
        }
    }
    let mut arrivals = vec![0; next.regions.len()];
    let tracked = last.regions.iter().filter(|region| !region.holdings.is_empty());
    for index in tracked.flat_map(|it| it.children.iter().copied()).chain(returned.iter().map(|it| it.0)) {
        arrivals[index] += 1;
    }

    for parent in last.regions.iter_mut().filter(|region| !region.holdings.is_empty()) {
        let merges = parent.children.iter().any(|&child| arrivals[child] > 1);
        if parent.children.is_empty() {
            let members = ground.members(End::Before, parent);
            parent.note_footprint(&members);
            let middle = ground.middle(&members).or(parent.anchor);
            missing.extend(parent.holdings.iter().map(|holding| (holding.clone(), middle)));
        } else if merges && may_be_undone {
            parent.note_footprint(&ground.members(End::Before, parent));
        }
        hand_down(parent, next, &indices, ground);
    }
    for (index, holding) in returned {
        next.regions[index].take(&holding);
    }
    if !missing.is_empty() {
        // A track is not missing while any part of it lives on.
        let mut seen: FxHashSet<TrackId> =
            next.regions.iter().flat_map(|region| &region.holdings).map(|holding| holding.track).collect();
        missing.retain(|(holding, _)| seen.insert(holding.track));
    }
    next.missing = missing;
}

/// Where a region with several tracks splits, each goes back to where it came from.
fn hand_down(parent: &Region, next: &mut Frame, indices: &FxHashMap<Label, usize>, ground: Ground) {
    let Some(&largest) = parent.children.first() else { return };
    let has_choice = parent.holdings.len() > 1 && parent.children.len() > 1;
    let mut served = Vec::new();
    for holding in &parent.holdings {
        let found = if has_choice { holding.found_in(indices, ground) } else { None };
        let child = found.filter(|child| parent.children.contains(child)).unwrap_or(largest);
        next.regions[child].take(holding);
        served.extend(has_choice.then_some(child));
    }
    for &child in parent.children.iter().filter(|child| !served.contains(child)) {
        next.regions[child].take(&parent.holdings[0]);
    }
}
