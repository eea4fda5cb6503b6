//! A protocol, packed so that one value can start it on any network and engine.

use crate::{
    deployment::{Deployment, deploy},
    error::Error,
    options::Options,
    settings::{EventRegions, ProtocolName, ProtocolSettings, Settings},
};
use bettinet_protocol::{
    Census, Central, Claims, Contour, History, Paper, Protocol,
    collection::{Collected, Payload},
    paper,
};
use bettinet_topology::{Embedding, Network, SensorId};
use std::sync::Arc;

type Deploy = dyn Fn(Arc<Network>, &Settings, &Options) -> Result<Deployment, Error> + Send + Sync;

/// What every sensor of a network runs, and what the collector holds it to.
#[derive(Clone)]
pub struct Firmware {
    name: String,
    claims: Claims,
    payload: Payload,
    pub(crate) deploy: Arc<Deploy>,
}

impl Firmware {
    /// Your own protocol. `new_protocol` makes one sensor's program, at the start and after each reboot.
    pub fn new<P: Protocol>(
        name: &str,
        claims: Claims,
        new_protocol: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        let new_protocol = Arc::new(new_protocol);
        let checked = claims.clone();
        let deploy = move |network: Arc<Network>, settings: &Settings, options: &Options| {
            let new_protocol = Arc::clone(&new_protocol);
            if settings.sink.is_some() {
                deploy_collected(
                    move |_| new_protocol(),
                    &checked,
                    Payload::Events,
                    network,
                    settings,
                    options,
                )
            } else {
                deploy(Arc::new(move |_| new_protocol()), &checked, None, network, settings, options)
            }
        };
        Self { name: name.into(), claims, payload: Payload::Events, deploy: Arc::new(deploy) }
    }

    /// A protocol that cannot do without a base station. `prepare` gives what makes each sensor's program.
    fn collected<P: Protocol, F: Fn(SensorId) -> P + Send + Sync + 'static>(
        settings: &ProtocolSettings,
        claims: Claims,
        prepare: impl Fn(&Network) -> F + Send + Sync + 'static,
    ) -> Self {
        let payload = settings.payload();
        let checked = claims.clone();
        let deploy = move |network: Arc<Network>, settings: &Settings, options: &Options| {
            deploy_collected(prepare(&network), &checked, payload, network, settings, options)
        };
        Self { name: settings.label(), claims, payload, deploy: Arc::new(deploy) }
    }

    /// One of the protocols that come with bettinet.
    pub fn built_in(settings: &ProtocolSettings) -> Self {
        let options = settings.paper_options();
        match settings.name {
            ProtocolName::Census => Self::new(&settings.label(), Census::claims(), Census::default),
            ProtocolName::Paper => {
                Self::new(&settings.label(), options.claims(), move || Paper::new(options))
            }
            ProtocolName::Central => {
                let every_reading = settings.every_reading;
                Self::collected(settings, Central::claims(), move |_| move |_| Central::new(every_reading))
            }
            ProtocolName::Contour => Self::collected(settings, Contour::claims(), |network| {
                let embedding = Embedding::of(&network.mesh);
                move |sensor| Contour::new(embedding.as_ref().map(|embedding| embedding.cyclic_order(sensor)))
            }),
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

    /// Who holds the regions under this protocol.
    #[doc(hidden)]
    pub fn region_source(&self) -> bettinet_record::RegionSource {
        use bettinet_record::RegionSource::*;
        let without_regions = if self.payload.is_readings() { BaseStation } else { GroundTruth };
        if self.claims.regions { Sensors } else { without_regions }
    }

    /// Whether a run with these settings has a base station.
    #[doc(hidden)]
    pub fn has_base_station(&self, settings: &Settings) -> bool {
        settings.sink.is_some() || self.payload.gives_betti()
    }

    #[doc(hidden)]
    pub fn describe_checks(&self, settings: &Settings) -> String {
        if self.payload.gives_betti() {
            return "events as a serial history; the base station's events, Betti numbers and reach".into();
        }
        let in_field = self.describe_field_checks();
        match self.claims.events {
            _ if settings.sink.is_none() => in_field,
            Some(_) => format!("{in_field}; the base station's events and reach"),
            None => format!("{in_field}; only the base station's reach, since the protocol claims no events"),
        }
    }

    fn describe_field_checks(&self) -> String {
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

/// Starts a protocol on top of the collection layer.
fn deploy_collected<P: Protocol>(
    new_protocol: impl Fn(SensorId) -> P + Send + Sync + 'static,
    claims: &Claims,
    payload: Payload,
    network: Arc<Network>,
    settings: &Settings,
    options: &Options,
) -> Result<Deployment, Error> {
    let plan = settings.collection_plan(&network, payload, claims)?;
    let new_protocol = Arc::new(move |sensor| Collected::new(new_protocol(sensor), plan));
    deploy(new_protocol, &claims.with_collection(), Some(plan), network, settings, options)
}

impl ProtocolName {
    /// As written in scenarios and records.
    #[doc(hidden)]
    pub fn word(self) -> &'static str {
        match self {
            Self::Census => "census",
            Self::Paper => "paper",
            Self::Central => "central",
            Self::Contour => "contour",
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

    /// What its sensors send to a base station.
    #[doc(hidden)]
    pub fn payload(&self) -> Payload {
        match self.name {
            ProtocolName::Census | ProtocolName::Paper => Payload::Events,
            ProtocolName::Central if self.every_reading => Payload::AllReadings,
            ProtocolName::Central => Payload::ChangedReadings,
            ProtocolName::Contour => Payload::EventsAndShares,
        }
    }

    /// The name with its options, such as `paper+defer+notify`.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        let options = [
            (self.event_regions == EventRegions::Defer, "+defer"),
            (self.event_regions == EventRegions::Ignore, "+ignore"),
            (self.notify, "+notify"),
            (self.ring_only, "+ring-only"),
            (self.every_reading, "+every-reading"),
        ];
        let options = options.into_iter().filter(|&(is_set, _)| is_set).map(|(_, option)| option);
        [self.name.word()].into_iter().chain(options).collect()
    }
}
