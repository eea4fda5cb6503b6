//! What a node needs from whatever runs it.

use crate::{Event, Held, Message, Micros, Moment, Recipients, link::Label};
use alloc::string::String;
use bettinet_topology::SensorId;

/// What a protocol may ask about its own sensor.
pub trait Senses {
    fn value(&self) -> Option<f64>;
    fn position(&self) -> [f64; 2];
    fn cyclic_order(&self) -> Option<&[u32]>;
}

/// One sensor's hardware and configuration, during one call. Only the first four methods and [`Senses`] tell the
/// node anything.
pub trait Board<'a>: Senses {
    /// Kept while a watched call of the protocol lasts.
    type CallGuard;

    fn id(&self) -> SensorId;
    /// Sorted.
    fn neighbours(&self) -> &'a [SensorId];
    /// Of the protocol's random numbers; different in each sensor.
    fn seed(&self) -> u64;
    fn reading(&self) -> bool;

    /// Sends a packet of a node that has no link layer.
    fn transmit(&mut self, to: Recipients, packet: &[u8], label: Label);

    /// Numbers a message that is about to leave. Two that are on their way at once must differ, across reboots too.
    fn number_message(&mut self, now: Moment, to: Recipients, message: &impl Message, encoded: &[u8]) -> u32;

    fn note(&mut self, now: Moment, note: Note);

    /// Whether it wants the two calls below, and [`Note::State`].
    fn is_watching(&self) -> bool;
    fn watch_call(&mut self, now: Moment, cause: Cause) -> Self::CallGuard;
    /// Comes inside the call that the message causes.
    fn watch_message(&mut self, now: Moment, message: &impl Message, encoded: &[u8]);
}

/// Why the protocol is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Boot,
    Sample,
    Alarm,
    Link,
    Message { sender: SensorId, serial: u32 },
}

/// What a node shows to whoever records the run. Nothing comes back.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    Event(Event),
    Answer(f64),
    Count(&'static str),
    Complaint(String),
    /// The sample differs from the last.
    Flipped(bool),
    State(&'static str, Option<Held>),
    /// The protocol's alarm or timer has fired.
    Woken,
    /// A message was handed to the protocol.
    Delivered,
    /// A message was too long for one packet.
    Fragmented,
    /// The link layer has delivered a packet that was sent at this moment.
    Arrived {
        sent: Moment,
        /// If its message is bound to its slot and the node has a clock: how long ago that slot began.
        slot_age: Option<Micros>,
    },
    NeighbourLost {
        neighbour: SensorId,
        /// It gave up on a frame of an earlier tick.
        is_late: bool,
    },
    NeighbourFound(SensorId),
    /// The sensor's next hop to the base station from now on.
    Parent(Option<SensorId>),
    /// A report of this tick has reached the base station.
    ReportArrived,
}
