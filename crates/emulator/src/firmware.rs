//! A protocol, packed so that one value can start it on any network and engine.

use crate::{
    Error, Options,
    broadcaster::Mortality,
    collector::Collector,
    engine::{Driver, sim, threaded},
    sensor::Bench,
    settings::{Engine, EventRegions, ProtocolName, ProtocolSettings, Settings},
    surroundings::Surroundings,
};
use bettinet_protocol::{Census, Claims, History, Paper, Protocol, paper};
use bettinet_topology::Network;
use std::sync::Arc;

type Launch = dyn Fn(Arc<Network>, &Settings, &Options) -> Result<Driver, Error> + Send + Sync;

/// What every sensor of a network runs, and what the collector holds it to.
#[derive(Clone)]
pub struct Firmware {
    name: String,
    claims: Claims,
    pub(crate) launch: Arc<Launch>,
}

impl Firmware {
    /// Your own protocol. `flash` makes one sensor's program, at the start and after each reboot.
    pub fn new<P: Protocol>(
        name: &str,
        claims: Claims,
        flash: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        let (flash, checked) = (Arc::new(flash), claims.clone());
        let launch = move |network: Arc<Network>, settings: &Settings, options: &Options| {
            let mortality = Mortality::new(settings, &network)?;
            let collector = Collector::new(Arc::clone(&network), checked.clone(), options.snapshots);
            let world = Arc::new(Surroundings::new(network, settings, &checked, options)?);
            let bench = Bench { world: Arc::clone(&world), flash: flash.clone() };
            let start = match settings.engine.kind {
                Engine::Sim => sim::start,
                Engine::Actors => threaded::start,
            };
            Ok(Driver::new(start(bench, settings, mortality, collector, options.patience)?, world))
        };
        Self { name: name.into(), claims, launch: Arc::new(launch) }
    }

    /// One of the protocols that come with bettinet.
    pub fn built_in(settings: &ProtocolSettings) -> Self {
        let options = settings.paper_options();
        match settings.name {
            ProtocolName::Census => Self::new(&settings.label(), Census::claims(), Census::default),
            ProtocolName::Paper => {
                Self::new(&settings.label(), options.claims(), move || Paper::new(options))
            }
        }
    }

    /// The name in summaries.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the collector checks.
    pub fn claims(&self) -> &Claims {
        &self.claims
    }

    #[doc(hidden)]
    pub fn describe_checks(&self) -> String {
        let claims = &self.claims;
        let checks = [
            (claims.regions && claims.numbers, "every sensor's (n, m, f)"),
            (claims.regions, "region ids"),
            (claims.regions && claims.numbers, "Betti numbers"),
            (claims.regions && !claims.numbers, "the number of regions"),
            (claims.events == Some(History::Rounds), "each event"),
            (claims.events == Some(History::Serial), "events as a serial history"),
        ];
        let checked: Vec<&str> =
            checks.into_iter().filter(|&(applies, _)| applies).map(|(_, what)| what).collect();
        match checked.join(", ") {
            nothing if nothing.is_empty() => "nothing: the protocol makes no claim".into(),
            list if !claims.numbers => format!("{list}; not (n, m, f) or holes, which sensors do not hold"),
            list if claims.may_defer => format!("{list}, all on the readings that sensors have adopted"),
            list => list,
        }
    }
}

impl ProtocolName {
    /// As written in scenarios and records.
    #[doc(hidden)]
    pub fn word(self) -> &'static str {
        match self {
            Self::Census => "census",
            Self::Paper => "paper",
        }
    }
}

impl ProtocolSettings {
    #[doc(hidden)]
    pub fn paper_options(&self) -> paper::Options {
        let mode = match self.event_regions {
            EventRegions::Settle => paper::Mode::Settle,
            EventRegions::Defer => paper::Mode::Defer,
            EventRegions::Ignore => paper::Mode::Ignore,
        };
        paper::Options { mode, notify: self.notify, ring_only: self.ring_only }
    }

    /// The name with its options, such as `paper+defer+notify`.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        let options = [
            (self.event_regions == EventRegions::Defer, "+defer"),
            (self.event_regions == EventRegions::Ignore, "+ignore"),
            (self.notify, "+notify"),
            (self.ring_only, "+ring-only"),
        ];
        let options = options.into_iter().filter(|&(is_set, _)| is_set).map(|(_, option)| option);
        [self.name.word()].into_iter().chain(options).collect()
    }
}
