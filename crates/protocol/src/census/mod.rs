//! The census protocol: flips are announced, then one wave recounts all that they touched.
//!
//! `docs/census.md` has the argument for why it is exact.

mod estate;
mod fold;
mod forest;
mod message;
mod summary;
mod view;
mod wave;

pub use message::CensusMessage;
pub use wave::first_leader;

use crate::{Claims, Held, History, Moment, Protocol, triangles::Beside};
use bettinet_topology::SensorId;
use fold::Role;
use summary::Region;
use view::{Flip, Neighbour};
use wave::Wave;

type Context<'a> = crate::Context<'a, CensusMessage>;

/// One sensor of the census protocol.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Census {
    neighbours: Box<[Neighbour]>,
    flip: Flip,
    region: Option<Region>,
    /// The region before this tick, if the sensor was sure of it.
    old: Option<Region>,
    /// The slot in which it starts a wave, unless one has reached it.
    start_slot: Option<u32>,
    leader: Option<SensorId>,
    wave: Option<Wave>,
    reported: bool,
    /// Its region has changed, and no outcome has come yet.
    unsettled: bool,
    /// News came too late for this tick's wave.
    outdated: bool,
}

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
    fn hear(&mut self, place: usize, on: bool, sent: Moment, announced: bool) {
        let (neighbour, age) = (&mut self.neighbours[place], sent.tick << 1 | u32::from(announced));
        if age >= neighbour.heard {
            (neighbour.latest, neighbour.heard) = (on, age);
        }
    }

    fn on_announce(&mut self, place: usize, on: bool, rank: u8, context: &Context) {
        self.hear(place, on, context.sent(), true);
        if context.sent().tick == context.now().tick && self.leader.is_none() {
            self.neighbours[place].flip = Flip { before: !on, after: on, rank };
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
        self.neighbours.iter_mut().for_each(|neighbour| neighbour.flip = Flip::steady(neighbour.latest));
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
        let Some(place) = context.place_of(from) else { return };
        match message {
            CensusMessage::Hello { neighbours, on } => {
                self.neighbours[place].beside = Beside::from_lists(context.neighbours(), &neighbours);
                self.hear(place, on, context.sent(), false);
                self.outdated |= context.now().tick > 0;
            }
            CensusMessage::Announce { on, rank } => self.on_announce(place, on, rank, context),
            _ if context.sent().tick < context.now().tick => {}
            CensusMessage::Explore { leader } => self.on_explore(place, leader, context),
            CensusMessage::Echo { leader, summary } => {
                self.on_reply(place, leader, Role::Child(summary), context)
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
        if let Some(place) = context.place_of(neighbour) {
            (self.neighbours[place].latest, self.neighbours[place].heard) = (false, 0);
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
        let beside = |place: usize| self.neighbours[place].beside.places();
        let mut order: Vec<usize> = Vec::new();
        let places = || 0..self.neighbours.len();
        for start in places().filter(|&place| beside(place).count() < 2).chain(places()) {
            let mut next = Some(start).filter(|start| !order.contains(start));
            while let Some(place) = next {
                order.push(place);
                next = beside(place).find(|other| !order.contains(other));
            }
        }
        order.into_iter().map(|place| (neighbours[place], self.neighbours[place].latest)).collect()
    }
}
