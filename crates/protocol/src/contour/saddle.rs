//! A sensor whose ring has several components, and the walks that tell it how many regions they are in.

use super::message::Change;
use crate::history::classify_flip;
use bettinet_node::Event;
use smallvec::SmallVec;

/// Neighbours that are on, follow each other in the cyclic order, and are linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Arc {
    /// Neighbour indices. A token leaves by the first of one arc, and comes back by the last of some arc.
    first: u32,
    last: u32,
    /// The arc at which this one's token came back.
    ends_at: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Saddle {
    pub change: Change,
    ring_components: i32,
    arcs: SmallVec<[Arc; 3]>,
    /// When to cancel the walk that is still out, once the others have settled the event.
    pub cancel_slot: Option<u32>,
}

impl Saddle {
    /// `ring` has the indices of the neighbours that are on at its turn, in cyclic order.
    pub fn new(
        change: Change,
        ring_components: i32,
        ring: &[u32],
        are_linked: impl Fn(u32, u32) -> bool,
    ) -> Self {
        let at = |position: usize| ring[position % ring.len()];
        let gaps: SmallVec<[usize; 4]> =
            (0..ring.len()).filter(|&position| !are_linked(at(position), at(position + 1))).collect();
        let arcs = (0..gaps.len()).map(|gap| Arc {
            first: at(gaps[gap] + 1),
            last: at(gaps[(gap + 1) % gaps.len()]),
            ends_at: None,
        });
        Self { change, ring_components, arcs: arcs.collect(), cancel_slot: None }
    }

    /// Each arc whose token is out, with the neighbour index that it leaves by.
    pub fn open_walks(&self) -> impl Iterator<Item = (u32, usize)> {
        let open = (0..).zip(&self.arcs).filter(|(_, arc)| arc.ends_at.is_none());
        open.map(|(number, arc)| (number, arc.first as usize))
    }

    /// All walks but one give the last, since no two end at the same arc.
    pub fn is_settled(&self) -> bool {
        self.open_walks().count() <= 1
    }

    pub fn close_walk(&mut self, arc: u32, from_index: usize) {
        let ends_at = self.arcs.iter().position(|arc| arc.last as usize == from_index);
        if let Some(arc) = self.arcs.get_mut(arc as usize) {
            arc.ends_at = ends_at.map(|number| number as u32);
        }
    }

    /// Each cycle of the walks' permutation is one region. The open walk closes a cycle of its own.
    pub fn event(&self) -> Event {
        let mut regions = self.open_walks().count() as i32;
        for start in 0..self.arcs.len() as u32 {
            let next = |&arc: &u32| self.arcs[arc as usize].ends_at;
            let mut later = core::iter::successors(next(&start), next).take(self.arcs.len());
            let is_lowest_of_cycle = later.find(|&arc| arc <= start) == Some(start);
            regions += i32::from(is_lowest_of_cycle);
        }
        classify_flip(self.change.flip().after, self.ring_components, false, self.ring_components - regions)
    }
}
