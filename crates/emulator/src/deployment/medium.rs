//! Chooses the medium, and with it the layers of every sensor.

use crate::{
    collector::deliveries::Guarantee,
    deployment::help,
    sensor::{
        Crystal, FaultyInterface, Hardware, Interface, ProtocolFactory, RadioInterface, Sensor, SensorFactory,
    },
    settings::{BadSetting, FaultSettings, Settings},
    shared_radio::RadioPlan,
    world::Outages,
};
use bettinet_node::{Node, NodeConfig, Protocol};
use bettinet_radio::medium::{AddedFaults, FaultyLinks, LinkFaults, OutgoingLinks};
use bettinet_topology::{Network, SensorId};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::sync::Arc;

pub enum Medium {
    /// Every frame arrives once, and takes no time.
    Perfect,
    Faulty(Arc<FaultyLinks>),
    SharedRadio(Box<RadioPlan>),
}

impl Medium {
    pub fn choose(settings: &Settings, network: &Network) -> Result<Self, BadSetting> {
        let faults = link_faults(&settings.faults);
        Ok(if let Some(mut plan) = RadioPlan::new(settings, network)? {
            if settings.clocks.deployed {
                let drift = |id| Crystal::new(&settings.clocks, &mut random_of(id, settings.seed)).drift();
                plan.profile.drifts = network.mesh.sensors().map(drift).collect();
                plan.profile.timing.tolerance = settings.clocks.drift_ppm / 1e6;
            }
            Self::SharedRadio(Box::new(plan))
        } else if faults.any()
            || help::has_failures(&settings.faults)
            || settings.clocks.interval_ms.is_some()
        {
            Self::Faulty(Arc::new(FaultyLinks::new(faults, settings.radio.clone())))
        } else {
            Self::Perfect
        })
    }

    /// The one medium that has an owner of its own beside the sensors.
    pub fn radio_plan(&self) -> Option<&RadioPlan> {
        match self {
            Self::SharedRadio(plan) => Some(plan),
            Self::Perfect | Self::Faulty(_) => None,
        }
    }

    /// How often a message reaches its recipient's protocol.
    pub fn guarantee(&self, faults: &FaultSettings) -> Guarantee {
        // A sensor that reboots forgets which frames it has had.
        let has_reboots =
            faults.reboot_after.is_some() || faults.deaths.iter().any(|death| death.reboot.is_some());
        match self {
            Self::Perfect => Guarantee::ExactlyOnce,
            _ if faults.retry && !has_reboots => Guarantee::AtMostOnce,
            _ => Guarantee::None,
        }
    }

    /// What the layers below the protocol need in memory for each link, as measured.
    pub fn bytes_per_link(&self) -> u64 {
        if matches!(self, Self::Perfect) { 0 } else { 2400 }
    }

    /// `config` is `None` on perfect links.
    pub fn sensors<P: Protocol>(
        &self,
        protocol: ProtocolFactory<P>,
        config: Option<NodeConfig>,
        settings: &Settings,
        outages: Arc<Outages>,
    ) -> SensorFactory<P> {
        let Some(config) = config else {
            return Box::new(move |id, _| Sensor::new(Node::new(protocol(id)), None));
        };
        let links = if let Self::Faulty(links) = self { Some(links.clone()) } else { None };
        let settings = settings.clone();
        Box::new(move |id, neighbours| {
            let mut random = random_of(id, settings.seed);
            let crystal = Crystal::new(&settings.clocks, &mut random);
            let node = Node::with_link(protocol(id), &config, id, neighbours, random.random());
            let interface: Box<dyn Interface> = match &links {
                Some(links) => {
                    let outgoing = OutgoingLinks::new(random, neighbours);
                    Box::new(FaultyInterface::new(
                        links.clone(),
                        settings.faults.retry,
                        outgoing,
                        outages.clone(),
                    ))
                }
                None => Box::<RadioInterface>::default(),
            };
            Sensor::new(node, Some(Hardware::new(interface, crystal, protocol.clone())))
        })
    }
}

/// The link faults that a shared radio suffers on top of its own, if there are any.
pub fn added_faults(settings: &Settings, network: &Network) -> Option<AddedFaults> {
    let faults = link_faults(&settings.faults);
    let outgoing = |id| OutgoingLinks::new(random_of(id, !settings.seed), network.mesh.neighbours(id).len());
    let sensors = network.mesh.sensors();
    faults.any().then(|| AddedFaults::new(faults, settings.radio.clone(), sensors.map(outgoing).collect()))
}

/// Each sensor draws from a stream of its own, so that the order in which sensors run changes no draw.
fn random_of(sensor: SensorId, seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed.rotate_left(32) ^ u64::from(sensor))
}

pub fn link_faults(faults: &FaultSettings) -> LinkFaults {
    let FaultSettings { loss, burst, duplicate, damage, reorder, delay_ms, jitter_ms, .. } = *faults;
    LinkFaults { loss, burst, duplicate, damage, reorder, delay_ms, jitter_ms }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Chip;

    #[test]
    fn a_repeated_delivery_is_a_fault_on_the_radio_too_and_whatever_dies() {
        let mut settings = Settings::default();
        settings.radio.chip = Some(Chip::Cc2420);
        settings.faults.death_rate = 0.1;
        let medium = Medium::choose(&settings, &Network::hex(2, 2)).unwrap();
        assert!(medium.guarantee(&settings.faults) == Guarantee::AtMostOnce);
    }
}
