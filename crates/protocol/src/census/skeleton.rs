//! What one sensor can work out from its own and its neighbours' flips.

use crate::triangles::{CommonNeighbours, own_share};
use bettinet_topology::{Counts, SensorId};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

/// The tick's history adds sensors and then removes others, so the sensors that are on before or
/// after are all on at its middle. Both ends of the tick grow into that middle by additions alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TickEnd {
    Before,
    After,
}

pub(super) const ENDS: [TickEnd; 2] = [TickEnd::Before, TickEnd::After];

/// When a sensor joins, as one end grows into the middle. Sensors that are on at that end have `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Turn {
    /// 255 less the rank, so that higher ranks come first.
    inverse_rank: u8,
    sensor: SensorId,
}

/// A sensor's readings in one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Flip {
    pub before: bool,
    pub after: bool,
    /// How many of its neighbours were on before. Growing from well-surrounded sensors outward, and
    /// shrinking the other way, keeps a moving front from reading as regions that appear and merge.
    pub rank: u8,
}

impl Flip {
    pub fn steady(on: bool) -> Self {
        Self { before: on, after: on, rank: 0 }
    }

    pub fn takes_part(self) -> bool {
        self.before || self.after
    }

    /// The end at which a flipped sensor is off.
    pub fn absent_from(self) -> Option<TickEnd> {
        (self.before != self.after).then_some(if self.after { TickEnd::Before } else { TickEnd::After })
    }

    pub fn turn(self, id: SensorId, end: TickEnd) -> Option<Turn> {
        (self.absent_from() == Some(end)).then_some(Turn { inverse_rank: u8::MAX - self.rank, sensor: id })
    }

    /// The turn as one number, which compares faster; 0 if there is none.
    fn level(self, id: SensorId, end: TickEnd) -> u64 {
        self.turn(id, end)
            .map_or(0, |turn| 1 << 40 | u64::from(turn.inverse_rank) << 32 | u64::from(turn.sensor))
    }

    /// The position in the tick's history: additions by turn, then removals by turn in reverse.
    pub fn order(self, id: SensorId) -> u64 {
        if self.after { self.level(id, TickEnd::Before) } else { u64::MAX - self.level(id, TickEnd::After) }
    }
}

/// A vertex or an edge of a triangle: when it is there at either end, then ids to break ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Simplex {
    before: u64,
    after: u64,
    higher_id: SensorId,
    lower_id: SensorId,
}

impl Simplex {
    fn vertex(id: SensorId, flip: Flip) -> Self {
        Self {
            before: flip.level(id, TickEnd::Before),
            after: flip.level(id, TickEnd::After),
            higher_id: id,
            lower_id: id,
        }
    }

    fn edge(self, other: Self) -> Self {
        Self {
            before: self.before.max(other.before),
            after: self.after.max(other.after),
            higher_id: self.higher_id.max(other.higher_id),
            lower_id: self.lower_id.min(other.lower_id),
        }
    }
}

/// What a sensor knows of one neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Neighbour {
    pub common: CommonNeighbours,
    /// Fixed for the tick once the sensor has joined a wave.
    pub flip: Flip,
    /// The newest reading heard, which the next tick starts from.
    pub latest: bool,
    /// When `latest` was sent, since retries can deliver an older reading after a newer one.
    pub version: u32,
}

/// What a sensor's half of a skeleton link does as one end grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HalfEdge {
    /// It can never be the link that closes a cycle, so it counts as there from the start.
    Joined,
    /// It joins a further ring component, which may or may not be a further region.
    Bridge(Turn),
    /// Another link already leads to the same ring component.
    Redundant,
}

/// The neighbours that are on when a flipped sensor takes its turn, by ring component.
pub(super) struct EarlierRing {
    component_of: SmallVec<[Option<u32>; 8]>,
    pub components: i32,
    pub is_full: bool,
}

/// A sensor and its neighbours, with their flips in this tick.
pub(super) struct Neighbourhood<'a> {
    pub id: SensorId,
    pub flip: Flip,
    pub ids: &'a [SensorId],
    pub neighbours: &'a [Neighbour],
}

impl Neighbourhood<'_> {
    /// Whether the link to this neighbour is in the skeleton. Both ends classify_flip alike.
    ///
    /// A link is left out when the two other sides of a triangle are there whenever it is and come
    /// before it in one total order. That never disconnects anything, and leaves nearly a tree.
    pub fn in_skeleton(&self, neighbour_index: usize) -> bool {
        let neighbour = &self.neighbours[neighbour_index];
        if !self.flip.takes_part() || !neighbour.flip.takes_part() {
            return false;
        }
        let vertex = |neighbour_index: usize| {
            Simplex::vertex(self.ids[neighbour_index], self.neighbours[neighbour_index].flip)
        };
        let own = Simplex::vertex(self.id, self.flip);
        let other = vertex(neighbour_index);
        let link = own.edge(other);
        let witnesses = neighbour.common.indices().filter(|&third| self.neighbours[third].flip.takes_part());
        !witnesses.map(vertex).any(|third| {
            let always_there = third.before <= link.before && third.after <= link.after;
            always_there && own.edge(third) < link && other.edge(third) < link
        })
    }

    pub fn earlier_ring(&self, end: TickEnd) -> EarlierRing {
        let own = self.flip.level(self.id, end);
        let is_earlier = |neighbour_index: usize| {
            let flip = self.neighbours[neighbour_index].flip;
            flip.takes_part() && flip.level(self.ids[neighbour_index], end) < own
        };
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

    /// The role of the sensor's half of each of these skeleton links.
    pub fn half_edges(&self, end: TickEnd, indices: impl Iterator<Item = usize>) -> SmallVec<[HalfEdge; 6]> {
        let Some(turn) = self.flip.turn(self.id, end) else {
            return indices.map(|_| HalfEdge::Joined).collect();
        };
        let ring = self.earlier_ring(end);
        let mut reached: SmallVec<[u32; 4]> = SmallVec::new();
        let mut half_edges = SmallVec::new();
        for neighbour_index in indices {
            let half_edge = match ring.component_of[neighbour_index] {
                None => HalfEdge::Joined,
                Some(component) if reached.contains(&component) => HalfEdge::Redundant,
                Some(component) => {
                    reached.push(component);
                    if reached.len() == 1 { HalfEdge::Joined } else { HalfEdge::Bridge(turn) }
                }
            };
            half_edges.push(half_edge);
        }
        half_edges
    }

    pub fn share(&self) -> Counts {
        let neighbours = self.neighbours;
        own_share(
            self.id,
            self.ids,
            |neighbour_index| neighbours[neighbour_index].common,
            |neighbour_index| neighbours[neighbour_index].flip.after,
        )
    }
}
