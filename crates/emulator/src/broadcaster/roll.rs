//! The broadcaster's notes on every sensor, kept up from the changes alone.

use super::agenda::Agenda;
use crate::sensor::Status;
use bettinet_protocol::{Held, Moment};
use bettinet_topology::SensorId;
use std::collections::BTreeMap;

pub struct Roll {
    pub alarms: Agenda<Moment>,
    pub timers: Agenda<u64>,
    /// Sensors with a frame on the air or unacknowledged.
    pub with_traffic: usize,
    has_traffic: Vec<bool>,
    changed: Vec<SensorId>,
    has_changed: Vec<bool>,
    waiting: BTreeMap<SensorId, &'static str>,
}

impl Roll {
    pub fn new(sensors: usize, keeps_time: bool) -> Self {
        Self {
            alarms: Agenda::new(sensors),
            timers: Agenda::new(if keeps_time { sensors } else { 0 }),
            with_traffic: 0,
            has_traffic: vec![false; if keeps_time { sensors } else { 0 }],
            changed: Vec::new(),
            has_changed: vec![false; sensors],
            waiting: BTreeMap::new(),
        }
    }

    pub fn note(&mut self, sensor: SensorId, status: Status) {
        self.alarms.set(sensor, status.alarm);
        if let Some(had_traffic) = self.has_traffic.get_mut(sensor as usize) {
            self.with_traffic =
                self.with_traffic + usize::from(status.has_traffic) - usize::from(*had_traffic);
            *had_traffic = status.has_traffic;
            self.timers.set(sensor, status.timer_ms.map(u64::from));
        }
        if !std::mem::replace(&mut self.has_changed[sensor as usize], true) {
            self.changed.push(sensor);
        }
    }

    /// Ends the tick: what each sensor that changed in it now holds, by id.
    pub fn take_reports(&mut self, status: impl Fn(SensorId) -> Status) -> Vec<(SensorId, Option<Held>)> {
        self.changed.sort_unstable();
        let reports = self.changed.drain(..).map(|sensor| {
            self.has_changed[sensor as usize] = false;
            let status = status(sensor);
            match status.waiting_for {
                Some(what) => self.waiting.insert(sensor, what),
                None => self.waiting.remove(&sensor),
            };
            (sensor, status.held)
        });
        reports.collect()
    }

    pub fn stuck(&self) -> Vec<(SensorId, &'static str)> {
        self.waiting.iter().map(|(&sensor, &what)| (sensor, what)).collect()
    }
}
