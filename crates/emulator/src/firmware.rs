//! A protocol, packed so that one value can start it on any network and engine.

use crate::{
    deployment::deploy,
    engine::Driver,
    error::Error,
    options::Options,
    sensor::ProtocolFactory,
    settings::{EventRegions, ProtocolName, ProtocolSettings, Settings},
};
use bettinet_protocol::{Census, Claims, History, Paper, Protocol, paper};
use bettinet_topology::Network;
use std::sync::Arc;

type Deploy = dyn Fn(Arc<Network>, &Settings, &Options) -> Result<Driver, Error> + Send + Sync;

/// What every sensor of a network runs, and what the collector holds it to.
#[derive(Clone)]
pub struct Firmware {
    name: String,
    claims: Claims,
    pub(crate) deploy: Arc<Deploy>,
}

impl Firmware {
    /// Your own protocol. `new_protocol` makes one sensor's program, at the start and after each reboot.
    pub fn new<P: Protocol>(
        name: &str,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        let protocol: ProtocolFactory<P> = Arc::new(new_protocol);
        let checked = claims.clone();
        let deploy = move |network: Arc<Network>, settings: &Settings, options: &Options| {
            deploy(protocol.clone(), &checked, network, settings, options)
        };
        Self { name: name.into(), claims, deploy: Arc::new(deploy) }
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
