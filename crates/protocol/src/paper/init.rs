//! The Init state (section 4.2.1): from an unordered set of neighbours to their cyclic order.

use super::{Context, Paper, PaperMessage};
use crate::triangles::Beside;
use bettinet_topology::SensorId;

/// What a sensor has learnt of one neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Neighbour {
    /// `None` until its list has come.
    pub beside: Option<Beside>,
    /// Its reading: always current with `notify`, otherwise as of the last ring query.
    pub on: bool,
}

/// One entry of the neighbour ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Seat {
    pub place: u32,
    /// False at the end of a path, as on the boundary.
    pub touches_next: bool,
}

impl Paper {
    pub(super) fn beside(&self, place: usize) -> Beside {
        self.neighbours[place].beside.unwrap_or_default()
    }

    /// The neighbours that this sensor shares with `origin`.
    pub(super) fn shared_with(
        &self,
        origin: SensorId,
        context: &Context,
    ) -> smallvec::SmallVec<[SensorId; 2]> {
        let beside = context.place_of(origin).map(|place| self.beside(place)).unwrap_or_default();
        beside.places().map(|place| context.neighbours()[place]).collect()
    }

    pub(super) fn on_neighbours(&mut self, from: SensorId, list: &[SensorId], context: &mut Context) {
        let Some(place) = context.place_of(from) else { return };
        if self.neighbours[place].beside.replace(Beside::from_lists(context.neighbours(), list)).is_some() {
            return;
        }
        for (origin, path) in std::mem::take(&mut self.early_cycles) {
            self.on_cycle(origin, path, context);
        }
        if self.neighbours.iter().all(|neighbour| neighbour.beside.is_some()) {
            self.walk_next_path(context);
        }
    }

    /// A boundary ring is one or more paths; each gets a cycle message, from one of its ends.
    fn walk_next_path(&mut self, context: &mut Context) {
        let unseated = (0..self.neighbours.len()).filter(|&place| self.seat_of(place).is_none());
        if let Some(start) = unseated.min_by_key(|&place| self.beside(place).places().count()) {
            let cycle = PaperMessage::Cycle { origin: context.id(), path: Vec::new() };
            context.send(context.neighbours()[start], &cycle);
        }
    }

    pub(super) fn seat_of(&self, place: usize) -> Option<usize> {
        self.ring.iter().position(|seat| seat.place as usize == place)
    }

    pub(super) fn on_cycle(&mut self, origin: SensorId, mut path: Vec<SensorId>, context: &mut Context) {
        if origin == context.id() {
            return self.seat_path(&path, context);
        }
        if context.place_of(origin).is_some_and(|place| self.neighbours[place].beside.is_none()) {
            return self.early_cycles.push((origin, path));
        }
        let next = self.shared_with(origin, context).into_iter().find(|next| !path.contains(next));
        path.push(context.id());
        context.send(next.unwrap_or(origin), &PaperMessage::Cycle { origin, path });
    }

    fn seat_path(&mut self, path: &[SensorId], context: &mut Context) {
        let places: Vec<usize> = path.iter().filter_map(|&sensor| context.place_of(sensor)).collect();
        let Some(&first) = places.first().filter(|&&first| self.seat_of(first).is_none()) else { return };
        let is_cycle = self.beside(first).places().count() == 2;
        for (index, &place) in places.iter().enumerate() {
            self.ring.push(Seat { place: place as u32, touches_next: is_cycle || index + 1 < places.len() });
        }
        self.walk_next_path(context);
    }
}
