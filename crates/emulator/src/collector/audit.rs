//! The collector, for a caller that runs the sensors by itself.

use crate::{
    collector::{Checks, Collector, SinkCheck, observation::Observation},
    sample::Sample,
    world::Outages,
};
use bettinet_node::{
    Claims, Event, Held,
    collection::{CollectionConfig, SinkView},
};
use bettinet_record::TickRecord;
use bettinet_topology::Network;
use std::sync::Arc;

/// What one sensor shows at the end of a tick, and what it reported during it.
pub struct NodeReport {
    pub held: Option<Held>,
    pub waiting_for: Option<&'static str>,
    pub events: Vec<Event>,
    pub complaints: Vec<String>,
    pub sink_view: Option<SinkView>,
}

pub struct Audit(Collector);

impl Audit {
    pub fn new(network: Arc<Network>, claims: Claims, collection: Option<CollectionConfig>) -> Self {
        let checks = Checks::new(claims);
        let sink = collection.map(|config| SinkCheck::new(config, &checks, Arc::new(Outages::default())));
        Self(Collector::new(network, checks, sink, false))
    }

    /// Takes each tick in turn from Init on, with the report of every sensor by id.
    pub fn check(&mut self, tick: u32, sample: Sample, sensors: Vec<NodeReport>) -> TickRecord {
        let mut observation = Observation { tick, flips: sample.flips, ..Observation::default() };
        for (id, sensor) in (0..).zip(sensors) {
            if let Some(view) = sensor.sink_view {
                observation.sink_view = Some(view.at(tick));
            }
            observation.reports.push((id, sensor.held));
            observation.stuck.extend(sensor.waiting_for.map(|what| (id, what)));
            observation.stats.events.extend(sensor.events.into_iter().map(|event| (id, event)));
            observation
                .stats
                .complaints
                .extend(sensor.complaints.into_iter().map(|complaint| (id, complaint)));
        }
        self.0.check(observation)
    }
}
