use crate::Event;
use bettinet_topology::SensorId;

/// What the base station knows at the end of a tick.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Knowledge {
    /// The last tick in which it was awake. It sleeps through one in which nothing reaches it.
    pub tick: u32,
    /// That tick's events. Those of type 9 are here only if it worked them out from readings.
    pub events: Vec<(SensorId, Event)>,
    /// Regions and holes, if the protocol gives it any.
    pub betti: Option<[i64; 2]>,
    /// Each sensor's reading on its map; empty if it keeps none.
    pub map: Vec<bool>,
    /// How many of the deployed sensors did not answer when it last built the routes.
    pub unreachable: Option<u32>,
    /// The most hops that one of that tick's reports took.
    pub hops: u32,
}

impl Knowledge {
    /// The same knowledge at the end of this tick.
    pub fn at(self, tick: u32) -> Self {
        if tick == self.tick { self } else { Self { tick, events: Vec::new(), hops: 0, ..self } }
    }
}
