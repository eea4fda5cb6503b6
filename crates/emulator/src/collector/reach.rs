//! The truth about who has a path to the base station.

use crate::{collector::observation::Observation, world::Outages};
use bettinet_topology::{Mesh, SensorId};
use std::sync::Arc;

pub struct Reach {
    base_station: SensorId,
    outages: Arc<Outages>,
    is_alive: Vec<bool>,
    has_path: Vec<bool>,
    /// Living sensors with no path, sorted.
    pub cut_off: Vec<SensorId>,
    /// All sensors with no path, dead ones too.
    pub unreachable: u32,
    /// Paths must be found again in the next tick, even if it has no fault.
    is_stale: bool,
}

impl Reach {
    pub fn new(base_station: SensorId, sensors: usize, outages: Arc<Outages>) -> Self {
        Self {
            base_station,
            outages,
            is_alive: vec![true; sensors],
            has_path: vec![true; sensors],
            cut_off: Vec::new(),
            unreachable: 0,
            is_stale: true,
        }
    }

    pub fn has_all_living(&self) -> bool {
        self.cut_off.is_empty() && !self.is_base_station_dead()
    }

    pub fn is_cut_off(&self, sensor: SensorId) -> bool {
        self.is_alive[sensor as usize] && !self.has_path[sensor as usize]
    }

    pub fn is_base_station_dead(&self) -> bool {
        !self.is_alive[self.base_station as usize]
    }

    /// Moves to the end of this tick.
    pub fn update(&mut self, mesh: &Mesh, observation: &Observation) {
        for &sensor in &observation.rebooted {
            self.is_alive[sensor as usize] = true;
        }
        for &sensor in &observation.died {
            self.is_alive[sensor as usize] = false;
        }
        if self.is_stale || observation.has_fault() {
            self.find_paths(mesh, observation.tick);
        }
        self.is_stale = observation.has_outage;
    }

    fn find_paths(&mut self, mesh: &Mesh, tick: u32) {
        self.has_path.fill(false);
        let mut frontier = vec![self.base_station];
        while let Some(sensor) = frontier.pop() {
            if self.is_cut_off(sensor) {
                self.has_path[sensor as usize] = true;
                let neighbours = mesh.neighbours(sensor).iter();
                frontier.extend(neighbours.filter(|&&other| !self.outages.is_down(tick, sensor, other)));
            }
        }
        self.cut_off = mesh.sensors().filter(|&sensor| self.is_cut_off(sensor)).collect();
        self.unreachable = self.has_path.iter().filter(|&&has_path| !has_path).count() as u32;
    }
}
