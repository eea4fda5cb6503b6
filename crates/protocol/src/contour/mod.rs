//! The contour protocol: flips are announced, saddles walk the boundary, and only real events travel.
//!
//! `docs/contour.md` has the argument for why it is exact.

mod budget;
mod flood;
mod message;
mod running_sum;
mod saddle;
mod state;
mod walk;

pub use running_sum::RunningSum;
pub use state::Contour;

use crate::{
    history::Flip,
    neighbourhood::{begin_tick, ring_order, unknown_neighbours},
    triangles::CommonNeighbours,
};
use alloc::vec::Vec;
use bettinet_node::{Claims, Held, History, Moment, Protocol, SensorId};
use message::{Change, ContourMessage};
use running_sum::ContourReport;
use state::Context;

impl Contour {
    /// What the collector holds it to, before the collection layer adds its slots.
    pub fn claims() -> Claims {
        let mut claims = Claims::default();
        claims.regions = false;
        claims.events = Some(History::Serial);
        claims.betti_at_base_station = true;
        claims.recovers_within = Some(3);
        claims.slots = budget::SLOTS;
        claims.barrier_slots = Some(budget::FIRST_SLOT);
        claims
    }

    /// Tells the base station that its sum may be wrong, once in a tick.
    fn doubt(&mut self, context: &mut Context) {
        let tick = context.now().tick;
        if self.last_doubt.replace(tick) != Some(tick) {
            context.report(&ContourReport::Doubt);
        }
    }

    fn hello(&self, context: &Context) -> ContourMessage {
        ContourMessage::Hello { neighbours: context.neighbours().to_vec(), on: self.flip.after }
    }

    fn on_announce(&mut self, neighbour_index: usize, on: bool, rank: u8, context: &mut Context) {
        let neighbour = &mut self.neighbours[neighbour_index];
        neighbour.update_reading(on, context.sent(), true);
        if context.sent().tick == context.now().tick && !self.has_used_ring {
            neighbour.flip = Flip { before: !on, after: on, rank };
        } else if self.first_on.is_some() {
            self.doubt(context);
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
            self.doubt(context);
        }
        if on && self.first_on.is_none() {
            self.first_on = Some(tick);
            context.subscribe();
        }
        self.has_used_ring = false;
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
        let Some(neighbour_index) = context.neighbour_index(from) else { return };
        match message {
            ContourMessage::Hello { neighbours, on } => {
                let neighbour = &mut self.neighbours[neighbour_index];
                neighbour.common = CommonNeighbours::from_lists(context.neighbours(), &neighbours);
                neighbour.update_reading(on, context.sent(), false);
                if self.first_on.is_some() {
                    self.doubt(context);
                }
            }
            ContourMessage::Announce { on, rank } => self.on_announce(neighbour_index, on, rank, context),
            // A saddle cannot tell that its flood was cut short.
            ContourMessage::Probe(_) if context.sent().tick < context.now().tick => self.doubt(context),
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
        let after_floods = self.is_flooding().then_some(budget::SETTLE_FLOODS_SLOT);
        let slot = turn.into_iter().chain(after_floods).chain(next_stage).chain(cancels).min();
        let needs_next_tick = self.is_walking() || self.next_recount.is_some();
        slot.map(|slot| now.at_slot(slot)).or(needs_next_tick.then_some(Moment::start_of(now.tick + 1)))
    }

    fn wake(&mut self, context: &mut Context) {
        if core::mem::take(&mut self.has_turn) {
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

    /// A sensor that was never on, and never carried a report, has no part in the sum.
    fn neighbour_lost(&mut self, neighbour: SensorId, context: &mut Context) {
        let Some(neighbour_index) = context.neighbour_index(neighbour) else { return };
        let known = &mut self.neighbours[neighbour_index];
        let was_on = known.latest || known.flip.takes_part();
        known.forget_reading();
        if was_on || self.first_on.is_some() || context.has_relayed_for(neighbour) {
            self.doubt(context);
        }
    }

    fn route_found(&mut self, context: &mut Context) {
        if self.last_doubt.take().is_some() || self.first_on.is_some() {
            self.doubt(context);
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

    /// An epoch is the call for a recount in the next tick.
    fn begin_epoch(&mut self, tick: u32, context: &mut Context) {
        if tick == context.now().tick {
            self.next_recount = self.flip.after.then_some(tick + 1);
        } else if self.first_on.is_some_and(|first_on| first_on <= tick) {
            // The others have counted without it.
            self.doubt(context);
        }
    }
}
