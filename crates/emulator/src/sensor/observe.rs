//! Tells the trace file and the log what a sensor does.

use super::port::Port;
use bettinet_protocol::{Event, Held, Message, Recipients};
use bettinet_record::trace::{Action, Cause, Entry, MessageId};
use bettinet_topology::SensorId;
use serde_json::json;

impl Port<'_> {
    /// `fill` runs only if somebody wants the entry.
    #[inline]
    fn observe(&self, action: Action, kind: &str, fill: impl FnOnce(&mut Entry)) {
        if !self.world.is_observed {
            return;
        }
        let (sensor, now) = (self.station.id, self.station.now);
        let tracer = self.world.tracer.as_ref().filter(|tracer| tracer.wants(sensor, now.tick, action, kind));
        if tracer.is_none() && !tracing::enabled!(target: "bettinet", tracing::Level::DEBUG) {
            return;
        }
        let mut entry = Entry::new(now, sensor, action, kind, self.cause);
        entry.ms = self.world.radio.as_ref().map(|_| self.world.time_ms());
        fill(&mut entry);
        self.world.write(|| {
            tracing::debug!(target: "bettinet", "{entry}");
            tracer.inspect(|tracer| tracer.write(&entry));
        });
    }

    /// A span for the log, so that a filter can follow one sensor or tick.
    pub fn span(&self) -> tracing::span::EnteredSpan {
        let (id, tick) = (self.station.id, self.station.now.tick);
        let name = self.world.network.names.get(id as usize).map(tracing::field::display);
        tracing::debug_span!(target: "bettinet", "sensor", id, name, tick).entered()
    }

    fn observe_message(
        &self,
        action: Action,
        id: MessageId,
        peers: &[SensorId],
        message: &impl Message,
        bytes: usize,
    ) {
        self.observe(action, message.kind(), |entry| {
            (entry.message, entry.peers, entry.bytes) = (Some(id), peers.to_vec(), Some(bytes as u32));
            entry.content = serde_json::to_value(message).unwrap_or_default();
        });
    }

    pub fn observe_send(&self, to: Recipients, message: &impl Message, bytes: usize) {
        let id = MessageId { sender: self.station.id, serial: self.station.messages_sent };
        let peers = if let Recipients::These(these) = to { these } else { self.neighbours };
        self.observe_message(Action::Send, id, peers, message, bytes);
    }

    pub fn observe_receive(&self, id: MessageId, message: &impl Message, bytes: usize) {
        self.observe_message(Action::Receive, id, &[id.sender], message, bytes);
    }

    pub fn observe_sample(&self, on: bool) {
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

    /// Counts and traces something that went wrong with a frame, a link or the sensor itself.
    pub fn note_fault(&mut self, fault: &'static str, peer: Option<SensorId>, message: Option<MessageId>) {
        self.desk.faults.add(fault, 1);
        let _span = self.world.is_observed.then(|| self.span());
        self.observe(Action::Fault, fault, |entry| {
            (entry.peers, entry.message) = (Vec::from_iter(peer), message);
            // Frames leave when the link layer sends them, whatever the protocol handled last.
            entry.cause = if peer.is_some() { Cause::Link } else { entry.cause };
        });
    }
}
