//! Which sensors had a reading in each tick, kept as the changes from tick to tick.

use bettinet_topology::SensorId;

pub(super) struct Heard {
    /// From 1.
    now: u32,
    /// For each sensor, the last tick with a reading.
    last: Vec<Option<u32>>,
    in_last_tick: Vec<SensorId>,
    in_this_tick: Vec<SensorId>,
    changes: Vec<SensorId>,
}

impl Heard {
    pub fn new(sensors: usize) -> Self {
        let last = vec![None; sensors];
        Self { now: 1, last, in_last_tick: Vec::new(), in_this_tick: Vec::new(), changes: Vec::new() }
    }

    /// At most once for a sensor in a tick.
    pub fn add(&mut self, sensor: SensorId) {
        if self.last[sensor as usize].replace(self.now) != Some(self.now - 1) {
            self.changes.push(sensor);
        }
        self.in_this_tick.push(sensor);
    }

    /// Returns the sensors that began or ceased to be heard.
    pub fn end_tick(&mut self) -> Vec<SensorId> {
        let earlier = std::mem::replace(&mut self.in_last_tick, std::mem::take(&mut self.in_this_tick));
        self.changes
            .extend(earlier.into_iter().filter(|&sensor| self.last[sensor as usize] != Some(self.now)));
        self.now += 1;
        std::mem::take(&mut self.changes)
    }

    /// In the tick that has just ended.
    pub fn was_silent(&self, sensor: SensorId) -> bool {
        self.last[sensor as usize] != Some(self.now - 1)
    }
}
