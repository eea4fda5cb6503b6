//! The base station's part of a tick and of a summary.

use bettinet_topology::{EventType, SensorId};
use serde::{Deserialize, Serialize};

/// What the base station knows at the end of a tick, and the routes to it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SinkRecord {
    /// The sensor that is the base station.
    pub sensor: SensorId,
    /// The tick's events of types 1 to 8 that it knows of, by sensor.
    pub events: Vec<SinkEvent>,
    /// Its regions and holes, if the protocol gives it any.
    pub betti: Option<[i64; 2]>,
    /// By its own count, the sensors that it cannot reach, dead ones too. `None` until it has counted.
    pub unreachable: Option<u32>,
    /// By the ground truth, the living sensors that have no path to it.
    pub cut_off: u32,
    /// It has no power.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dead: bool,
    /// Virtual time from the start of the tick until its last report came, where links take time.
    pub latency_ms: Option<u64>,
    /// The most hops that one of the tick's reports took.
    pub hops: u32,
    /// Each sensor whose next hop has changed since the last tick, by id. Tick 1 has those of Init too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parents: Vec<(SensorId, Option<SensorId>)>,
    /// If it has a map of the readings: the sensors whose reading there is not the sampled one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub misread: Vec<SensorId>,
}

impl SinkRecord {
    pub(crate) fn sensors_named(&self) -> impl Iterator<Item = SensorId> {
        let on_routes = self.parents.iter().flat_map(|&(sensor, parent)| [Some(sensor), parent]).flatten();
        self.events
            .iter()
            .map(|event| event.sensor)
            .chain(on_routes)
            .chain(self.misread.iter().copied())
            .chain([self.sensor])
    }
}

/// An event as the base station knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SinkEvent {
    /// Who flipped.
    pub sensor: SensorId,
    /// The type.
    #[serde(rename = "type")]
    pub kind: EventType,
}

impl SinkEvent {
    #[doc(hidden)]
    pub fn new(sensor: SensorId, kind: EventType) -> Self {
        Self { sensor, kind }
    }
}

/// The base station over a whole run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SinkSummary {
    /// Its id.
    pub sensor: SensorId,
    /// Its name.
    pub name: String,
    /// Events that it knew of in their own tick.
    pub events: u64,
    /// The most hops that a report took.
    pub most_hops: u32,
    /// The longest time from the start of a tick to its last report, where links take time.
    pub longest_latency_ms: Option<u64>,
    /// The mean of that time, over the ticks with a report.
    pub mean_latency_ms: Option<f64>,
    /// Ticks in which a report came, where links take time.
    pub timed_ticks: u32,
    /// By its own count, the sensors that it could not reach in the last tick.
    pub unreachable: Option<u32>,
    /// The most living sensors that had no path to it while it was alive.
    pub most_cut_off: u32,
    /// Ticks at whose end it had no power.
    pub ticks_dead: u32,
}

impl SinkSummary {
    pub(crate) fn add(&mut self, tick: &SinkRecord) {
        self.sensor = tick.sensor;
        self.events += tick.events.len() as u64;
        self.most_hops = self.most_hops.max(tick.hops);
        self.longest_latency_ms = self.longest_latency_ms.max(tick.latency_ms);
        if let Some(latency_ms) = tick.latency_ms {
            self.timed_ticks += 1;
            let mean = self.mean_latency_ms.get_or_insert(0.0);
            *mean += (latency_ms as f64 - *mean) / f64::from(self.timed_ticks);
        }
        self.unreachable = tick.unreachable;
        if tick.dead {
            self.ticks_dead += 1;
        } else {
            self.most_cut_off = self.most_cut_off.max(tick.cut_off);
        }
    }
}
