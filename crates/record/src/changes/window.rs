//! The last `--min-ticks` frames. A change of the oldest is listed if it holds in all the others.

use super::{
    ChangeKind, RegionSize,
    frame::{Frame, Indices, Region},
    tracks::{Holding, TrackId},
};
use bettinet_topology::SensorId;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{cmp::Reverse, collections::VecDeque};

/// A change, before it is put into words.
pub struct Finding {
    pub kind: ChangeKind,
    pub before: Vec<RegionSize>,
    pub after: Vec<RegionSize>,
    pub holes: Option<[i64; 2]>,
    pub sensor: Option<SensorId>,
}

#[derive(Clone, Copy)]
struct Track {
    /// In the last frame that was judged.
    size: RegionSize,
    /// As listed so far.
    holes: i64,
}

/// A frame's place in the window, and a region's place in that frame.
type Position = (usize, usize);

#[derive(Default)]
pub struct Window {
    /// Oldest first.
    pub frames: VecDeque<Frame>,
    tracks: FxHashMap<TrackId, Track>,
    created: TrackId,
    findings: Vec<Finding>,
}

impl Window {
    /// Lists the oldest frame's changes that have held, and makes the tracks follow them.
    pub fn judge_oldest(&mut self) -> Vec<Finding> {
        self.list_vanished();
        self.list_appeared();
        self.list_splits();
        self.list_merges();
        self.list_holes();
        // The smallest first, so that a track in several parts ends with the size of its largest.
        for region in self.frames[0].regions.iter().rev() {
            if let Some(track) = region.holdings.first().and_then(|it| self.tracks.get_mut(&it.track)) {
                track.size = region.size;
            }
        }
        std::mem::take(&mut self.findings)
    }

    fn list(&mut self, kind: ChangeKind, sizes: [Vec<RegionSize>; 2], sensor: Option<SensorId>) {
        let [mut before, after] = sizes;
        before.sort_by_key(|size| Reverse(size.n));
        self.findings.push(Finding { kind, before, after, holes: None, sensor });
    }

    fn region(&mut self, (age, index): Position) -> &mut Region {
        &mut self.frames[age].regions[index]
    }

    fn create(&mut self, track: Track) -> TrackId {
        self.created += 1;
        self.tracks.insert(self.created, track);
        self.created
    }

    /// For each frame, the regions that hold each track.
    fn holders(&self) -> Vec<FxHashMap<TrackId, Indices>> {
        let mut all = vec![FxHashMap::<TrackId, Indices>::default(); self.frames.len()];
        for (holders, frame) in all.iter_mut().zip(&self.frames) {
            for (index, region) in frame.regions.iter().enumerate() {
                for holding in &region.holdings {
                    holders.entry(holding.track).or_default().push(index);
                }
            }
        }
        all
    }

    /// A region of the oldest frame and those of its descendants that qualify; `None` if they die out.
    fn descendants(&self, index: usize, qualifies: impl Fn(&Region) -> bool) -> Option<Vec<Position>> {
        let mut all = vec![(0, index)];
        let mut generation = vec![index];
        for age in 1..self.frames.len() {
            let children = generation.iter().flat_map(|&it| &self.frames[age - 1].regions[it].children);
            generation = children.copied().filter(|&it| qualifies(&self.frames[age].regions[it])).collect();
            generation.sort_unstable();
            generation.dedup();
            all.extend(generation.iter().map(|&index| (age, index)));
        }
        (!generation.is_empty()).then_some(all)
    }

    fn list_vanished(&mut self) {
        let mut frames_without: FxHashMap<TrackId, usize> = FxHashMap::default();
        for (holding, _) in self.frames.iter().flat_map(|frame| &frame.missing) {
            *frames_without.entry(holding.track).or_default() += 1;
        }
        let length = self.frames.len();
        let mut gone = Vec::from_iter(self.frames[0].missing.iter().map(|(it, middle)| (it.track, *middle)));
        gone.retain(|(track, _)| frames_without[track] == length);
        for (track, middle) in gone {
            if let Some(track) = self.tracks.remove(&track) {
                self.list(ChangeKind::Vanished, [vec![track.size], Vec::new()], middle);
            }
        }
        for frame in &mut self.frames {
            frame.missing.retain(|(holding, _)| self.tracks.contains_key(&holding.track));
        }
    }

    /// A new region that soon joins a listed one was only that one's growth.
    fn list_appeared(&mut self) {
        let is_new = |region: &Region| region.holdings.is_empty();
        for index in 0..self.frames[0].regions.len() {
            let region = &self.frames[0].regions[index];
            if !is_new(region) {
                continue;
            }
            let Some(line) = self.descendants(index, is_new) else { continue };
            let size = region.size;
            self.list(ChangeKind::Appeared, [Vec::new(), vec![size]], region.start.or(region.anchor));
            let track = self.create(Track { size, holes: 0 });
            for position in line {
                self.region(position).holdings.push(Holding::new(track));
            }
        }
    }

    fn list_splits(&mut self) {
        let mut divided =
            Vec::from_iter(self.holders().swap_remove(0).into_iter().filter(|it| it.1.len() > 1));
        divided.sort_unstable();
        for (track, indices) in divided {
            let parts = self.lasting_parts(track, &indices);
            if parts.len() > 1 {
                self.split(track, &parts);
            }
        }
    }

