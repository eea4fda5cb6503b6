//! Who dies and who reboots, and when.

use crate::settings::{BadSetting, Settings};
use bettinet_radio::{MICROS_PER_MS, Micros};
use bettinet_topology::{Network, SensorId};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

pub struct ScheduledCrash {
    pub sensor: SensorId,
    /// From the start of the tick.
    pub after: Micros,
    /// The tick at whose start the sensor comes back.
    pub reboot: Option<u32>,
}

pub struct FailureSchedule {
    sensors: Range<SensorId>,
    scripted: BTreeMap<u32, Vec<ScheduledCrash>>,
    reboots: BTreeMap<u32, Vec<SensorId>>,
    death_rate: f64,
    reboot_after: Option<u32>,
    deaths_until: u32,
    random: Pcg64Mcg,
}

impl FailureSchedule {
    pub fn new(settings: &Settings, network: &Network) -> Result<Self, BadSetting> {
        let faults = &settings.faults;
        let mut scripted = BTreeMap::<_, Vec<_>>::new();
        for death in &faults.deaths {
            let sensor = death.sensor.resolve(network, "faults.deaths.sensor")?;
            let after = death.after_ms as u64 * MICROS_PER_MS;
            scripted.entry(death.tick).or_default().push(ScheduledCrash {
                sensor,
                after,
                reboot: death.reboot,
            });
        }
        Ok(Self {
            sensors: network.mesh.sensors(),
            scripted,
            reboots: BTreeMap::new(),
            death_rate: faults.death_rate,
            reboot_after: faults.reboot_after,
            deaths_until: faults.deaths_until.unwrap_or(u32::MAX),
            random: Pcg64Mcg::seed_from_u64(!settings.seed),
        })
    }

    pub fn schedule_reboot(&mut self, sensor: SensorId, tick: u32) {
        self.reboots.entry(tick).or_default().push(sensor);
    }

    pub fn take_reboots(&mut self, tick: u32) -> Vec<SensorId> {
        self.reboots.remove(&tick).unwrap_or_default()
    }

    /// The tick's crashes, the last first. Random ones fall within `busy_ms`, where they hurt most.
    pub fn take_crashes(&mut self, tick: u32, busy_ms: u64) -> Vec<ScheduledCrash> {
        let mut crashes = self.scripted.remove(&tick).unwrap_or_default();
        if self.death_rate > 0.0 && (1..=self.deaths_until).contains(&tick) {
            let reboot = self.reboot_after.map(|ticks| tick.saturating_add(ticks));
            for sensor in self.sensors.clone() {
                if self.random.random_bool(self.death_rate) {
                    let after = self.random.random_range(0..=busy_ms) * MICROS_PER_MS;
                    crashes.push(ScheduledCrash { sensor, after, reboot });
                }
            }
        }
        crashes.sort_by_key(|crash| Reverse(crash.after));
        crashes
    }
}
