use crate::codec::Bytes;

/// Bytes that came from a neighbour.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrival {
    pub neighbour_index: usize,
    pub bytes: Bytes,
    /// Names the message in traces; it is not on the air.
    pub serial: u32,
}

/// What the link layer tells the layer above.
#[derive(Debug, PartialEq)]
pub enum LinkEvent {
    /// A packet has come, for the first time.
    Deliver(Arrival),
    /// Packets to or from this neighbour may have been dropped.
    Lost {
        neighbour_index: usize,
        /// The tick of the packet that was given up on, if this side gave up.
        abandoned_tick: Option<u32>,
    },
    /// A lost neighbour was heard again.
    Found { neighbour_index: usize },
}
