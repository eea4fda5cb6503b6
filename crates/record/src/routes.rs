//! The routes to the base station, of which a tick holds only the changes.

use crate::SinkRecord;
use bettinet_topology::SensorId;

/// Each sensor's next hop.
#[derive(Clone)]
pub struct Routes(Vec<Option<SensorId>>);

impl Routes {
    pub fn new(sensors: usize) -> Self {
        Self(vec![None; sensors])
    }

    pub fn follow(&mut self, tick: &SinkRecord) {
        for &(sensor, parent) in &tick.parents {
            if let Some(next_hop) = self.0.get_mut(sensor as usize) {
                *next_hop = parent;
            }
        }
    }

    pub fn next_hop(&self, sensor: SensorId) -> Option<SensorId> {
        self.0.get(sensor as usize).copied().flatten()
    }

    /// The sensor and those that its reports pass. After a fault it may end short of the base station.
    pub fn path(&self, sensor: SensorId) -> impl Iterator<Item = SensorId> {
        std::iter::successors(Some(sensor), |&sensor| self.next_hop(sensor)).take(self.0.len())
    }
}
