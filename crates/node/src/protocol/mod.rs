//! What a sensor's program is, and what it may do.

mod claims;
mod context;
mod event;
mod region;

pub use claims::{Claims, History};
pub use context::{Context, Recipients};
pub(crate) use context::{Host, Request};
pub use event::Event;
pub use region::{Held, RegionId};

use crate::{Moment, collection::SinkView};
use alloc::vec::Vec;
use bettinet_topology::SensorId;
use serde::{Serialize, de::DeserializeOwned};

/// What one sensor says to another. It crosses the link as bincode, in as many frames as it needs.
pub trait Message: Serialize + DeserializeOwned + Clone + Send + 'static {
    /// The name under which it is counted and traced.
    fn kind(&self) -> &'static str;

    /// Whether, in timed mode, arriving after the slot in which it was sent makes the tick an overrun.
    fn is_bound_to_slot(&self) -> bool {
        true
    }
}

/// One sensor's program. It learns only from these calls.
///
/// A tick is a row of slots. A slot ends when the network is quiet or, in timed mode, by the
/// sensor's own clock. Within a slot messages arrive in any order, even on one link.
pub trait Protocol: Send + 'static {
    /// What the sensors exchange.
    type Message: Message;

    /// Called once after power-on: at tick 0, or later after a reboot.
    fn boot(&mut self, _context: &mut Context<Self::Message>) {}

    /// Starts a tick with this reading, before any of the tick's messages or alarms.
    ///
    /// A sensor may sleep through a tick in which its reading is unchanged, it has no alarm and
    /// nobody speaks to it.
    fn sample(&mut self, on: bool, context: &mut Context<Self::Message>);

    /// Takes a message from a neighbour.
    fn receive(&mut self, from: SensorId, message: Self::Message, context: &mut Context<Self::Message>);

    /// The next moment after `now` at which the sensor wants to act, asked after every call.
    /// Slot 0 of a later tick brings [`Self::sample`]; any other slot brings [`Self::wake`].
    fn alarm(&self, _now: Moment) -> Option<Moment> {
        None
    }

    /// The slot named by [`Self::alarm`] has begun.
    fn wake(&mut self, _context: &mut Context<Self::Message>) {}

    /// The time given to [`Context::set_timer`] has passed.
    fn timeout(&mut self, _context: &mut Context<Self::Message>) {}

    /// The link layer gave up on a neighbour, or found that it has started afresh.
    /// Messages to and from it may have been lost.
    fn neighbour_lost(&mut self, _neighbour: SensorId, _context: &mut Context<Self::Message>) {}

    /// A lost neighbour was heard again.
    fn neighbour_found(&mut self, _neighbour: SensorId, _context: &mut Context<Self::Message>) {}

    /// The sensor has a new route to the base station: its first, or one round a fault. What it reported on an
    /// earlier route may have been lost.
    fn route_found(&mut self, _context: &mut Context<Self::Message>) {}

    /// The base station began an epoch in this tick, which may have passed by now. See [`Context::subscribe`].
    fn begin_epoch(&mut self, _tick: u32, _context: &mut Context<Self::Message>) {}

    /// What the sensor believes about its region, or `None` if it is in none. The collector checks this.
    fn held(&self) -> Option<Held>;

    /// What the sensor is waiting for, if anything. At the end of a tick that makes it stuck.
    fn waiting_for(&self) -> Option<&'static str> {
        None
    }

    /// A short name for the sensor's state, for traces and the live view.
    fn state(&self) -> &'static str {
        if self.held().is_some() { "on" } else { "off" }
    }

    /// The neighbours in ring order, each with its reading as last learnt, for the live view.
    fn ring(&self, _neighbours: &[SensorId]) -> Vec<(SensorId, bool)> {
        Vec::new()
    }

    /// Only the collection layer has one.
    #[doc(hidden)]
    fn sink_view(&self) -> Option<SinkView> {
        None
    }
}
