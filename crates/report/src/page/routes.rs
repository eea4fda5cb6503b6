//! The routes to the base station through a run, as `base-station.js` reads them.

use crate::replay::Replay;
use bettinet_record::TickRecord;
use bettinet_topology::SensorId;
use serde::Serialize;

/// For the first tick and each that changed a route, the changes in pairs: how far a sensor's id is from the
/// one before, and how far its next hop's is from its own, or 0 for none. Differences repeat, and so compress.
#[derive(Default, Serialize)]
pub struct RouteChanges(Vec<(u32, Vec<i64>)>);

impl RouteChanges {
    pub fn add(&mut self, tick: &TickRecord, replay: &Replay) {
        let Some(sink) = &tick.sink else { return };
        let mut sensors: Vec<SensorId> = sink.parents.iter().map(|&(sensor, _)| sensor).collect();
        if self.0.is_empty() {
            sensors = (0..replay.sampled.len() as SensorId).collect();
        }
        let mut changes = Vec::new();
        let mut before = 0;
        for sensor in sensors {
            let next_hop = replay.routes.next_hop(sensor).unwrap_or(sensor);
            changes.push(i64::from(sensor) - i64::from(before));
            changes.push(i64::from(next_hop) - i64::from(sensor));
            before = sensor;
        }
        if !changes.is_empty() {
            self.0.push((tick.tick, changes));
        }
    }
}
