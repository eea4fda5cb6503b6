//! The baseline: sensors send their readings, and the base station works out the rest.

use crate::{
    Claims, Context, Epoch, Held, History, Item, Message, Moment, Protocol, Request,
    collection::RECOVERY_TICKS,
};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};

/// Sensors say nothing to each other; only the collection layer under them does.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NoMessage {}

impl Message for NoMessage {
    fn kind(&self) -> &'static str {
        match *self {}
    }
}

/// One sensor of the central protocol. It needs the collection layer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Central {
    sends_every_reading: bool,
    on: bool,
}

impl Central {
    /// A sensor that sends its reading when it changes, or else in every tick.
    pub fn new(sends_every_reading: bool) -> Self {
        Self { sends_every_reading, on: false }
    }

    /// What the collector holds it to, before the collection layer adds its slots.
    pub fn claims() -> Claims {
        Claims {
            regions: false,
            events: Some(History::Serial),
            recovers_within: Some(RECOVERY_TICKS),
            ..Claims::default()
        }
    }
}

impl Protocol for Central {
    type Message = NoMessage;

    fn sample(&mut self, on: bool, context: &mut Context<NoMessage>) {
        if on != self.on || self.sends_every_reading {
            context.request(Request::Report(Item::Reading(on)));
        }
        self.on = on;
    }

    fn receive(&mut self, _: SensorId, message: NoMessage, _: &mut Context<NoMessage>) {
        match message {}
    }

    fn alarm(&self, now: Moment) -> Option<Moment> {
        self.sends_every_reading.then_some(Moment::start_of(now.tick + 1))
    }

    fn held(&self) -> Option<Held> {
        None
    }

    fn state(&self) -> &'static str {
        if self.on { "on" } else { "off" }
    }

    fn begin_epoch(&mut self, epoch: Epoch, context: &mut Context<NoMessage>) {
        if epoch.wants_links {
            let id = context.id();
            let higher = context.neighbours().iter().filter(|&&neighbour| neighbour > id);
            let links = higher.map(|neighbour| neighbour - id).collect();
            context.request(Request::Report(Item::Links(links)));
        }
        // In a new epoch the base station takes a silent sensor as off.
        if self.on {
            context.request(Request::Report(Item::Reading(true)));
        }
    }
}
