//! Who dies and who reboots, and when.

use crate::{BadSetting, settings::Settings, surroundings::Surroundings};
use bettinet_topology::{Network, SensorId};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::collections::BTreeMap;

pub struct Doom {
    pub after_ms: u64,
    pub sensor: SensorId,
    reboot: Option<u32>,
}

pub struct Mortality {
    scripted: BTreeMap<u32, Vec<Doom>>,
    reboots: BTreeMap<u32, Vec<SensorId>>,
    rate: f64,
    reboot_after: Option<u32>,
    until: u32,
    random: Pcg64Mcg,
}

impl Mortality {
    pub fn new(settings: &Settings, network: &Network) -> Result<Self, BadSetting> {
        let (faults, mut scripted) = (&settings.faults, BTreeMap::<_, Vec<_>>::new());
        for death in &faults.deaths {
            let sensor = death.sensor.resolve(network, "faults.deaths.sensor")?;
            let doom = Doom { after_ms: death.after_ms as u64, sensor, reboot: death.reboot };
            scripted.entry(death.tick).or_default().push(doom);
        }
        Ok(Self {
            scripted,
            reboots: BTreeMap::new(),
            rate: faults.death_rate,
            reboot_after: faults.reboot_after,
            until: faults.deaths_until.unwrap_or(u32::MAX),
            random: Pcg64Mcg::seed_from_u64(!settings.seed),
        })
    }

    pub fn take_reboots(&mut self, tick: u32) -> Vec<SensorId> {
        self.reboots.remove(&tick).unwrap_or_default()
    }

    /// The tick's deaths, the last first. Random ones fall within `busy_ms`, where they hurt most.
    pub fn take_deaths(&mut self, tick: u32, busy_ms: u64, world: &Surroundings) -> Vec<Doom> {
        let mut deaths = self.scripted.remove(&tick).unwrap_or_default();
        if self.rate > 0.0 && (1..=self.until).contains(&tick) {
            let reboot = self.reboot_after.map(|ticks| tick.saturating_add(ticks));
            for sensor in world.network.mesh.sensors() {
                if self.random.random_bool(self.rate) {
                    deaths.push(Doom { after_ms: self.random.random_range(0..=busy_ms), sensor, reboot });
                }
            }
        }
        deaths.sort_by_key(|doom| std::cmp::Reverse(doom.after_ms));
        deaths
    }

    /// Cuts the power, and says whether the sensor was alive.
    pub fn carry_out(&mut self, doom: &Doom, world: &Surroundings) -> bool {
        let was_alive = world.is_powered(doom.sensor);
        world.set_power(doom.sensor, false);
        if let Some(tick) = doom.reboot.filter(|_| was_alive) {
            self.reboots.entry(tick).or_default().push(doom.sensor);
        }
        was_alive
    }
}
