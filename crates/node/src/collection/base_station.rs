//! A protocol's reports, and its logic at the base station.

use crate::Event;
use alloc::vec::Vec;
use bettinet_topology::{EventType, SensorId};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// What a sensor tells the base station. Equal reports of one tick travel as one, with a list of their senders.
pub trait Report: Serialize + DeserializeOwned + Clone + Ord + Send + 'static {
    /// What an [event](crate::Context::event) of types 1 to 8 travels as. By default events stay in the field.
    fn from_event(_event: Event) -> Option<Self> {
        None
    }

    /// Lets a relay take another report of the same tick into this one, and says whether it did. The result
    /// arrives under the name of one of their senders.
    fn merge(&mut self, _other: &Self) -> bool {
        false
    }
}

/// What the base station does with the reports that reach it.
pub trait BaseStation: Send + 'static {
    /// What sensors send it, by [`crate::Context::report`].
    type Report: Report;

    /// Starts a tick, from Init on. It may sleep through one in which nothing reaches it.
    fn begin_tick(&mut self, tick: u32);

    /// Takes what `sensor` reported in `tick`, which may be long past.
    fn receive(&mut self, sensor: SensorId, tick: u32, report: &Self::Report);

    /// Whether to begin an epoch now, which calls [`crate::Protocol::begin_epoch`] in each sensor that has
    /// subscribed. Asked after every call. A tick has at most one epoch, and Init has none.
    fn begins_epoch(&mut self) -> bool {
        false
    }

    /// What it knows at the end of the tick. The collector checks this.
    fn knowledge(&self) -> Knowledge;
}

/// What the base station knows at the end of a tick.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Knowledge {
    /// The tick's events, each with its sensor. Those of type 9 may be left out.
    pub events: Vec<(SensorId, Event)>,
    /// Regions and holes.
    pub betti: Option<[i64; 2]>,
    /// Each sensor's reading by id, if it keeps them all.
    pub map: Vec<bool>,
    /// Any other number, as a sensor gives it by [`crate::Context::answer`].
    pub answer: Option<f64>,
}

/// The base station as the collector sees it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SinkView {
    /// The last tick in which it was awake.
    pub tick: u32,
    pub knowledge: Knowledge,
    /// How many of the deployed sensors have no route to it, once it has counted.
    pub unreachable: Option<u32>,
    /// The most hops that one of that tick's reports took.
    pub hops: u32,
}

impl SinkView {
    /// The same view at the end of this tick.
    pub fn at(mut self, tick: u32) -> Self {
        if tick != self.tick {
            self.tick = tick;
            self.knowledge.events.clear();
            self.hops = 0;
        }
        self
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EventReport {
    Event { kind: EventType, d_betti: [i32; 2] },
}

impl Report for EventReport {
    fn from_event(event: Event) -> Option<Self> {
        Some(Self::Event { kind: event.kind, d_betti: event.d_betti })
    }
}

/// The base station of a protocol that brings none. It lists each tick's events.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct EventLog {
    tick: u32,
    events: Vec<(SensorId, Event)>,
}

impl BaseStation for EventLog {
    type Report = EventReport;

    fn begin_tick(&mut self, tick: u32) {
        self.tick = tick;
        self.events.clear();
    }

    fn receive(&mut self, sensor: SensorId, tick: u32, &EventReport::Event { kind, d_betti }: &EventReport) {
        if tick == self.tick {
            self.events.push((sensor, Event::new(kind, d_betti)));
        }
    }

    fn knowledge(&self) -> Knowledge {
        Knowledge { events: self.events.clone(), ..Knowledge::default() }
    }
}
