//! Counts and traces what a node does. Every layer of the node does so through here.

use super::{activation::Activation, recent::RecentMessages};
use crate::inspection::RecentMessage;
use bettinet_protocol::{Event, Held, Message, Moment, Recipients};
use bettinet_radio::{MICROS_PER_MS, link::Reassembly};
use bettinet_record::{
    Load,
    trace::{Action, Cause, Entry, LinkEvent, LinkTime, MessageId},
};
use bettinet_topology::SensorId;
use serde_json::json;
use tracing::span::EnteredSpan;

/// A node's memory beside its protocol's. What every frame touches comes first.
#[repr(C)]
#[derive(Default)]
pub struct NodeState {
    pub id: SensorId,
    /// Its own tick and slot.
    pub now: Moment,
    pub messages_sent: u32,
    traffic: Traffic,
    pub reassembly: Option<Box<Reassembly>>,
    recent: Option<Box<RecentMessages>>,
}

/// Init is costed on its own, so it is not in here.
#[derive(Default)]
struct Traffic {
    received: u64,
    received_bytes: u64,
    sent: u64,
    sent_bytes: u64,
    transmissions: u64,
}

impl NodeState {
    pub fn new(id: SensorId) -> Self {
        Self { id, ..Self::default() }
    }

    pub fn recent_messages<M: Message>(&self) -> Vec<RecentMessage> {
        self.recent.as_ref().map(|recent| recent.decode::<M>()).unwrap_or_default()
    }

    /// Completes what the lower layers have counted.
    pub fn load(&self, mut load: Load) -> Load {
        load.sent = self.traffic.sent;
        load.sent_bytes = self.traffic.sent_bytes;
        load.received = self.traffic.received;
        load.received_bytes = self.traffic.received_bytes;
        load.transmissions = self.traffic.transmissions;
        load
    }
}

/// A node during one activation.
pub struct NodeContext<'a> {
    pub state: &'a mut NodeState,
    pub activation: Activation<'a>,
    /// What the node is handling.
    pub cause: Cause,
    /// Whether trace entries give the virtual time.
    has_time: bool,
}

impl<'a> NodeContext<'a> {
    #[inline]
    pub fn new(state: &'a mut NodeState, activation: Activation<'a>, has_time: bool) -> Self {
        Self { state, activation, cause: Cause::Boot, has_time }
    }

    #[inline]
    pub fn is_after_init(&self) -> bool {
        self.activation.time().tick() > 0
    }

    /// Counts a frame of `length` bytes that is sent `transmissions` times to cross `links` links.
    #[inline]
    pub fn count_sent(&mut self, kind: &'static str, length: usize, links: usize, transmissions: usize) {
        let messages = links as u64;
        let bytes = (links * length) as u64;
        let stats = &mut *self.activation.stats;
        stats.messages.add(kind, messages);
        stats.bytes += bytes;
        stats.uncharged += messages;
        if self.is_after_init() {
            self.state.traffic.sent += messages;
            self.state.traffic.sent_bytes += bytes;
            self.state.traffic.transmissions += transmissions as u64;
        }
    }

    #[inline]
    pub fn count_received(&mut self, length: usize) {
        if self.is_after_init() {
            self.state.traffic.received += 1;
            self.state.traffic.received_bytes += length as u64;
        }
    }

    pub fn complain(&mut self, complaint: String) {
        self.activation.stats.complaints.push((self.state.id, complaint));
    }

    /// Counts and traces something that went wrong with a frame, a link or the sensor itself.
    pub fn note_fault(&mut self, fault: &'static str, peer: Option<SensorId>, message: Option<MessageId>) {
        self.activation.stats.faults.add(fault, 1);
        let _span = self.span();
        self.observe(Action::Fault, fault, |entry| {
            entry.message = message;
            if let Some(peer) = peer {
                entry.peers = vec![peer];
                // Frames leave when the link layer sends them, whatever the protocol handled last.
                entry.cause = Cause::Link;
            }
        });
    }

    /// Whether a trace, a log or the live view wants to see each message.
    #[inline]
    pub fn is_watched(&self) -> bool {
        self.activation.observer().sees_messages
    }

    pub fn span(&self) -> Option<EnteredSpan> {
        self.activation.observer().span(self.state.id, self.state.now.tick)
    }

    pub fn observe_send(&mut self, to: Recipients, message: &impl Message, encoded: &[u8]) {
        let only_peer = if let Recipients::These(&[only]) = to { Some(only) } else { None };
        self.remember(true, only_peer, encoded);
        let id = MessageId { sender: self.state.id, serial: self.state.messages_sent };
        let peers = if let Recipients::These(these) = to { these } else { self.activation.neighbours };
        self.observe_message(Action::Send, id, peers, message, encoded.len());
    }

    pub fn observe_receive(&mut self, id: MessageId, message: &impl Message, encoded: &[u8]) {
        self.remember(false, Some(id.sender), encoded);
        self.cause = Cause::Message(id);
        let _span = self.span();
        self.observe_message(Action::Receive, id, &[id.sender], message, encoded.len());
    }

    pub fn observe_sample(&mut self, on: bool) {
        self.cause = Cause::Sample;
        let _span = self.span();
        self.observe(Action::Sample, if on { "on" } else { "off" }, |_| {});
    }

    pub fn observe_state(&self, state: &str, held: Option<Held>) {
        self.observe(Action::State, state, |entry| entry.held = held);
    }

    pub fn observe_event(&self, event: Event) {
        self.observe(Action::Event, event.kind.name(), |entry| {
            entry.content = json!({ "type": event.kind, "d_betti": event.d_betti, "round": event.round });
        });
    }

    fn remember(&mut self, was_sent: bool, peer: Option<SensorId>, encoded: &[u8]) {
        if self.activation.observer().keeps_recent {
            self.state.recent.get_or_insert_default().push(self.state.now, was_sent, peer, encoded);
        }
    }

    fn observe_message(
        &self,
        action: Action,
        id: MessageId,
        peers: &[SensorId],
        message: &impl Message,
        length: usize,
    ) {
        if let Some(link_log) = self.activation.observer().link_log() {
            let at = LinkTime::new(self.state.now.slot, self.ms());
            link_log.extend(LinkEvent::of_message(at, self.state.id, id, message.kind(), peers));
        }
        self.observe(action, message.kind(), |entry| {
            entry.message = Some(id);
            entry.peers = peers.to_vec();
            entry.bytes = Some(length as u32);
            entry.content = serde_json::to_value(message).unwrap_or_default();
        });
    }

    fn ms(&self) -> Option<u64> {
        self.has_time.then(|| self.activation.time().now() / MICROS_PER_MS)
    }

    /// `fill` runs only if somebody wants the entry.
    #[inline]
    fn observe(&self, action: Action, kind: &str, fill: impl FnOnce(&mut Entry)) {
        if !self.activation.observer().wants(action) {
            return;
        }
        let NodeState { id, now, .. } = *self.state;
        self.activation.observer().write(id, now.tick, action, kind, || {
            let mut entry = Entry::new(now, id, action, kind, self.cause);
            entry.ms = self.ms();
            fill(&mut entry);
            entry
        });
    }
}
