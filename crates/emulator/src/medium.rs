//! Chooses the medium, and with it the layers of every sensor. No other module asks which it is.

use crate::{
    broadcaster::Pacing,
    deliveries::Guarantee,
    outages::Outages,
    sensor::{
        Clock, FaultyInterface, Interface, NodeFactory, PerfectNode, ProtocolFactory, RadioInterface,
        TimedNode,
    },
    settings::{ClockSettings, FaultSettings, Settings},
    shared_radio::RadioPlan,
    validate::BadSetting,
};
use bettinet_protocol::{Claims, Protocol};
use bettinet_radio::{
    link::{Arq, FirstNumbers, RepairLink},
    medium::{AddedFaults, FaultyLinks, LinkFaults, OutgoingLinks},
};
use bettinet_topology::{Network, SensorId};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use std::sync::Arc;

/// Every sensor's node, yet to be made.
pub enum Nodes<P: Protocol> {
    Perfect(NodeFactory<PerfectNode<P>>),
    Timed(NodeFactory<TimedNode<P>>),
}

pub enum Medium {
    /// Every frame arrives once, and takes no time.
    Perfect,
    Faulty(Arc<FaultyLinks>),
    SharedRadio(Box<RadioPlan>),
}

impl Medium {
    pub fn choose(settings: &Settings, network: &Network) -> Result<Self, BadSetting> {
        let faults = link_faults(&settings.faults);
        Ok(if let Some(plan) = RadioPlan::new(settings, network)? {
            Self::SharedRadio(Box::new(plan))
        } else if faults.any() || has_failures(&settings.faults) || settings.clocks.interval_ms.is_some() {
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

    pub fn pacing(&self, settings: &Settings, claims: &Claims) -> Pacing {
        Pacing {
            takes_time: !matches!(self, Self::Perfect),
            interval_ms: settings.clocks.interval_ms,
            slots: claims.slots.max(1),
            has_heartbeats: has_failures(&settings.faults) || clocks_differ(&settings.clocks),
            period: self.radio_plan().map(RadioPlan::period),
            guarantee: match self {
                Self::Perfect => Guarantee::ExactlyOnce,
                // A sensor that reboots forgets which frames it has had.
                Self::Faulty(_) if settings.faults.retry && !has_failures(&settings.faults) => {
                    Guarantee::AtMostOnce
                }
                _ => Guarantee::None,
            },
        }
    }

    /// What the layers below the protocol need in memory for each link, as measured.
    pub fn bytes_per_link(&self) -> u64 {
        if matches!(self, Self::Perfect) { 0 } else { 2400 }
    }

    pub fn nodes<P: Protocol>(
        &self,
        protocol: ProtocolFactory<P>,
        settings: &Settings,
        pacing: Pacing,
        outages: Arc<Outages>,
    ) -> Nodes<P> {
        let new_interface: InterfaceFactory = match self {
            Self::Perfect => {
                return Nodes::Perfect(Box::new(move |id, _| PerfectNode::new(id, protocol(id))));
            }
            Self::Faulty(links) => faulty_interfaces(links.clone(), &settings.faults, outages),
            Self::SharedRadio(plan) => radio_interfaces(plan, &settings.faults),
        };
        let seed = settings.seed;
        let clocks = settings.clocks.clone();
        Nodes::Timed(Box::new(move |id, neighbours| {
            let mut random = random_of(id, seed);
            let clock = Clock::new(&clocks, pacing.slots, &mut random);
            let interface = new_interface(id, neighbours, random);
            TimedNode::new(id, protocol.clone(), interface, clock, pacing.has_heartbeats)
        }))
    }
}

/// Makes the lower layers of a sensor that has so many neighbours.
type InterfaceFactory = Box<dyn Fn(SensorId, usize, Pcg64Mcg) -> Box<dyn Interface>>;

fn faulty_interfaces(
    links: Arc<FaultyLinks>,
    faults: &FaultSettings,
    outages: Arc<Outages>,
) -> InterfaceFactory {
    let policy = faults.retry.then(|| links.retry_policy());
    let first = FirstNumbers { sequence: faults.first_sequence_number, session: faults.first_session_number };
    Box::new(move |_, neighbours, random| {
        let link = Arq::new(policy, neighbours, first);
        let outgoing = OutgoingLinks::new(random, neighbours);
        Box::new(FaultyInterface::new(link, links.clone(), outgoing, outages.clone()))
    })
}

fn radio_interfaces(plan: &RadioPlan, faults: &FaultSettings) -> InterfaceFactory {
    let policy = plan.repair_policy(link_faults(faults), faults.retry, has_failures(faults));
    Box::new(move |id, neighbours, random| {
        Box::new(RadioInterface::new(RepairLink::new(id, neighbours, policy, random)))
    })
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

fn has_failures(faults: &FaultSettings) -> bool {
    faults.death_rate > 0.0 || !faults.deaths.is_empty() || !faults.outages.is_empty()
}

fn clocks_differ(clocks: &ClockSettings) -> bool {
    clocks.offset_ms + clocks.drift_ppm > 0.0
}
