//! What the collector holds a protocol to: its claims, and a check of its own.

use super::reach::Reach;
use bettinet_node::{Claims, History};
use bettinet_record::REGION_IDS;
use bettinet_topology::{Counts, SensorId, Truth};
use std::sync::Arc;

#[derive(Clone)]
pub struct Checks {
    pub claims: Claims,
    pub own: Option<OwnCheck>,
    /// In a deployed run a fault is noticed later, and every promise of recovery moves by this much.
    pub ticks_to_notice: u32,
}

type Check = dyn Fn(&Evidence) -> Result<(), String> + Send + Sync;

#[derive(Clone)]
pub struct OwnCheck {
    pub what: String,
    pub check: Arc<Check>,
}

/// The ground truth at the end of a tick, beside the network's answers. No sensor ever sees it.
pub struct Evidence<'a> {
    pub(super) tick: u32,
    pub(super) truth: &'a Truth,
    pub(super) values: &'a [f32],
    pub(super) reach: Option<&'a Reach>,
    pub(super) answers: &'a [(SensorId, f64)],
}

impl Evidence<'_> {
    /// From 1.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// The answers of this tick by sensor, with that of the base station.
    pub fn answers(&self) -> &[(SensorId, f64)] {
        self.answers
    }

    /// The true regions and holes.
    pub fn betti(&self) -> [i64; 2] {
        self.truth.betti()
    }

    /// The true numbers of this sensor's region; `None` if it is off or dead.
    pub fn region(&self, sensor: SensorId) -> Option<Counts> {
        Some(self.truth.region(self.truth.label(sensor)?).counts)
    }

    /// The sensor's value, if the protocol reads values and the sample has one.
    pub fn value(&self, sensor: SensorId) -> Option<f64> {
        self.values.get(sensor as usize).filter(|value| !value.is_nan()).map(|&value| value.into())
    }

    /// Whether there is a base station, and it or a living sensor is out of the other's reach.
    pub fn is_partial(&self) -> bool {
        self.reach.is_some_and(|reach| !reach.has_all_living())
    }
}

impl Checks {
    pub fn new(claims: Claims) -> Self {
        Self { claims, own: None, ticks_to_notice: 0 }
    }

    /// The network is exact again this many ticks after a fault.
    pub fn recovers_within(&self, has_base_station: bool) -> Option<u32> {
        let claims = if has_base_station { self.claims.with_collection() } else { self.claims.clone() };
        Some(claims.recovers_within?.saturating_add(self.ticks_to_notice))
    }

    pub fn any(&self) -> bool {
        let claims = &self.claims;
        claims.regions || claims.events.is_some() || claims.betti_at_base_station || self.own.is_some()
    }

    /// For the summary.
    pub fn describe(&self, has_base_station: bool) -> String {
        if !self.any() {
            return "nothing: the protocol makes no claim".into();
        }
        let at_base_station = match (self.claims.events.is_some(), self.claims.betti_at_base_station) {
            (true, true) => "the base station's events, Betti numbers and reach",
            (true, false) => "the base station's events and reach",
            (false, true) => "the base station's Betti numbers and reach",
            (false, false) if self.own.is_some() => "the base station's reach",
            (false, false) => "only the base station's reach, since the protocol claims no events",
        };
        let own = self.own.as_ref().map(|own| format!("{}, by the protocol's own check", own.what));
        let parts = [self.describe_field(), own, has_base_station.then(|| at_base_station.into())];
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    fn describe_field(&self) -> Option<String> {
        let claims = &self.claims;
        let checks = [
            (claims.regions && claims.numbers, "every sensor's (n, m, f)"),
            (claims.regions, REGION_IDS),
            (claims.regions && claims.numbers, "Betti numbers"),
            (claims.regions && !claims.numbers, "the number of regions"),
            (claims.events == Some(History::Rounds), "each event"),
            (claims.events == Some(History::Serial), "events as a serial history"),
        ];
        let checked: Vec<&str> =
            checks.into_iter().filter(|&(applies, _)| applies).map(|(_, what)| what).collect();
        let list = Some(checked.join(", ")).filter(|list| !list.is_empty())?;
        Some(match claims {
            Claims { betti_at_base_station: true, regions: false, .. } => list,
            Claims { numbers: false, .. } => {
                format!("{list}; not (n, m, f) or holes, which sensors do not hold")
            }
            Claims { may_defer: true, .. } => {
                format!("{list}, all on the readings that sensors have adopted")
            }
            _ => list,
        })
    }
}
