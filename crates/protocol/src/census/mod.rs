//! The census protocol: flips are announced, then one wave recounts all that they touched.
//!
//! `docs/census.md` has the argument for why it is exact.

mod aggregate;
mod forest;
mod inheritance;
mod message;
mod relay;
mod skeleton;
mod state;
mod summary;
mod wave;

pub use message::CensusMessage;
pub use state::Census;
pub use wave::{first_leader, priority, start_slot};

use crate::{
    history::Flip,
    neighbourhood::{begin_tick, ring_order, unknown_neighbours},
    triangles::CommonNeighbours,
};
use aggregate::LinkRole;
use alloc::vec::Vec;
use bettinet_node::{Claims, Held, History, Moment, Protocol, SensorId};
use state::{Context, Wave};

impl Census {
    /// What the collector holds it to.
    pub fn claims() -> Claims {
        let mut claims = Claims::default();
        claims.numbers = true;
        claims.events = Some(History::Serial);
        claims.largest_keeps_id = true;
        claims.recovers_within = Some(3);
        // The slots after the last start are for the waves to finish.
        claims.slots = 2 * (wave::LAST_START_SLOT + 1);
        claims.barrier_slots = Some(1);
        claims
    }

    fn hello(&self, context: &Context) -> CensusMessage {
        CensusMessage::Hello { neighbours: context.neighbours().to_vec(), on: self.flip.after }
    }

    fn on_announce(&mut self, neighbour_index: usize, on: bool, rank: u8, context: &Context) {
        self.neighbours[neighbour_index].update_reading(on, context.sent(), true);
        if context.sent().tick == context.now().tick && self.leader.is_none() {
            self.neighbours[neighbour_index].flip = Flip { before: !on, after: on, rank };
            self.unsettled |= self.flip.takes_part();
        } else {
            self.outdated = true;
        }
    }
}

impl Protocol for Census {
    type Message = CensusMessage;

    fn boot(&mut self, context: &mut Context) {
        self.neighbours = unknown_neighbours(context.neighbours().len());
        context.broadcast(&self.hello(context));
    }

    fn sample(&mut self, on: bool, context: &mut Context) {
        let flip = begin_tick(&mut self.neighbours, self.flip, on);
        let in_doubt = self.unsettled || self.outdated;
        let starts = flip.takes_part() && (flip.before != on || in_doubt);
        self.flip = flip;
        self.old = self.region.filter(|_| !self.unsettled);
        self.region = self.region.filter(|_| on);
        self.start_slot = starts.then(|| wave::start_slot(context.id(), context.now().tick));
        self.leader = None;
        self.wave = None;
        self.reported = false;
        self.unsettled = starts;
        self.outdated = false;
        if flip.before != on {
            context.broadcast(&CensusMessage::Announce { on, rank: flip.rank });
        }
    }

    fn receive(&mut self, from: SensorId, message: CensusMessage, context: &mut Context) {
        let Some(neighbour_index) = context.neighbour_index(from) else { return };
        match message {
            CensusMessage::Hello { neighbours, on } => {
                self.neighbours[neighbour_index].common =
                    CommonNeighbours::from_lists(context.neighbours(), &neighbours);
                self.neighbours[neighbour_index].update_reading(on, context.sent(), false);
                self.outdated |= context.now().tick > 0;
            }
            CensusMessage::Announce { on, rank } => self.on_announce(neighbour_index, on, rank, context),
            _ if context.sent().tick < context.now().tick => {}
            CensusMessage::Explore { leader } => self.on_explore(neighbour_index, leader, context),
            CensusMessage::Echo { leader, summary } => {
                self.on_reply(neighbour_index, leader, LinkRole::Child(summary), context)
            }
            CensusMessage::Outcome { leader, outcome } => self.on_outcome(leader, outcome, context),
        }
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        match self.start_slot {
            Some(slot) if self.leader.is_none() && slot > now.slot => Some(now.at_slot(slot)),
            _ => (self.unsettled || self.outdated).then_some(Moment::start_of(now.tick + 1)),
        }
    }

    fn wake(&mut self, context: &mut Context) {
        self.join_wave(context.id(), None, context);
    }

    fn neighbour_lost(&mut self, neighbour: SensorId, context: &mut Context) {
        if let Some(neighbour_index) = context.neighbour_index(neighbour) {
            self.neighbours[neighbour_index].forget_reading();
            self.outdated = true;
        }
    }

    fn neighbour_found(&mut self, neighbour: SensorId, context: &mut Context) {
        context.send(neighbour, &self.hello(context));
    }

    fn held(&self) -> Option<Held> {
        self.region.map(|region| Held { region: region.id, counts: Some(region.counts) })
    }

    fn waiting_for(&self) -> Option<&'static str> {
        match self.wave {
            Some(Wave::Exploring(_)) => Some("an echo"),
            Some(Wave::Echoed(_) | Wave::Relaying(_)) => Some("the wave's outcome"),
            None => self.unsettled.then_some("a wave"),
        }
    }

    fn state(&self) -> &'static str {
        match self.wave {
            Some(Wave::Exploring(_)) => "exploring",
            Some(Wave::Echoed(_) | Wave::Relaying(_)) => "echoed",
            None if self.unsettled => "unsettled",
            None if self.flip.after => "on",
            None => "off",
        }
    }

    fn ring(&self, neighbours: &[SensorId]) -> Vec<(SensorId, bool)> {
        ring_order(neighbours, &self.neighbours)
    }
}
