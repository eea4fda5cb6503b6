//! The skeleton: the links that a wave runs over, and a sensor's share of its region's numbers.

use crate::{
    history::{Flip, TickEnd, Turn},
    neighbourhood::Neighbourhood,
    triangles::own_share,
};
use bettinet_topology::{Counts, SensorId};
use smallvec::SmallVec;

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

impl Neighbourhood<'_> {
    /// Whether the link to this neighbour is in the skeleton. Both ends decide alike.
    ///
    /// A link is left out when the two other sides of a triangle are there whenever it is and come
    /// before it in one total order. That never disconnects anything, and leaves nearly a tree.
    pub(super) fn in_skeleton(&self, neighbour_index: usize) -> bool {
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

    /// The role of the sensor's half of each of these skeleton links.
    pub(super) fn half_edges(
        &self,
        end: TickEnd,
        indices: impl Iterator<Item = usize>,
    ) -> SmallVec<[HalfEdge; 6]> {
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

    pub(super) fn share(&self) -> Counts {
        let neighbours = self.neighbours;
        own_share(
            self.id,
            self.ids,
            |neighbour_index| neighbours[neighbour_index].common,
            |neighbour_index| neighbours[neighbour_index].flip.after,
        )
    }
}
