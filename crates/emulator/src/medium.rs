//! Chooses the medium, and with it the layers of every sensor. No other module asks which it is.

use crate::{
    broadcaster::Pacing,
    outages::Outages,
    sensor::{Clock, FaultyInterface, NodeFactory, PerfectNode, ProtocolFactory, TimedNode},
    settings::{ClockSettings, FaultSettings, Settings},
};
use bettinet_protocol::{Claims, Protocol};
use bettinet_radio::medium::{FaultyLinks, LinkFaults, OutgoingLinks};
use bettinet_topology::SensorId;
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
}

impl Medium {
    pub fn choose(settings: &Settings) -> Self {
        let faults = link_faults(&settings.faults);
        if faults.any() || has_failures(&settings.faults) || settings.clocks.interval_ms.is_some() {
            Self::Faulty(Arc::new(FaultyLinks::new(faults, settings.radio.clone())))
        } else {
            Self::Perfect
        }
    }

    pub fn pacing(&self, settings: &Settings, claims: &Claims) -> Pacing {
        Pacing {
            takes_time: !matches!(self, Self::Perfect),
            interval_ms: settings.clocks.interval_ms,
            slots: claims.slots.max(1),
            has_heartbeats: has_failures(&settings.faults) || clocks_differ(&settings.clocks),
        }
    }

    pub fn nodes<P: Protocol>(
        self,
        protocol: ProtocolFactory<P>,
        settings: &Settings,
        pacing: Pacing,
        outages: Arc<Outages>,
    ) -> Nodes<P> {
        let links = match self {
            Self::Perfect => {
                return Nodes::Perfect(Box::new(move |id, _| PerfectNode::new(id, protocol(id))));
            }
            Self::Faulty(links) => links,
        };
        let seed = settings.seed;
        let clocks = settings.clocks.clone();
        let policy = settings.faults.retry.then(|| links.retry_policy());
        Nodes::Timed(Box::new(move |id, neighbours| {
            let mut random = random_of(id, seed);
            let clock = Clock::new(&clocks, pacing.slots, &mut random);
            let outgoing = OutgoingLinks::new(random, neighbours);
            let interface =
                FaultyInterface::new(policy, neighbours, links.clone(), outgoing, outages.clone());
            TimedNode::new(id, protocol.clone(), Box::new(interface), clock, pacing.has_heartbeats)
        }))
    }
}

/// Each sensor draws from a stream of its own, so that the order in which sensors run changes no draw.
fn random_of(sensor: SensorId, seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed.rotate_left(32) ^ u64::from(sensor))
}

fn link_faults(faults: &FaultSettings) -> LinkFaults {
    let FaultSettings { loss, burst, duplicate, damage, reorder, delay_ms, jitter_ms, .. } = *faults;
    LinkFaults { loss, burst, duplicate, damage, reorder, delay_ms, jitter_ms }
}

fn has_failures(faults: &FaultSettings) -> bool {
    faults.death_rate > 0.0 || !faults.deaths.is_empty() || !faults.outages.is_empty()
}

fn clocks_differ(clocks: &ClockSettings) -> bool {
    clocks.offset_ms + clocks.drift_ppm > 0.0
}
