//! A look inside one sensor, for people and for the collector.

use bettinet_node::{Held, Moment, collection::SinkView};
use bettinet_topology::SensorId;

/// One sensor between two ticks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inspection {
    /// The protocol's name for its state, or `dead`.
    pub state: &'static str,
    pub held: Option<Held>,
    /// Its neighbours in ring order, each with its reading as last learnt.
    pub ring: Vec<(SensorId, bool)>,
    /// What it knows as the base station.
    pub sink_view: Option<SinkView>,
    /// Oldest first; empty unless the emulation keeps recent messages.
    pub recent: Vec<RecentMessage>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RecentMessage {
    pub at: Moment,
    pub was_sent: bool,
    /// The sender or the recipient; `None` if it went to several.
    pub peer: Option<SensorId>,
    pub kind: &'static str,
    pub content: serde_json::Value,
}
