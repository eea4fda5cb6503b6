//! The contour protocol: flips are announced, saddles walk the boundary, and only real events travel.
//!
//! `docs/contour.md` has the argument for why it is exact.

mod budget;
mod flood;
mod message;
mod saddle;
mod state;
mod walk;

pub use message::ContourMessage;
pub use state::Contour;

use crate::{
    Claims, Epoch, Held, History, Moment, Protocol, Request,
    collection::RECOVERY_TICKS,
    history::Flip,
    neighbourhood::{begin_tick, ring_order, unknown_neighbours},
    triangles::CommonNeighbours,
};
use bettinet_topology::SensorId;
use message::Change;
use state::Context;

impl Contour {
    /// A sensor that is told the cyclic order of its neighbours, as indices into their sorted list.
    /// Where the mesh has none, all sensors get `None`, and flood where they would walk.
    pub fn new(cyclic_order: Option<&[u32]>) -> Self {
        Self { cyclic_order: cyclic_order.unwrap_or_default().into(), ..Self::default() }
    }

    /// What the collector holds it to, before the collection layer adds its slots.
    pub fn claims() -> Claims {
        Claims {
            regions: false,
            events: Some(History::Serial),
            recovers_within: Some(RECOVERY_TICKS),
            slots: budget::SLOTS,
            ..Claims::default()
        }
    }

    fn hello(&self, context: &Context) -> ContourMessage {
        ContourMessage::Hello { neighbours: context.neighbours().to_vec(), on: self.flip.after }
    }

    fn on_announce(&mut self, neighbour_index: usize, on: bool, rank: u8, context: &mut Context) {
        let neighbour = &mut self.neighbours[neighbour_index];
        neighbour.update_reading(on, context.sent(), true);
        if context.sent() == context.now() {
            neighbour.flip = Flip { before: !on, after: on, rank };
        } else {
            context.request(Request::Repair);
        }
    }

    fn is_flooding(&self) -> bool {
        self.floods.as_ref().is_some_and(|floods| floods.has_saddle())
    }

    fn is_walking(&self) -> bool {
        self.saddles.iter().any(|saddle| !saddle.is_settled())
    }
}

impl Protocol for Contour {
    type Message = ContourMessage;

    fn boot(&mut self, context: &mut Context) {
        self.neighbours = unknown_neighbours(context.neighbours().len());
        context.broadcast(&self.hello(context));
    }

    fn sample(&mut self, on: bool, context: &mut Context) {
        let tick = context.now().tick;
        let recount = self.next_recount.take();
        let missed_recount = recount.is_some_and(|recount| recount < tick);
        if self.has_turn || self.is_walking() || self.is_flooding() || missed_recount {
            context.request(Request::Repair);
        }
        self.saddles = Vec::new();
        self.waiting = Vec::new();
        self.floods = None;
        self.flip = begin_tick(&mut self.neighbours, self.flip, on);
        self.recounts = recount == Some(tick);
        self.has_turn = self.flip.before != on || self.recounts;
        if self.flip.before != on {
            context.broadcast(&ContourMessage::Announce { on, rank: self.flip.rank });
        }
    }

    fn receive(&mut self, from: SensorId, message: ContourMessage, context: &mut Context) {
        let Some(neighbour_index) = context.index_of(from) else { return };
        match message {
            ContourMessage::Hello { neighbours, on } => {
                let neighbour = &mut self.neighbours[neighbour_index];
                neighbour.common = CommonNeighbours::from_lists(context.neighbours(), &neighbours);
                neighbour.update_reading(on, context.sent(), false);
                if context.now().tick > 0 {
                    context.request(Request::Repair);
                }
            }
            ContourMessage::Announce { on, rank } => self.on_announce(neighbour_index, on, rank, context),
            // A saddle cannot tell that its flood was cut short.
            ContourMessage::Probe(_) if context.sent().tick < context.now().tick => {
                context.request(Request::Repair)
            }
            _ if context.sent().tick < context.now().tick => {}
            ContourMessage::Probe(probe) => self.on_probe(probe, neighbour_index, context),
            ContourMessage::Walk(token) => self.on_walk(token, neighbour_index, context),
            ContourMessage::Cancel(token) => self.on_cancel(token, neighbour_index, context),
        }
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        let turn = self.has_turn.then_some(budget::FIRST_SLOT);
        let next_stage = (!self.waiting.is_empty()).then(|| budget::next_stage_slot(now.slot));
        let cancels = self.saddles.iter().filter_map(|saddle| saddle.cancel_slot);
        let after_floods = self.is_flooding().then_some(budget::FIRST_SLOT + 1);
        let slot = turn.into_iter().chain(after_floods).chain(next_stage).chain(cancels).min();
        let needs_next_tick = self.is_walking() || self.next_recount.is_some();
        slot.map(|slot| now.at_slot(slot)).or(needs_next_tick.then_some(Moment::start_of(now.tick + 1)))
    }

    fn wake(&mut self, context: &mut Context) {
        if std::mem::take(&mut self.has_turn) {
            if self.recounts {
                self.take_turn(Change::Recount, context);
            }
            match self.flip {
                Flip { before: false, after: true, rank } => self.take_turn(Change::On(rank), context),
                Flip { before: true, after: false, rank } => self.take_turn(Change::Off(rank), context),
                _ => {}
            }
        }
        self.settle_floods(context);
        self.send_due(context);
    }

    fn neighbour_lost(&mut self, neighbour: SensorId, context: &mut Context) {
        if let Some(neighbour_index) = context.index_of(neighbour) {
            self.neighbours[neighbour_index].forget_reading();
        }
    }

    fn neighbour_found(&mut self, neighbour: SensorId, context: &mut Context) {
        context.send(neighbour, &self.hello(context));
    }

    fn held(&self) -> Option<Held> {
        None
    }

    fn waiting_for(&self) -> Option<&'static str> {
        self.is_walking().then_some("its tokens")
    }

    fn state(&self) -> &'static str {
        match self.flip.after {
            _ if self.is_walking() => "walking",
            true => "on",
            false => "off",
        }
    }

    fn ring(&self, neighbours: &[SensorId]) -> Vec<(SensorId, bool)> {
        ring_order(neighbours, &self.neighbours)
    }

    fn begin_epoch(&mut self, epoch: Epoch, context: &mut Context) {
        if context.now().tick > epoch.tick {
            // The others are counting already, or its reports have been dropped for want of a route.
            context.request(Request::Repair);
        } else if epoch.tick > 0 {
            self.next_recount = self.flip.after.then_some(epoch.tick + 1);
        }
    }
}
