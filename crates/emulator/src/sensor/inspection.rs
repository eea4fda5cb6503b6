//! A look inside one sensor, for people.

use crate::codec;
use bettinet_protocol::{Held, Message, Moment};
use bettinet_topology::SensorId;
use std::collections::VecDeque;

/// One sensor between two ticks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inspection {
    /// The protocol's name for its state, or `dead`.
    pub state: &'static str,
    pub held: Option<Held>,
    /// Its neighbours in ring order, each with its reading as last learnt.
    pub ring: Vec<(SensorId, bool)>,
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

/// The last messages, still encoded, since few are ever looked at.
#[derive(Default)]
pub(super) struct Recent(VecDeque<(Moment, bool, Option<SensorId>, Vec<u8>)>);

impl Recent {
    const KEPT: usize = 12;

    pub fn push(&mut self, at: Moment, was_sent: bool, peer: Option<SensorId>, message: &[u8]) {
        let oldest = (self.0.len() == Self::KEPT).then(|| self.0.pop_front()).flatten();
        let mut bytes = oldest.map(|(.., bytes)| bytes).unwrap_or_default();
        message.clone_into(&mut bytes);
        self.0.push_back((at, was_sent, peer, bytes));
    }

    pub fn decode<M: Message>(&self) -> Vec<RecentMessage> {
        let decoded = self.0.iter().filter_map(|&(at, was_sent, peer, ref bytes)| {
            let (message, _) = codec::decode::<M>(bytes)?;
            let content = serde_json::to_value(&message).unwrap_or_default();
            Some(RecentMessage { at, was_sent, peer, kind: message.kind(), content })
        });
        decoded.collect()
    }
}
