//! A sensor's last messages, still encoded, since few are ever looked at.

use crate::monitor::RecentMessage;
use bettinet_node::{Message, Moment, codec};
use bettinet_topology::SensorId;
use std::collections::VecDeque;

const KEPT: usize = 12;

#[derive(Default)]
struct EncodedMessage {
    at: Moment,
    was_sent: bool,
    peer: Option<SensorId>,
    bytes: Vec<u8>,
}

#[derive(Default)]
pub struct RecentMessages(VecDeque<EncodedMessage>);

impl RecentMessages {
    pub fn push(&mut self, at: Moment, was_sent: bool, peer: Option<SensorId>, message: &[u8]) {
        // The oldest one's buffer is used again.
        let oldest = if self.0.len() == KEPT { self.0.pop_front() } else { None };
        let mut bytes = oldest.unwrap_or_default().bytes;
        message.clone_into(&mut bytes);
        self.0.push_back(EncodedMessage { at, was_sent, peer, bytes });
    }

    pub fn decode<M: Message>(&self) -> Vec<RecentMessage> {
        let decoded = self.0.iter().filter_map(|&EncodedMessage { at, was_sent, peer, ref bytes }| {
            let (message, _) = codec::decode::<M>(bytes)?;
            let content = serde_json::to_value(&message).unwrap_or_default();
            Some(RecentMessage { at, was_sent, peer, kind: message.kind(), content })
        });
        decoded.collect()
    }
}
