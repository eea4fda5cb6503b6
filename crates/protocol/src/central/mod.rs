//! The baseline: sensors send their readings, and the base station works out the rest.
//!
//! Every report states a fact that may be sent twice. So after a fault, the sensors whose route has changed say
//! everything again, and no other sensor need do anything.

mod field_map;

pub use field_map::FieldMap;

use alloc::{boxed::Box, vec::Vec};
use bettinet_node::{Claims, Held, History, Message, Moment, Protocol, Report, SensorId};
use serde::{Deserialize, Serialize};

type Context<'a> = bettinet_node::Context<'a, NoMessage>;

/// Sensors say nothing to each other; only the collection layer under them does.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NoMessage {}

impl Message for NoMessage {
    fn kind(&self) -> &'static str {
        match *self {}
    }
}

/// What a sensor tells the base station.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CentralReport {
    Reading(bool),
    /// Its neighbours with higher ids, each as the difference from its own.
    Links(Box<[u32]>),
    /// All the neighbours that it has lost. Of two lists in one tick, the one with the higher serial holds.
    Lost {
        serial: u32,
        neighbours: Box<[SensorId]>,
    },
}

impl Report for CentralReport {}

/// One sensor of the central protocol. It needs the collection layer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Central {
    sends_every_reading: bool,
    on: bool,
    /// The base station may take it for on.
    may_be_known_as_on: bool,
    lost: Vec<SensorId>,
    /// How often `lost` has changed. A reboot counts, since it empties the list.
    lost_serial: u32,
    is_lost_unreported: bool,
}

impl Central {
    /// A sensor that sends its reading when it changes, or else in every tick.
    pub fn new(sends_every_reading: bool) -> Self {
        Self { sends_every_reading, ..Self::default() }
    }

    /// What the collector holds it to, before the collection layer adds its slots.
    pub fn claims(sends_every_reading: bool) -> Claims {
        let mut claims = Claims::default();
        claims.regions = false;
        claims.events = Some(History::Serial);
        claims.betti_at_base_station = true;
        claims.events_at_base_station = true;
        claims.reports_every_tick = sends_every_reading;
        claims.recovers_within = Some(3);
        claims.barrier_slots = Some(0);
        claims
    }

    /// A dead sensor's neighbours give up on it one by one. Waiting for the start of a tick lets their reports
    /// travel together.
    fn change_lost(&mut self, context: &mut Context) {
        self.lost_serial += 1;
        self.is_lost_unreported = true;
        if context.now().slot == 0 {
            self.report_lost(context);
        }
    }

    fn report_lost(&mut self, context: &mut Context) {
        self.is_lost_unreported = false;
        context.report(&CentralReport::Lost { serial: self.lost_serial, neighbours: self.lost[..].into() });
    }
}

impl Protocol for Central {
    type Message = NoMessage;

    fn boot(&mut self, context: &mut Context) {
        let is_reboot = context.now().tick > 0;
        self.may_be_known_as_on = is_reboot;
        self.lost_serial = is_reboot.into();
    }

    fn sample(&mut self, on: bool, context: &mut Context) {
        if on != self.on || self.sends_every_reading {
            context.report(&CentralReport::Reading(on));
        }
        self.on = on;
        self.may_be_known_as_on |= on;
        if self.is_lost_unreported {
            self.report_lost(context);
        }
    }

    fn receive(&mut self, _: SensorId, message: NoMessage, _: &mut Context) {
        match message {}
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        (self.sends_every_reading || self.is_lost_unreported).then_some(Moment::start_of(now.tick + 1))
    }

    fn neighbour_lost(&mut self, neighbour: SensorId, context: &mut Context) {
        self.lost.push(neighbour);
        self.change_lost(context);
    }

    fn neighbour_found(&mut self, neighbour: SensorId, context: &mut Context) {
        self.lost.retain(|&lost| lost != neighbour);
        self.change_lost(context);
    }

    fn route_found(&mut self, context: &mut Context) {
        let id = context.id();
        let higher = context.neighbours().iter().filter(|&&neighbour| neighbour > id);
        context.report(&CentralReport::Links(higher.map(|neighbour| neighbour - id).collect()));
        if self.may_be_known_as_on {
            context.report(&CentralReport::Reading(self.on));
        }
        if self.lost_serial > 0 {
            self.report_lost(context);
        }
    }

    fn held(&self) -> Option<Held> {
        None
    }

    fn state(&self) -> &'static str {
        if self.on { "on" } else { "off" }
    }
}
