//! The emulator as a node's board: it gives the node its own inputs, and counts and traces what the node does.

use super::{activation::Activation, batch::Envelope, recent::RecentMessages, traffic::Traffic};
use crate::monitor::RecentMessage;
use bettinet_node::{Board, Event, Message, Moment, Note, Recipients, Senses, link::Label};
use bettinet_radio::MICROS_PER_MS;
use bettinet_record::{
    rare_paths,
    trace::{Action, Cause, Entry, LinkEvent, LinkTime, MessageId},
};
use bettinet_topology::SensorId;
use serde_json::json;
use tracing::span::EnteredSpan;

/// What the emulator keeps about a sensor. It outlives a death.
#[derive(Default)]
pub struct Accounts {
    messages_sent: u32,
    pub traffic: Traffic,
    recent: Option<Box<RecentMessages>>,
}

impl Accounts {
    pub fn recent_messages<M: Message>(&self) -> Vec<RecentMessage> {
        self.recent.as_ref().map(|recent| recent.decode::<M>()).unwrap_or_default()
    }
}

/// A sensor during one activation.
pub struct SensorBoard<'a> {
    accounts: &'a mut Accounts,
    pub activation: Activation<'a>,
    /// What the node is handling.
    cause: Cause,
    /// Whether trace entries give the virtual time.
    has_time: bool,
}

impl Senses for SensorBoard<'_> {
    fn value(&self) -> Option<f64> {
        self.activation.value()
    }

    fn position(&self) -> [f64; 2] {
        self.activation.position()
    }

    fn cyclic_order(&self) -> Option<&[u32]> {
        self.activation.cyclic_order()
    }
}

impl<'a> Board<'a> for SensorBoard<'a> {
    type CallGuard = Option<EnteredSpan>;

    #[inline]
    fn id(&self) -> SensorId {
        self.activation.sensor
    }

    #[inline]
    fn neighbours(&self) -> &'a [SensorId] {
        self.activation.neighbours
    }

    fn seed(&self) -> u64 {
        self.activation.seed()
    }

    #[inline]
    fn reading(&self) -> bool {
        self.activation.inputs().reading()
    }

    #[inline(always)]
    fn transmit(&mut self, to: Recipients, packet: &[u8], label: Label) {
        let (addresses, links) = match to {
            Recipients::All => (&[Envelope::BROADCAST][..], self.neighbours().len()),
            Recipients::These(these) => (these, these.len()),
        };
        self.activation.out.push(addresses, packet, label.serial, 0);
        self.count_sent(label.kind, packet.len(), links, addresses.len());
    }

    #[inline]
    fn number_message(&mut self, now: Moment, to: Recipients, message: &impl Message, encoded: &[u8]) -> u32 {
        let serial = self.accounts.messages_sent.wrapping_add(1);
        self.accounts.messages_sent = serial;
        let peers = if let Recipients::These(these) = to { these } else { self.neighbours() };
        self.activation.stats.addressed += peers.len() as u64;
        if self.is_watching() {
            let only_peer = if let Recipients::These(&[only]) = to { Some(only) } else { None };
            self.remember(now, true, only_peer, encoded);
            let id = MessageId { sender: self.id(), serial };
            self.observe_message(now, Action::Send, id, peers, message, encoded.len());
        }
        serial
    }

    #[inline(always)]
    fn note(&mut self, now: Moment, note: Note) {
        // Apart from the others, since every message makes one.
        if matches!(note, Note::Delivered) {
            self.activation.stats.delivered += 1;
        } else {
            self.record(now, note);
        }
    }

    #[inline]
    fn is_watching(&self) -> bool {
        self.activation.observer().sees_messages
    }

    fn watch_call(&mut self, now: Moment, cause: bettinet_node::Cause) -> Option<EnteredSpan> {
        use bettinet_node::Cause as Call;
        self.cause = match cause {
            Call::Boot => Cause::Boot,
            Call::Sample => Cause::Sample,
            Call::Alarm => Cause::Alarm,
            Call::Link => Cause::Link,
            Call::Message { sender, serial } => Cause::Message(MessageId { sender, serial }),
        };
        self.span(now)
    }

    fn watch_message(&mut self, now: Moment, message: &impl Message, encoded: &[u8]) {
        if let Cause::Message(id) = self.cause {
            self.remember(now, false, Some(id.sender), encoded);
            self.observe_message(now, Action::Receive, id, &[id.sender], message, encoded.len());
        }
    }
}

