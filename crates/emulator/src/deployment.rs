//! Puts an emulation's parts together, and gives each the handles that it needs.

use crate::{
    broadcaster::Broadcaster,
    collector::{Collector, SinkCheck},
    engine::{self, Driver, Watchdog},
    environment::Environment,
    error::Error,
    failures::FailureSchedule,
    medium::{Medium, Nodes, added_faults},
    observer::Observer,
    options::Options,
    outages::Outages,
    sensor::{Platform, ProtocolFactory},
    settings::Settings,
    shared_radio::{AirLog, FinalRadioLoads, RadioMedium},
    supervisor::Supervisor,
    time::VirtualTime,
    validate::BadSetting,
};
use bettinet_protocol::{Claims, Protocol, collection::Plan};
use bettinet_record::RadioSummary;
use bettinet_topology::Network;
use std::sync::Arc;

pub struct Deployment {
    pub driver: Driver,
    /// What is known of a shared radio before the run.
    pub radio_summary: Option<RadioSummary>,
    pub radio_loads: FinalRadioLoads,
}

/// Starts a sensor at each place of the network, the broadcaster and the collector.
pub fn deploy<P: Protocol>(
    protocol: ProtocolFactory<P>,
    claims: &Claims,
    plan: Option<Plan>,
    network: Arc<Network>,
    settings: &Settings,
    options: &Options,
) -> Result<Deployment, Error> {
    let failures = FailureSchedule::new(settings, &network)?;
    let outages = Arc::new(Outages::new(&settings.faults.outages, &network)?);
    let medium = Medium::choose(settings, &network)?;
    check_memory(settings, &network, &medium)?;
    let pacing = medium.pacing(settings, claims);

    let environment = Arc::new(Environment::new(network.mesh.len()));
    let time = Arc::new(VirtualTime::default());
    let observer = Arc::new(Observer::new(network.clone(), options));
    let budget = settings.engine.budget;
    let supervisor = Arc::new(Supervisor::new(network.clone(), time.clone(), &options.interrupt, budget));

    let mut radio = None;
    if let Some(plan) = medium.radio_plan() {
        let log = AirLog { observer: observer.clone(), capture: options.capture.clone(), time: time.clone() };
        let faults = added_faults(settings, &network);
        radio = Some(RadioMedium::new(plan, network.clone(), outages.clone(), faults, log)?);
    }
    let radio_summary = medium.radio_plan().map(|plan| plan.summary(&network));
    let radio_loads = radio.as_ref().map(RadioMedium::final_loads).unwrap_or_default();

    let platform = Platform::new(network.clone(), environment.clone(), time.clone(), observer.clone());
    let engine = match medium.nodes(protocol, settings, pacing, outages.clone()) {
        Nodes::Perfect(nodes) => engine::start(&nodes, radio, platform, supervisor.clone(), settings)?,
        Nodes::Timed(nodes) => engine::start(&nodes, radio, platform, supervisor.clone(), settings)?,
    };
    let watchdog = Watchdog::new(engine.progress, options.patience, observer);
    let sink = plan.map(|plan| SinkCheck::new(plan, outages.clone()));
    let broadcaster =
        Broadcaster::new(engine.executor, environment, time, supervisor.clone(), pacing, failures, outages)
            .with_base_station(plan.map(|plan| plan.base_station));
    let collector = Collector::new(network, claims.clone(), sink, options.snapshots);
    let server = (engine.serve)(broadcaster, collector)?;
    Ok(Deployment { driver: Driver::new(server, watchdog, supervisor), radio_summary, radio_loads })
}

fn check_memory(settings: &Settings, network: &Network, medium: &Medium) -> Result<(), BadSetting> {
    let link_bytes = network.mesh.links().count() as u64 * medium.bytes_per_link();
    crate::memory::check(settings, network.mesh.len() as u64, link_bytes)
}

impl Settings {
    /// Also finds sensors and links that this network does not have.
    #[doc(hidden)]
    pub fn validate_on(&self, network: &Network) -> Result<(), BadSetting> {
        self.validate()?;
        FailureSchedule::new(self, network)?;
        Outages::new(&self.faults.outages, network)?;
        check_memory(self, network, &Medium::choose(self, network)?)?;
        if self.sink.is_some() {
            self.base_station(network)?;
        }
        Ok(())
    }
}
