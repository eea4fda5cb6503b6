//! What one sensor can work out from its own and its neighbours' announcements.

use crate::{
    history::{Flip, TickEnd},
    triangles::CommonNeighbours,
};
use alloc::vec::Vec;
use bettinet_node::{Moment, SensorId};
use smallvec::{SmallVec, smallvec};

/// What a sensor knows of one neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Neighbour {
    pub common: CommonNeighbours,
    /// Fixed for the tick once the sensor has acted on it.
    pub flip: Flip,
    /// The newest reading heard, which the next tick starts from.
    pub latest: bool,
    /// When `latest` was sent, since retries can deliver an older reading after a newer one.
    pub version: u32,
}

/// In the order of the sensor's neighbour list. Six lie inside the sensor's own memory, which saves a cache miss.
pub(crate) type Neighbours = SmallVec<[Neighbour; 6]>;

/// Neighbours of which nothing is known yet.
pub(crate) fn unknown_neighbours(count: usize) -> Neighbours {
    smallvec![Neighbour::default(); count]
}

impl Neighbour {
    /// Keeps the newest reading. Within a tick an announcement is newer than a hello sent on booting.
    pub fn update_reading(&mut self, on: bool, sent: Moment, announced: bool) {
        let version = sent.tick << 1 | u32::from(announced);
        if version >= self.version {
            self.latest = on;
            self.version = version;
        }
    }

    /// A lost neighbour counts as off from the next tick.
    pub fn forget_reading(&mut self) {
        self.latest = false;
        self.version = 0;
    }
}

/// Takes each neighbour as steady until it announces a flip, and returns the sensor's own flip.
pub(crate) fn begin_tick(neighbours: &mut [Neighbour], last: Flip, on: bool) -> Flip {
    for neighbour in neighbours.iter_mut() {
        neighbour.flip = Flip::steady(neighbour.latest);
    }
    let rank = neighbours.iter().filter(|neighbour| neighbour.latest).count().min(255) as u8;
    Flip { before: last.after, after: on, rank }
}

/// The neighbours in the order that their triangles give, each with its newest reading.
pub(crate) fn ring_order(ids: &[SensorId], neighbours: &[Neighbour]) -> Vec<(SensorId, bool)> {
    let common = |neighbour_index: usize| neighbours[neighbour_index].common.indices();
    let mut order: Vec<usize> = Vec::new();
    let indices = || 0..neighbours.len();
    for start in indices().filter(|&neighbour_index| common(neighbour_index).count() < 2).chain(indices()) {
        let mut next = Some(start).filter(|start| !order.contains(start));
        while let Some(neighbour_index) = next {
            order.push(neighbour_index);
            next = common(neighbour_index).find(|other| !order.contains(other));
        }
    }
    order
        .into_iter()
        .map(|neighbour_index| (ids[neighbour_index], neighbours[neighbour_index].latest))
        .collect()
}

/// The neighbours that are on when a flipped sensor takes its turn, by ring component.
pub(crate) struct EarlierRing {
    pub component_of: SmallVec<[Option<u32>; 8]>,
    pub components: i32,
    pub is_full: bool,
}

/// A sensor and its neighbours, with their flips in this tick.
pub(crate) struct Neighbourhood<'a> {
    pub id: SensorId,
    pub flip: Flip,
    pub ids: &'a [SensorId],
    pub neighbours: &'a [Neighbour],
}

impl Neighbourhood<'_> {
    /// Whether this neighbour is on when the sensor takes its turn.
    #[inline]
    pub fn is_earlier(&self, neighbour_index: usize, end: TickEnd) -> bool {
        let flip = self.neighbours[neighbour_index].flip;
        flip.takes_part() && flip.level(self.ids[neighbour_index], end) < self.flip.level(self.id, end)
    }

    pub fn earlier_ring(&self, end: TickEnd) -> EarlierRing {
        let earlier: SmallVec<[bool; 8]> =
            (0..self.ids.len()).map(|index| self.is_earlier(index, end)).collect();
        let earlier = &earlier[..];
        let is_earlier = |neighbour_index: usize| earlier[neighbour_index];
        let mut component_of: SmallVec<[Option<u32>; 8]> = smallvec![None; self.ids.len()];
        let mut components = 0;
        let mut has_end = false;
        for start in (0..self.ids.len()).filter(|&neighbour_index| is_earlier(neighbour_index)) {
            if component_of[start].is_some() {
                continue;
            }
            let mut stack: SmallVec<[usize; 4]> = smallvec![start];
            while let Some(neighbour_index) = stack.pop() {
                component_of[neighbour_index] = Some(components);
                let common =
                    || self.neighbours[neighbour_index].common.indices().filter(|&other| is_earlier(other));
                has_end |= common().count() < 2;
                stack.extend(common().filter(|&other| component_of[other].is_none()));
            }
            components += 1;
        }
        EarlierRing { component_of, components: components as i32, is_full: components > 0 && !has_end }
    }
}
