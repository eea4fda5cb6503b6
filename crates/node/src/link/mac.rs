//! What the link layer and a MAC say to each other.

use super::Label;
use crate::codec::Bytes;
use bettinet_topology::SensorId;

/// A frame for the MAC.
#[derive(Debug)]
pub struct MacRequest {
    /// Comes back with the outcome.
    pub handle: u64,
    /// `None` for a broadcast.
    pub to: Option<SensorId>,
    pub payload: Bytes,
    pub label: Label,
    /// How many neighbours it has something for.
    pub links: usize,
}

/// What the MAC made of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MacOutcome {
    /// A unicast was acknowledged, or a broadcast was sent.
    Success,
    /// No acknowledgement came, and the MAC met other traffic.
    Unanswered,
    /// No acknowledgement came, though the channel was always clear.
    Silence,
    /// The channel was too busy to send on.
    ChannelBusy,
}
