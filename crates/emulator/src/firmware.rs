//! A protocol, packed so that one value can start it on any network and engine.

use crate::{
    collector::{Checks, Evidence, OwnCheck},
    deployment::{Deployment, deploy},
    error::Error,
    options::Options,
    settings::{ProtocolSettings, Settings},
};
use bettinet_node::{
    BaseStation, Claims, Protocol,
    collection::{Collected, EventLog},
};
use bettinet_protocol::registry::Visitor;
use bettinet_topology::{Network, SensorId};
use std::sync::Arc;

type Deploy = dyn Fn(&Checks, Arc<Network>, &Settings, &Options) -> Result<Deployment, Error> + Send + Sync;

/// What every sensor of a network runs, and what the collector holds it to.
#[derive(Clone)]
pub struct Firmware {
    name: String,
    checks: Checks,
    needs_base_station: bool,
    deploy: Arc<Deploy>,
}

impl Firmware {
    /// Your own protocol. `new_protocol` makes one sensor's program, at the start and after each reboot.
    pub fn new<P: Protocol>(
        name: &str,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        let new_protocol = Arc::new(new_protocol);
        let for_base_station = Arc::clone(&new_protocol);
        let collected =
            Self::with_base_station(name, claims, move || for_base_station(), |_, _| EventLog::default());
        let deploy_collected = Arc::clone(&collected.deploy);
        let deploy = move |checks: &Checks, network: Arc<Network>, settings: &Settings, options: &Options| {
            if settings.sink.is_some() {
                return deploy_collected(checks, network, settings, options);
            }
            let new_protocol = Arc::clone(&new_protocol);
            deploy(Arc::new(move |_| new_protocol()), checks, None, network, settings, options)
        };
        Self { needs_base_station: false, deploy: Arc::new(deploy), ..collected }
    }

    /// Your own protocol, with its own logic at the base station, which every run then has. `new_base_station`
    /// gets the base station's id and the number of sensors.
    pub fn with_base_station<P: Protocol, B: BaseStation>(
        name: &str,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
        new_base_station: impl Fn(SensorId, u32) -> B + Send + Sync + 'static,
    ) -> Self {
        let parts = Arc::new((new_protocol, new_base_station));
        let deploy = move |checks: &Checks, network: Arc<Network>, settings: &Settings, options: &Options| {
            let config = settings.collection_config(&network, &checks.claims)?;
            let parts = Arc::clone(&parts);
            let new_collected = move |sensor| {
                let (new_protocol, new_base_station) = &*parts;
                let base_station =
                    (sensor == config.base_station).then(|| new_base_station(sensor, config.sensors));
                Collected::new(new_protocol(), config, base_station)
            };
            deploy(Arc::new(new_collected), checks, Some(config), network, settings, options)
        };
        Self {
            name: name.into(),
            checks: Checks::new(claims),
            needs_base_station: true,
            deploy: Arc::new(deploy),
        }
    }

    /// Adds a check of your own, which sees the ground truth after each tick and says what is wrong. The summary
    /// lists `what` among the things that were checked.
    pub fn with_check(
        mut self,
        what: &str,
        check: impl Fn(&Evidence) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.checks.own = Some(OwnCheck { what: what.into(), check: Arc::new(check) });
        self
    }

    /// One of the protocols that come with bettinet.
    pub fn built_in(settings: &ProtocolSettings) -> Self {
        settings.visit(Named(&settings.label()))
    }

    /// The name in summaries.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the collector checks.
    pub fn claims(&self) -> &Claims {
        &self.checks.claims
    }

    /// Who holds the regions under this protocol.
    #[doc(hidden)]
    pub fn region_source(&self) -> bettinet_record::RegionSource {
        use bettinet_record::RegionSource::*;
        let without_regions = if self.claims().events_at_base_station { BaseStation } else { GroundTruth };
        if self.claims().regions { Sensors } else { without_regions }
    }

    /// Whether a run with these settings has a base station.
    #[doc(hidden)]
    pub fn has_base_station(&self, settings: &Settings) -> bool {
        settings.sink.is_some() || self.needs_base_station
    }

    /// Whether the collector has anything to compare with the ground truth.
    #[doc(hidden)]
    pub fn is_checked(&self) -> bool {
        self.checks.any()
    }

    #[doc(hidden)]
    pub fn describe_checks(&self, settings: &Settings) -> String {
        self.checks.describe(self.has_base_station(settings))
    }

    pub(crate) fn deploy(
        &self,
        network: Arc<Network>,
        settings: &Settings,
        options: &Options,
    ) -> Result<Deployment, Error> {
        if self.claims().betti_at_base_station && !self.has_base_station(settings) {
            let problem =
                "is needed, since the protocol claims Betti numbers there; use `Firmware::with_base_station`";
            return Err(crate::BadSetting { key: "sink", problem: problem.into() }.into());
        }
        (self.deploy)(&self.checks, network, settings, options)
    }
}

/// Packs a built-in protocol under this name.
struct Named<'a>(&'a str);

impl Visitor for Named<'_> {
    type Output = Firmware;

    fn in_field<P: Protocol>(
        self,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
    ) -> Firmware {
        Firmware::new(self.0, claims, new_protocol)
    }

    fn with_base_station<P: Protocol, B: BaseStation>(
        self,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
        new_base_station: fn(SensorId, u32) -> B,
    ) -> Firmware {
        Firmware::with_base_station(self.0, claims, new_protocol, new_base_station)
    }
}