    /// Those of these regions that live on and stay apart, each followed by its descendants.
    fn lasting_parts(&self, track: TrackId, indices: &[usize]) -> Vec<Vec<Position>> {
        let mut parts: Vec<Vec<Position>> = Vec::new();
        let mut part_of: FxHashMap<Position, usize> = FxHashMap::default();
        for &index in indices {
            let Some(mut line) = self.descendants(index, |region| region.holds(track)) else { continue };
            let part = line.iter().find_map(|position| part_of.get(position).copied()).unwrap_or(parts.len());
            line.retain(|position| !part_of.contains_key(position));
            part_of.extend(line.iter().map(|&position| (position, part)));
            match parts.get_mut(part) {
                Some(rejoined) => rejoined.extend(line),
                None => parts.push(line),
            }
        }
        parts
    }

    /// The largest part keeps the track. Holes go where there are some, so that a split alone makes none.
    fn split(&mut self, track: TrackId, parts: &[Vec<Position>]) {
        let whole = self.tracks[&track];
        let mut holes_left = whole.holes;
        for part in parts[1..].iter().rev() {
            let holes = self.region(part[0]).holes.unwrap_or(0).min(holes_left);
            holes_left -= holes;
            let own_track = self.create(Track { holes, ..whole });
            for &position in part {
                for holding in self.region(position).holdings.iter_mut().filter(|it| it.track == track) {
                    holding.track = own_track;
                }
            }
        }
        self.tracks.insert(track, Track { holes: holes_left, ..whole });
        let after = parts.iter().map(|part| self.region(part[0]).size).collect();
        let second = self.region(parts[1][0]);
        let sensor = second.parting.or(second.anchor);
        self.list(ChangeKind::Split, [vec![whole.size], after], sensor);
    }

    fn list_merges(&mut self) {
        let holders = self.holders();
        for index in 0..self.frames[0].regions.len() {
            let region = &self.frames[0].regions[index];
            if region.holdings.len() < 2 {
                continue;
            }
            // Tracks stay together if the same region has the largest part of each, in every frame.
            let mut by_path: Vec<(Vec<usize>, TrackId)> = Vec::new();
            for &Holding { track, .. } in &region.holdings {
                let path: Option<Vec<_>> = holders.iter().map(|it| Some(it.get(&track)?[0])).collect();
                by_path.extend(path.filter(|path| path[0] == index).map(|path| (path, track)));
            }
            by_path.sort_by(|a, b| a.0.cmp(&b.0));
            for group in by_path.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
                self.merge(index, &Vec::from_iter(group.iter().map(|it| it.1)), &holders);
            }
        }
    }

    fn merge(&mut self, index: usize, ids: &[TrackId], holders: &[FxHashMap<TrackId, Indices>]) {
        let tracks = Vec::from_iter(ids.iter().filter_map(|id| self.tracks.remove(id)));
        let region = self.region((0, index));
        let size = region.size;
        let sensor = region.start.or(region.anchor);
        self.list(ChangeKind::Merged, [tracks.iter().map(|it| it.size).collect(), vec![size]], sensor);
        self.tracks.insert(ids[0], Track { size, holes: tracks.iter().map(|it| it.holes).sum() });

        let merged: FxHashSet<TrackId> = ids.iter().copied().collect();
        for (age, holders) in holders.iter().enumerate() {
            let indices: FxHashSet<usize> = ids.iter().flat_map(|id| &holders[id]).copied().collect();
            for index in indices {
                let mut is_first = true;
                self.region((age, index)).holdings.retain_mut(|holding| {
                    if !merged.contains(&holding.track) {
                        return true;
                    }
                    holding.track = ids[0];
                    std::mem::take(&mut is_first)
                });
            }
        }
    }

    fn list_holes(&mut self) {
        let counts = Vec::from_iter(self.frames.iter().map(|frame| self.holes_by_track(frame)));
        for region in &self.frames[0].regions {
            let Some(id) = region.holdings.first().map(|holding| holding.track) else { continue };
            let Some(track) = self.tracks.get_mut(&id) else { continue };
            let series: Option<SmallVec<[i64; 4]>> = counts.iter().map(|it| it.get(&id).copied()).collect();
            let Some(series) = series else { continue };
            let fewest = series.iter().copied().fold(i64::MAX, i64::min);
            let most = series.iter().copied().fold(i64::MIN, i64::max);
            let holes = [track.holes, track.holes.clamp(fewest, most)];
            track.holes = holes[1];
            let (kind, sensor) = match holes[1] - holes[0] {
                0 => continue,
                1.. => (ChangeKind::HoleAppeared, region.hole_made),
                _ => (ChangeKind::HoleVanished, region.hole_closed),
            };
            let sensor = sensor.or(region.anchor);
            let after = vec![region.size];
            self.findings.push(Finding { kind, before: Vec::new(), after, holes: Some(holes), sensor });
        }
    }

    /// In a region with several tracks, the others keep the holes that they had and the first gets the rest.
    fn holes_by_track(&self, frame: &Frame) -> FxHashMap<TrackId, i64> {
        let mut counts = FxHashMap::default();
        for region in &frame.regions {
            let Some((holes, (first, others))) = region.holes.zip(region.holdings.split_first()) else {
                continue;
            };
            let of_others: i64 = others.iter().filter_map(|it| Some(self.tracks.get(&it.track)?.holes)).sum();
            *counts.entry(first.track).or_default() += (holes - of_others).max(0);
        }
        counts
    }
}