impl<'a> SensorBoard<'a> {
    #[inline]
    pub fn new(accounts: &'a mut Accounts, activation: Activation<'a>, has_time: bool) -> Self {
        Self { accounts, activation, cause: Cause::Boot, has_time }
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
            self.accounts.traffic.sent += messages;
            self.accounts.traffic.sent_bytes += bytes;
            self.accounts.traffic.transmissions += transmissions as u64;
        }
    }

    #[inline]
    pub fn count_received(&mut self, length: usize) {
        if self.is_after_init() {
            self.accounts.traffic.received += 1;
            self.accounts.traffic.received_bytes += length as u64;
        }
    }

    fn record(&mut self, now: Moment, note: Note) {
        let id = self.id();
        let time = self.activation.time();
        let stats = &mut *self.activation.stats;
        match note {
            Note::Event(event) => self.record_event(now, event),
            Note::Answer(answer) => stats.answers.push((id, answer)),
            Note::Count(counter) => stats.counters.add(counter, 1),
            Note::Complaint(complaint) => stats.complaints.push((id, complaint)),
            Note::Flipped(on) => {
                let _span = self.watch_call(now, bettinet_node::Cause::Sample);
                self.observe(now, Action::Sample, if on { "on" } else { "off" }, |_| {});
            }
            Note::State(state, held) => self.observe(now, Action::State, state, |entry| entry.held = held),
            Note::Woken => {
                stats.timed.last_alarm_slot = stats.timed.last_alarm_slot.max(now.slot);
                stats.last_work = time.now();
            }
            Note::Delivered => stats.delivered += 1,
            Note::Fragmented => stats.rare_paths.add(rare_paths::FRAGMENTED, 1),
            Note::Arrived { sent, slot_age } => {
                stats.last_work = time.now();
                stats.timed.was_late |= sent.tick < now.tick || (slot_age.is_some() && sent < now);
                let need_ms = slot_age.map_or(0, |age| age / MICROS_PER_MS + 1);
                stats.timed.slot_need_ms = stats.timed.slot_need_ms.max(need_ms);
            }
            Note::NeighbourLost { neighbour, is_late } => {
                stats.timed.was_late |= is_late;
                self.note_fault(now, "neighbour-lost", Some(neighbour), None);
            }
            Note::NeighbourFound(neighbour) => self.note_fault(now, "neighbour-found", Some(neighbour), None),
            Note::Parent(parent) => stats.parents.push((id, parent)),
            Note::ReportArrived => stats.last_report = Some(time.now()),
        }
    }

    fn record_event(&mut self, now: Moment, event: Event) {
        // A slow clock may still be in a tick that has been judged without this event.
        if now.tick < self.activation.time().tick() {
            self.note_fault(now, "late-event", None, None);
        } else {
            self.activation.stats.events.push((self.id(), event));
        }
        self.observe(now, Action::Event, event.kind.name(), |entry| {
            entry.content = json!({ "type": event.kind, "d_betti": event.d_betti, "round": event.round });
        });
    }

    /// Counts and traces something that went wrong with a frame, a link or the sensor itself.
    pub fn note_fault(
        &mut self,
        now: Moment,
        fault: &'static str,
        peer: Option<SensorId>,
        message: Option<MessageId>,
    ) {
        self.activation.stats.faults.add(fault, 1);
        let _span = self.span(now);
        self.observe(now, Action::Fault, fault, |entry| {
            entry.message = message;
            if let Some(peer) = peer {
                entry.peers = vec![peer];
                // Frames leave when the link layer sends them, whatever the protocol handled last.
                entry.cause = Cause::Link;
            }
        });
    }

    fn span(&self, now: Moment) -> Option<EnteredSpan> {
        self.activation.observer().span(self.id(), now.tick)
    }

    fn remember(&mut self, now: Moment, was_sent: bool, peer: Option<SensorId>, encoded: &[u8]) {
        if self.activation.observer().keeps_recent {
            self.accounts.recent.get_or_insert_default().push(now, was_sent, peer, encoded);
        }
    }

    #[cold]
    fn observe_message(
        &self,
        now: Moment,
        action: Action,
        id: MessageId,
        peers: &[SensorId],
        message: &impl Message,
        length: usize,
    ) {
        if let Some(link_log) = self.activation.observer().link_log() {
            let at = LinkTime::new(now.slot, self.ms());
            link_log.extend(LinkEvent::of_message(at, self.id(), id, message.kind(), peers));
        }
        self.observe(now, action, message.kind(), |entry| {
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
    fn observe(&self, now: Moment, action: Action, kind: &str, fill: impl FnOnce(&mut Entry)) {
        if !self.activation.observer().wants(action) {
            return;
        }
        self.activation.observer().write(self.id(), now.tick, action, kind, || {
            let mut entry = Entry::new(now, self.id(), action, kind, self.cause);
            entry.ms = self.ms();
            fill(&mut entry);
            entry
        });
    }
}
