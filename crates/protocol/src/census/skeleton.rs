//! The skeleton: the links that a wave runs over, and a sensor's share of its region's numbers.

use super::summary::Part;
use crate::{
    history::{Flip, TickEnd, Turn},
    neighbourhood::Neighbourhood,
    triangles::own_share,
};
use bettinet_node::SensorId;
use smallvec::SmallVec;

/// When a sensor or a link is there, as each end of the tick grows. A link comes with the later of its sensors.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Levels {
    before: u64,
    after: u64,
}

impl Levels {
    const NEVER: Self = Self { before: u64::MAX, after: u64::MAX };

    fn of(id: SensorId, flip: Flip) -> Self {
        if !flip.takes_part() {
            return Self::NEVER;
        }
        Self { before: flip.level(id, TickEnd::Before), after: flip.level(id, TickEnd::After) }
    }

    fn later(self, other: Self) -> Self {
        Self { before: self.before.max(other.before), after: self.after.max(other.after) }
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
    /// The neighbour indices of the sensor's skeleton links. Both ends of a link decide alike.
    ///
    /// A link is left out when the two other sides of a triangle are there whenever it is and come before it
    /// in one total order: by levels, then by higher id, then by lower id. That never disconnects anything, and
    /// leaves nearly a tree.
    #[inline]
    pub(super) fn skeleton(&self) -> impl Iterator<Item = usize> {
        let own = Levels::of(self.id, self.flip);
        let levels = |index: usize| Levels::of(self.ids[index], self.neighbours[index].flip);
        (0..self.ids.len()).filter(move |&index| {
            if !self.flip.takes_part() || !self.neighbours[index].flip.takes_part() {
                return false;
            }
            let other = levels(index);
            let link = own.later(other);
            !self.neighbours[index].common.indices().any(|third_index| {
                let third = levels(third_index);
                let third_id = self.ids[third_index];
                // Two links that share a sensor compare by the ids of their other ends.
                link.later(third) == link
                    && (third_id < self.ids[index] || own.later(third) != link)
                    && (third_id < self.id || other.later(third) != link)
            })
        })
    }

    /// A link as both of its ends name it.
    pub(super) fn port(&self, neighbour_index: usize) -> [SensorId; 2] {
        let neighbour = self.ids[neighbour_index];
        [self.id.min(neighbour), self.id.max(neighbour)]
    }

    /// Whether [`Self::half_edges`] would find all of these links joined, at both ends of the tick.
    pub(super) fn has_only_joined_links(&self, indices: impl Iterator<Item = usize>) -> bool {
        let Some(end) = self.flip.absent_from() else { return true };
        indices.filter(|&neighbour_index| self.is_earlier(neighbour_index, end)).count() < 2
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

    /// The sensor's share of its new region, if it is on.
    pub(super) fn own_part(&self, predecessor: Option<u32>) -> Option<Part> {
        if !self.flip.after {
            return None;
        }
        let counts = own_share(
            self.id,
            self.ids,
            |neighbour_index| self.neighbours[neighbour_index].common,
            |neighbour_index| self.neighbours[neighbour_index].flip.after,
        );
        Some(Part { counts, lowest_sensor: self.id, predecessor })
    }
}
