//! The Init state (section 4.2.1): from an unordered set of neighbours to their cyclic order.

use super::{
    message::PaperMessage,
    ring::RingEntry,
    state::{Context, Paper},
};
use crate::triangles::CommonNeighbours;
use alloc::vec::Vec;
use bettinet_node::SensorId;

impl Paper {
    pub(super) fn common(&self, neighbour_index: usize) -> CommonNeighbours {
        self.neighbours[neighbour_index].common.unwrap_or_default()
    }

    /// The neighbours that this sensor shares with `origin`.
    pub(super) fn shared_with(
        &self,
        origin: SensorId,
        context: &Context,
    ) -> smallvec::SmallVec<[SensorId; 2]> {
        let common = context
            .neighbour_index(origin)
            .map(|neighbour_index| self.common(neighbour_index))
            .unwrap_or_default();
        common.indices().map(|neighbour_index| context.neighbours()[neighbour_index]).collect()
    }

    pub(super) fn on_neighbours(&mut self, from: SensorId, list: &[SensorId], context: &mut Context) {
        let Some(neighbour_index) = context.neighbour_index(from) else { return };
        if self.neighbours[neighbour_index]
            .common
            .replace(CommonNeighbours::from_lists(context.neighbours(), list))
            .is_some()
        {
            return;
        }
        for (origin, path) in core::mem::take(&mut self.early_cycles) {
            self.on_cycle(origin, path, context);
        }
        if self.neighbours.iter().all(|neighbour| neighbour.common.is_some()) {
            self.walk_next_path(context);
        }
    }

    /// A boundary ring is one or more paths; each gets a cycle message, from one of its ends.
    fn walk_next_path(&mut self, context: &mut Context) {
        let unordered = (0..self.neighbours.len())
            .filter(|&neighbour_index| self.ring_position(neighbour_index).is_none());
        if let Some(start) =
            unordered.min_by_key(|&neighbour_index| self.common(neighbour_index).indices().count())
        {
            let cycle = PaperMessage::Cycle { origin: context.id(), path: Vec::new() };
            context.send(context.neighbours()[start], &cycle);
        }
    }

    pub(super) fn ring_position(&self, neighbour_index: usize) -> Option<usize> {
        self.ring.iter().position(|entry| entry.neighbour_index as usize == neighbour_index)
    }

    pub(super) fn on_cycle(&mut self, origin: SensorId, mut path: Vec<SensorId>, context: &mut Context) {
        if origin == context.id() {
            return self.add_path_to_ring(&path, context);
        }
        if context
            .neighbour_index(origin)
            .is_some_and(|neighbour_index| self.neighbours[neighbour_index].common.is_none())
        {
            return self.early_cycles.push((origin, path));
        }
        let next = self.shared_with(origin, context).into_iter().find(|next| !path.contains(next));
        path.push(context.id());
        context.send(next.unwrap_or(origin), &PaperMessage::Cycle { origin, path });
    }

    fn add_path_to_ring(&mut self, path: &[SensorId], context: &mut Context) {
        let indices: Vec<usize> = path.iter().filter_map(|&sensor| context.neighbour_index(sensor)).collect();
        let Some(&first) = indices.first().filter(|&&first| self.ring_position(first).is_none()) else {
            return;
        };
        let is_cycle = self.common(first).indices().count() == 2;
        for (step, &neighbour_index) in indices.iter().enumerate() {
            self.ring.push(RingEntry {
                neighbour_index: neighbour_index as u32,
                touches_next: is_cycle || step + 1 < indices.len(),
            });
        }
        self.walk_next_path(context);
    }
}
