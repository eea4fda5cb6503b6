//! The census protocol: flips are announced, then one wave recounts all that they touched.
//!
//! `docs/census.md` has the argument for why it is exact.

mod aggregate;
mod forest;
mod inheritance;
mod message;
mod neighbourhood;
mod state;
mod summary;
mod wave;

pub use message::CensusMessage;
pub use state::Census;
pub use wave::first_leader;

use crate::{Claims, Held, History, Moment, Protocol, triangles::CommonNeighbours};
use aggregate::LinkRole;
use bettinet_topology::SensorId;
use neighbourhood::{Flip, Neighbour};
use state::{Context, Wave};

impl Census {
    /// What the collector holds it to.
    pub fn claims() -> Claims {
        Claims {
            numbers: true,
            events: Some(History::Serial),
            largest_keeps_id: true,
            recovers_within: Some(3),
            // The slots after the last start are for the waves to finish.
            slots: 2 * (wave::LAST_START_SLOT + 1),
            ..Claims::default()
        }
    }

    fn hello(&self, context: &Context) -> CensusMessage {
        CensusMessage::Hello { neighbours: context.neighbours().to_vec(), on: self.flip.after }
    }

    /// Keeps the newest reading. Within a tick an announcement is newer than a hello sent on booting.
    fn update_reading(&mut self, neighbour_index: usize, on: bool, sent: Moment, announced: bool) {
        let neighbour = &mut self.neighbours[neighbour_index];
        let version = sent.tick << 1 | u32::from(announced);
        if version >= neighbour.version {
            neighbour.latest = on;
            neighbour.version = version;
        }
    }

    fn on_announce(&mut self, neighbour_index: usize, on: bool, rank: u8, context: &Context) {
        self.update_reading(neighbour_index, on, context.sent(), true);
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
        self.neighbours = vec![Neighbour::default(); context.neighbours().len()].into();
        context.broadcast(&self.hello(context));
    }

    fn sample(&mut self, on: bool, context: &mut Context) {
        for neighbour in &mut self.neighbours {
            neighbour.flip = Flip::steady(neighbour.latest);
        }
        let in_doubt = self.unsettled || self.outdated;
        let rank = self.neighbours.iter().filter(|neighbour| neighbour.latest).count().min(255) as u8;
        let flip = Flip { before: self.flip.after, after: on, rank };
        let starts = flip.takes_part() && (flip.before != on || in_doubt);
        *self = Self {
            neighbours: std::mem::take(&mut self.neighbours),
            flip,
            region: self.region.filter(|_| on),
            old: self.region.filter(|_| !self.unsettled),
            start_slot: starts.then(|| wave::start_slot(context.id(), context.now().tick)),
            unsettled: starts,
            ..Self::default()
        };
        if flip.before != on {
            context.broadcast(&CensusMessage::Announce { on, rank });
        }
    }

    fn receive(&mut self, from: SensorId, message: CensusMessage, context: &mut Context) {
        let Some(neighbour_index) = context.index_of(from) else { return };
        match message {
            CensusMessage::Hello { neighbours, on } => {
                self.neighbours[neighbour_index].common =
                    CommonNeighbours::from_lists(context.neighbours(), &neighbours);
                self.update_reading(neighbour_index, on, context.sent(), false);
                self.outdated |= context.now().tick > 0;
            }
            CensusMessage::Announce { on, rank } => self.on_announce(neighbour_index, on, rank, context),
            _ if context.sent().tick < context.now().tick => {}
            CensusMessage::Explore { leader } => self.on_explore(neighbour_index, leader, context),
            CensusMessage::Echo { leader, summary } => {
                self.on_reply(neighbour_index, leader, LinkRole::Child(summary), context)
            }
            CensusMessage::Outcome { leader, outcome } => self.on_outcome(leader, &outcome, context),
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
        if let Some(neighbour_index) = context.index_of(neighbour) {
            self.neighbours[neighbour_index].latest = false;
            self.neighbours[neighbour_index].version = 0;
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
            Some(Wave::Echoed(_)) => Some("the wave's outcome"),
            None => self.unsettled.then_some("a wave"),
        }
    }

    fn state(&self) -> &'static str {
        match self.wave {
            Some(Wave::Exploring(_)) => "exploring",
            Some(Wave::Echoed(_)) => "echoed",
            None if self.unsettled => "unsettled",
            None if self.flip.after => "on",
            None => "off",
        }
    }

    fn ring(&self, neighbours: &[SensorId]) -> Vec<(SensorId, bool)> {
        let common = |neighbour_index: usize| self.neighbours[neighbour_index].common.indices();
        let mut order: Vec<usize> = Vec::new();
        let indices = || 0..self.neighbours.len();
        for start in indices().filter(|&neighbour_index| common(neighbour_index).count() < 2).chain(indices())
        {
            let mut next = Some(start).filter(|start| !order.contains(start));
            while let Some(neighbour_index) = next {
                order.push(neighbour_index);
                next = common(neighbour_index).find(|other| !order.contains(other));
            }
        }
        order
            .into_iter()
            .map(|neighbour_index| (neighbours[neighbour_index], self.neighbours[neighbour_index].latest))
            .collect()
    }
}
