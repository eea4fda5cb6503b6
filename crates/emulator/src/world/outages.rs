//! Which links carry nothing in which ticks.

use crate::settings::{self, BadSetting};
use bettinet_topology::{Network, SensorId};
use std::ops::RangeInclusive;

#[derive(Default)]
pub struct Outages(Vec<Outage>);

struct Outage {
    ticks: RangeInclusive<u32>,
    sensors: Vec<SensorId>,
    /// Each with its lower id first.
    links: Vec<[SensorId; 2]>,
}

impl Outages {
    pub fn new(scripted: &[settings::Outage], network: &Network) -> Result<Self, BadSetting> {
        let outages = scripted.iter().map(|outage| Outage::resolve(outage, network));
        outages.collect::<Result<_, _>>().map(Self)
    }

    pub fn any_in(&self, tick: u32) -> bool {
        self.0.iter().any(|outage| outage.ticks.contains(&tick))
    }

    pub fn is_down(&self, tick: u32, a: SensorId, b: SensorId) -> bool {
        self.0.iter().filter(|outage| outage.ticks.contains(&tick)).any(|outage| {
            let cuts_off_an_end = outage.sensors.contains(&a) || outage.sensors.contains(&b);
            cuts_off_an_end || outage.links.contains(&[a.min(b), a.max(b)])
        })
    }
}

impl Outage {
    fn resolve(scripted: &settings::Outage, network: &Network) -> Result<Self, BadSetting> {
        let mut outage = Self { ticks: scripted.from..=scripted.to, sensors: Vec::new(), links: Vec::new() };
        for sensor in &scripted.sensors {
            outage.sensors.push(sensor.resolve(network, "faults.outages.sensors")?);
        }
        let key = "faults.outages.links";
        for [a, b] in &scripted.links {
            let a = a.resolve(network, key)?;
            let b = b.resolve(network, key)?;
            if !network.mesh.linked(a, b) {
                let neighbours = network.mesh.neighbours(a);
                let problem = format!(
                    "pairs sensors {a} and {b}, which are not linked; the neighbours of {a} are {neighbours:?}"
                );
                return Err(BadSetting { key, problem });
            }
            outage.links.push([a.min(b), a.max(b)]);
        }
        Ok(outage)
    }
}
