//! The broadcaster's notes on every sensor, kept up from the changes alone.

use super::timer_queue::TimerQueue;
use crate::sensor::Status;
use bettinet_node::{Held, Moment};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use std::collections::BTreeMap;

pub struct NodeTable {
    pub alarms: TimerQueue<Moment>,
    pub timers: TimerQueue<Micros>,
    /// How many sensors have a frame on the air or unacknowledged.
    pub with_traffic: usize,
    /// Empty where frames take no time.
    has_traffic: Vec<bool>,
    changed: Vec<SensorId>,
    has_changed: Vec<bool>,
    waiting: BTreeMap<SensorId, &'static str>,
}

impl NodeTable {
    pub fn new(sensors: usize, takes_time: bool) -> Self {
        Self {
            alarms: TimerQueue::new(),
            timers: TimerQueue::new(),
            with_traffic: 0,
            has_traffic: vec![false; if takes_time { sensors } else { 0 }],
            changed: Vec::new(),
            has_changed: vec![false; sensors],
            waiting: BTreeMap::new(),
        }
    }

    pub fn update(&mut self, sensor: SensorId, status: Status) {
        self.alarms.set(sensor, status.alarm);
        self.timers.set(sensor, status.timer.map(u64::from));
        if let Some(has_traffic) = self.has_traffic.get_mut(sensor as usize) {
            self.with_traffic -= usize::from(*has_traffic);
            self.with_traffic += usize::from(status.has_traffic);
            *has_traffic = status.has_traffic;
        }
        if !self.has_changed[sensor as usize] {
            self.has_changed[sensor as usize] = true;
            self.changed.push(sensor);
        }
    }

    /// Ends the tick: what each sensor that changed in it now holds, by id.
    pub fn take_reports(&mut self, status: impl Fn(SensorId) -> Status) -> Vec<(SensorId, Option<Held>)> {
        self.changed.sort_unstable();
        let mut reports = Vec::with_capacity(self.changed.len());
        for sensor in self.changed.drain(..) {
            self.has_changed[sensor as usize] = false;
            let status = status(sensor);
            match status.waiting_for {
                Some(what) => self.waiting.insert(sensor, what),
                None => self.waiting.remove(&sensor),
            };
            reports.push((sensor, status.held));
        }
        reports
    }

    pub fn stuck(&self) -> Vec<(SensorId, &'static str)> {
        self.waiting.iter().map(|(&sensor, &what)| (sensor, what)).collect()
    }
}
