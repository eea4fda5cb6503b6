//! What passes between the collection layer and its neighbours in the stack.

use bettinet_topology::{EventType, SensorId};
use serde::{Deserialize, Serialize};

/// One building of the routes, after which the base station relies on nothing that it heard before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Epoch {
    /// The tick in which the base station began it. Clocks outlive a reboot, so no two are the same.
    pub tick: u32,
    /// The base station lacks some sensor's links.
    pub wants_links: bool,
}

/// One thing that a sensor tells the base station.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Item {
    /// Its reading.
    Reading(bool),
    /// What its flip did.
    Event { kind: EventType, d_betti: [i32; 2] },
    /// Its share of the Betti numbers, when they are counted afresh.
    Share([i32; 2]),
    /// Its neighbours with higher ids, each as the difference from its own.
    Links(Box<[u32]>),
}

/// What a protocol asks of the collection layer.
pub enum Request {
    /// Carry this to the base station.
    Report(Item),
    /// The base station may have been told something wrong, so it must begin a new epoch.
    Repair,
}

/// What the collection layer shows to whoever watches the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteNote {
    /// The sensor's next hop from now on.
    Parent(Option<SensorId>),
    /// A report has reached the base station.
    Arrival,
}
