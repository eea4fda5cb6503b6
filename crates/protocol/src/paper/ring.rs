//! The neighbour ring, and what a query has found out about it.

use super::message::Purpose;
use crate::triangles::CommonNeighbours;
use alloc::vec::Vec;
use bettinet_node::{Counts, Held, SensorId};

/// What a sensor has learnt of one neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Neighbour {
    /// `None` until its list has come.
    pub common: Option<CommonNeighbours>,
    /// Its reading: always current with `notify`, otherwise as of the last ring query.
    pub on: bool,
}

/// One entry of the neighbour ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RingEntry {
    pub neighbour_index: u32,
    /// False at the end of a path, as on the boundary.
    pub touches_next: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct RingQuery {
    pub purpose: Purpose,
    /// The neighbour ring, by position; `None` where still unknown.
    pub readings: Vec<Option<bool>>,
    /// Each ring component's representative and its data.
    pub components: Vec<(SensorId, Held)>,
    pub add_back: Counts,
    /// The position that was asked last, and what has come back from its component.
    pub asked: usize,
    pub report: Option<Held>,
    pub chain_ends: u8,
}

impl RingQuery {
    fn step(ring: &[RingEntry], position: usize, forward: bool) -> Option<usize> {
        let other = if forward { position + 1 } else { position + ring.len() - 1 } % ring.len();
        ring[if forward { position } else { other }].touches_next.then_some(other)
    }

    /// All entries from the representative to the chain's last are on.
    pub fn mark_chain(&mut self, ring: &[RingEntry], last: usize, previous: Option<usize>) {
        let forward = previous.is_some() && Self::step(ring, last, false) == previous;
        let mut position = Some(last);
        while let Some(at) = position.filter(|&at| at != self.asked) {
            self.readings[at] = Some(true);
            position = Self::step(ring, at, !forward);
        }
    }

    /// The entries just beyond a component refused the token, so nobody need ask them.
    pub fn close_component(&mut self, ring: &[RingEntry]) {
        self.readings[self.asked] = Some(true);
        for forward in [true, false] {
            let onward =
                core::iter::successors(Some(self.asked), |&position| Self::step(ring, position, forward));
            if let Some(beyond) =
                onward.take(ring.len()).find(|&position| self.readings[position] != Some(true))
            {
                self.readings[beyond] = Some(false);
            }
        }
    }
}
