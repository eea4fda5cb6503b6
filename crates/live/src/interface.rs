//! What passes between a run and its view.

use bettinet_emulator::{Firmware, Inspection};
use bettinet_record::{
    TickRecord,
    trace::{LinkLog, LoggedEvents},
};
use bettinet_scenario::{Action, Field, Scenario};
use bettinet_topology::{Network, SensorId};
use std::{ops::RangeInclusive, sync::Arc};

/// The capacity for the run's [`LinkLog`]. A message takes two events on each link.
pub const MOST_LINK_EVENTS: usize = 200_000;

/// What stays the same throughout a run.
pub struct RunInfo {
    pub(crate) protocol: String,
    pub(crate) holds_regions: bool,
    /// Whose regions the changes are of, and what is left out of them.
    pub changes_note: Option<String>,
    pub(crate) network: Arc<Network>,
    /// `None` for a stream of unknown length.
    pub(crate) ticks: Option<u32>,
    /// Its ticks come when the readings do.
    pub(crate) is_stream: bool,
    /// A pipe waits for its reader. A broker may drop what is not fetched.
    pub(crate) can_wait: bool,
    /// The value that is most off, the threshold, and the value that is most on.
    pub(crate) scale: [f32; 3],
    pub(crate) is_fire: bool,
    /// The ticks of each scripted outage, and the sensors that lose a link in it.
    pub(crate) outages: Vec<(RangeInclusive<u32>, Vec<SensorId>)>,
}

impl RunInfo {
    pub fn new(firmware: &Firmware, scenario: &Scenario, network: Arc<Network>, field: &dyn Field) -> Self {
        let threshold = field.threshold();
        let margin = threshold.abs().max(1.0);
        let [low, high] = field.value_range_hint().unwrap_or([threshold - margin, threshold + margin]);
        let outages = scenario.faults.outages.iter().map(|outage| {
            let sensors = outage.sensors.iter().chain(outage.links.iter().flatten());
            let sensors = sensors.filter_map(|sensor| sensor.resolve(&network, "faults.outages").ok());
            (outage.from..=outage.to, sensors.collect())
        });
        Self {
            protocol: firmware.name().into(),
            holds_regions: firmware.claims().regions,
            changes_note: None,
            ticks: field.ticks_hint(),
            is_stream: scenario.field.is_stream(),
            can_wait: scenario.field.source.mqtt.is_none(),
            scale: if scenario.field.switch.below { [high, threshold, low] } else { [low, threshold, high] },
            is_fire: field.takes_interventions(),
            outages: outages.collect(),
            network,
        }
    }

    /// From 0 to 1. The threshold has a fixed place, so that one outlier cannot wash out the map.
    pub(crate) fn heat(&self, value: f32) -> f32 {
        const JUST_OFF: f32 = 0.35;
        const JUST_ON: f32 = 0.45;
        let [off, threshold, on] = self.scale;
        let share = |end: f32| Some((value - threshold) / (end - threshold)).filter(|share| *share > 0.0);
        let is_on = if on < off { value < threshold } else { value > threshold };
        match is_on {
            true => JUST_ON + (1.0 - JUST_ON) * share(on).unwrap_or(0.0).min(1.0),
            false if value == off => 0.0,
            false => JUST_OFF * (1.0 - share(off).unwrap_or(0.0).min(1.0)),
        }
    }

    pub(crate) fn sensors_in_outage(&self, tick: u32) -> impl Iterator<Item = SensorId> {
        let current = self.outages.iter().filter(move |(ticks, _)| ticks.contains(&tick));
        current.flat_map(|(_, sensors)| sensors.iter().copied())
    }
}

/// A fire lit or put out by hand.
pub type Click = (SensorId, Action);

/// What the view wants of the run.
#[derive(Debug, PartialEq)]
pub enum Request {
    /// The next tick, with these clicks in its sample.
    Tick(Vec<Click>),
    Inspect(SensorId),
}

/// The answer to a [`Request`].
pub enum Update {
    Tick(Box<FinishedTick>),
    /// The field has no further tick.
    End,
    Inspection(SensorId, Option<Inspection>),
}

pub struct FinishedTick {
    pub(crate) record: TickRecord,
    pub(crate) values: Vec<Option<f32>>,
    pub(crate) link_events: LoggedEvents,
}

impl Update {
    /// `record` must have been taken with snapshots, and be of the latest sample of `field`.
    pub fn tick(record: TickRecord, network: &Network, field: &dyn Field, link_log: &LinkLog) -> Self {
        let values = network.mesh.sensors().map(|sensor| field.value(sensor)).collect();
        Self::Tick(Box::new(FinishedTick { record, values, link_events: link_log.take() }))
    }
}

/// Why a view closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitReason {
    Quit,
    /// By Ctrl-C or a signal.
    Interrupted,
}
