//! Puts an emulation's parts together, and gives each the handles that it needs.

mod design;
pub mod help;
pub mod medium;

use crate::{
    broadcaster::{Broadcaster, Pacing},
    collector::{Checks, Collector, SinkCheck},
    engine::{self, Driver, Watchdog, supervisor::Supervisor},
    error::Error,
    monitor::Observer,
    options::Options,
    sensor::{Platform, ProtocolFactory},
    settings::{BadSetting, Settings},
    shared_radio::{AirLog, DEFAULT_PERIOD_S, FinalRadioLoads, RadioMedium, RadioPlan},
    world::{Environment, FailureSchedule, Outages, VirtualTime},
};
use bettinet_node::{Claims, Protocol, collection::CollectionConfig};
use bettinet_record::RadioSummary;
use bettinet_topology::Network;
use design::Design;
use medium::{Medium, added_faults};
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
    checks: &Checks,
    collection: Option<CollectionConfig>,
    network: Arc<Network>,
    settings: &Settings,
    options: &Options,
) -> Result<Deployment, Error> {
    let failures = FailureSchedule::new(settings, &network)?;
    let outages = Arc::new(Outages::new(&settings.faults.outages, &network)?);
    let medium = Medium::choose(settings, &network)?;
    check_memory(settings, &network, &medium)?;
    let claims = &checks.claims;
    let slots = if collection.is_some() { claims.with_collection().slots } else { claims.slots.max(1) };
    let plan = medium.radio_plan().filter(|_| settings.clocks.deployed);
    let design = plan.map(|plan| Design::new(settings, plan, &network.mesh, claims, collection.is_some()));
    let config = design
        .as_ref()
        .map_or_else(|| help::node_config(settings, &medium, slots), |design| Some(design.node));
    let ticks_to_notice = design.as_ref().map_or(0, |design| design.ticks_to_notice);
    let checks = &Checks { ticks_to_notice, ..checks.clone() };
    let pacing = Pacing {
        takes_time: config.is_some(),
        schedule: config.and_then(|config| config.schedule),
        has_keep_alives: config.is_some_and(|config| config.link.keep_alive.is_some()),
        period: medium.radio_plan().map_or((DEFAULT_PERIOD_S * 1e6) as u64, |plan| plan.period()),
        is_deployed: design.is_some(),
        has_shared_radio: medium.radio_plan().is_some(),
        guarantee: medium.guarantee(&settings.faults),
    };

    let environment = Arc::new(Environment::new(network.mesh.len(), claims.reads_values));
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
    let mut radio_summary = medium.radio_plan().map(|plan| plan.summary(&network));
    if let Some((summary, design)) = radio_summary.as_mut().zip(design) {
        summary.keep_alive_s = Some(design.span_s);
        summary.init_s = pacing.schedule.map(|schedule| schedule.first_sample as f64 / 1e6);
        summary.recovers_within = checks.recovers_within(collection.is_some());
    }
    let radio_loads = radio.as_ref().map(RadioMedium::final_loads).unwrap_or_default();

    let platform =
        Platform::new(network.clone(), environment.clone(), time.clone(), observer.clone(), settings.seed);
    let sensors = medium.sensors(protocol, config, settings, outages.clone());
    let engine = engine::start(&sensors, radio, platform, supervisor.clone(), settings)?;
    let watchdog = Watchdog::new(engine.progress, options.patience, observer);
    let sink = collection.map(|config| SinkCheck::new(config, checks, outages.clone()));
    let broadcaster =
        Broadcaster::new(engine.executor, environment, time, supervisor.clone(), pacing, failures, outages)
            .with_base_station(collection.map(|config| config.base_station));
    let collector = Collector::new(network, checks.clone(), sink, options.snapshots);
    let server = (engine.serve)(broadcaster, collector)?;
    Ok(Deployment { driver: Driver::new(server, watchdog, supervisor), radio_summary, radio_loads })
}

fn check_memory(settings: &Settings, network: &Network, medium: &Medium) -> Result<(), BadSetting> {
    let link_bytes = network.mesh.links().count() as u64 * medium.bytes_per_link();
    crate::settings::memory::check(settings, network.mesh.len() as u64, link_bytes)
}

impl Settings {
    /// How many ticks later than in an idealised run a fault may be noticed.
    #[doc(hidden)]
    pub fn ticks_to_notice(&self, network: &Network) -> u32 {
        let plan = RadioPlan::new(self, network).ok().flatten().filter(|_| self.clocks.deployed);
        plan.map_or(0, |plan| {
            Design::new(self, &plan, &network.mesh, &Claims::default(), false).ticks_to_notice
        })
    }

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
