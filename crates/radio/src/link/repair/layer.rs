//! One sensor's end of all its links.

use super::{
    header::{Ack, Epoch, Header, Number, Payload, PayloadBuilder},
    peer::{Inbound, Outbound, Outgoing, Peer},
    policy::RepairPolicy,
};
use crate::{
    codec::Bytes,
    link::{
        event::{Arrival, LinkEvent},
        packet::{Label, Packet},
    },
    time::Micros,
};
use bettinet_topology::SensorId;
use rand::Rng;
use rand_pcg::Pcg64Mcg;
use std::{collections::VecDeque, sync::Arc};

/// A backoff doubles at most this often.
const MOST_DOUBLINGS: u32 = 8;

/// A frame for the MAC.
#[derive(Debug)]
pub struct MacRequest {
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

/// The frame that the MAC has. It gets one at a time, so that each carries the latest acknowledgements.
#[derive(Clone, Copy)]
enum InMac {
    Acks,
    Broadcast,
    Unicast { neighbour_index: usize, number: Number },
}

/// After each call, drain [`Self::next_event`] and then ask for the [`Self::next_request`].
pub struct RepairLink {
    id: SensorId,
    policy: RepairPolicy,
    random: Pcg64Mcg,
    epoch: Epoch,
    /// An acknowledgement from before this is for the numbers of an earlier life.
    boot_epoch: Epoch,
    peers: Box<[Peer]>,
    broadcasts: VecDeque<Outgoing>,
    next_broadcast_number: u32,
    acks_due: Option<Micros>,
    in_mac: Option<InMac>,
    /// How often in a row the channel was too busy.
    busy_failures: u32,
    backoff_until: Micros,
    events: VecDeque<LinkEvent>,
}

impl RepairLink {
    pub fn new(id: SensorId, neighbours: usize, policy: RepairPolicy, random: Pcg64Mcg) -> Self {
        Self::booted_in(0, id, neighbours, policy, random)
    }

    fn booted_in(
        epoch: Epoch,
        id: SensorId,
        neighbours: usize,
        policy: RepairPolicy,
        random: Pcg64Mcg,
    ) -> Self {
        let peer = |_| Peer { outbound: Outbound::new(epoch), ..Peer::default() };
        Self {
            id,
            policy,
            random,
            epoch,
            boot_epoch: epoch,
            peers: (0..neighbours).map(peer).collect(),
            broadcasts: VecDeque::new(),
            next_broadcast_number: 0,
            acks_due: None,
            in_mac: None,
            busy_failures: 0,
            backoff_until: 0,
            events: VecDeque::new(),
        }
    }

    /// Forgets all but the epoch.
    pub fn reboot(&mut self) {
        *self = Self::booted_in(self.epoch + 1, self.id, self.peers.len(), self.policy, self.random.clone());
    }

    /// Packets to a lost neighbour are dropped.
    pub fn send(&mut self, neighbour_index: usize, packet: Packet, now: Micros) {
        let peer = &mut self.peers[neighbour_index];
        if !peer.is_lost {
            peer.outbound.push_unicast(Arc::new(packet), now);
        }
    }

    pub fn broadcast(&mut self, packet: Packet, now: Micros) {
        let packet = Arc::new(packet);
        // A lone neighbour's acknowledgement is cheaper from the MAC.
        if !self.policy.broadcasts || self.peers.len() < 2 {
            for peer in self.peers.iter_mut().filter(|peer| !peer.is_lost) {
                peer.outbound.push_unicast(packet.clone(), now);
            }
            return;
        }
        let due = now + self.random.random_range(0..=self.policy.broadcast_jitter);
        self.broadcasts.push_back(Outgoing {
            packet,
            number: self.next_broadcast_number,
            due,
            is_repeat: false,
        });
        self.next_broadcast_number = self.next_broadcast_number.wrapping_add(1);
    }

    /// Tests each link that has nothing else to carry.
    pub fn send_heartbeats(&mut self, heartbeat: &Packet, now: Micros) {
        if !self.policy.repairs {
            return;
        }
        if self.policy.broadcasts && self.broadcasts.is_empty() && self.peers.len() >= 2 {
            self.broadcast(heartbeat.clone(), now);
        }
        let has_broadcast = !self.broadcasts.is_empty();
        for peer in &mut self.peers {
            if peer.outbound.is_idle() && (peer.is_lost || !has_broadcast) {
                peer.outbound.push_unicast(Arc::new(heartbeat.clone()), now);
            }
        }
    }

    pub fn next_event(&mut self) -> Option<LinkEvent> {
        let event = self.events.pop_front();
        if event.is_none() {
            // Most sensors are idle most of the time.
            self.events.shrink_to_fit();
        }
        event
    }

    /// Whether anything is yet to be sent or acknowledged.
    pub fn is_busy(&self) -> bool {
        self.in_mac.is_some() || self.next_timeout().is_some()
    }

    /// When [`Self::next_request`] will have a frame. Never, while the MAC has one.
    pub fn next_timeout(&self) -> Option<Micros> {
        self.next_frame().map(|(due, _)| due.max(self.backoff_until))
    }

    /// The frame that is due first.
    fn next_frame(&self) -> Option<(Micros, InMac)> {
        if self.in_mac.is_some() {
            return None;
        }
        let broadcast = self.broadcasts.front().map(|first| (first.due, InMac::Broadcast));
        let acks = self.acks_due.map(|due| (due, InMac::Acks));
        let unicasts = self.peers.iter().enumerate().filter_map(|(neighbour_index, peer)| {
            let (due, number) = peer.outbound.next()?;
            Some((due, InMac::Unicast { neighbour_index, number }))
        });
        broadcast.into_iter().chain(acks).chain(unicasts).min_by_key(|&(due, _)| due)
    }

    /// The frame to hand to the MAC now, if any. [`Self::handle_outcome`] must follow it.
    pub fn next_request(&mut self, neighbours: &[SensorId], now: Micros) -> Option<MacRequest> {
        let (_, mut frame) = self.next_frame().filter(|&(due, _)| due.max(self.backoff_until) <= now)?;
        // Acknowledgements go before a backlog, since late ones would only add repairs to it.
        if self.acks_due.is_some_and(|due| due <= now) {
            frame = if self.broadcasts.is_empty() { InMac::Acks } else { InMac::Broadcast };
        }
        let (to, header, packet) = match frame {
            InMac::Acks => (None, Header::AcksOnly, Packet { bytes: Bytes::new(), label: Label::ACK }),
            InMac::Broadcast => {
                let outgoing = self.broadcasts.front_mut()?;
                (None, Header::Broadcast { epoch: self.epoch, number: outgoing.number }, offer(outgoing))
            }
            InMac::Unicast { neighbour_index, number } => {
                let outbound = &mut self.peers[neighbour_index].outbound;
                let header = Header::Unicast { epoch: self.epoch, session: outbound.session, number };
                (Some(neighbours[neighbour_index]), header, offer(outbound.get(number)?))
            }
        };
        let mut payload =
            PayloadBuilder::new(if self.policy.repairs { header } else { Header::Plain }, &packet.bytes);
        self.add_acks(&mut payload, neighbours, to);
        self.in_mac = Some(frame);
        let links = match frame {
            InMac::Acks => payload.ack_count(),
            InMac::Broadcast => neighbours.len(),
            InMac::Unicast { .. } => 1,
        };
        Some(MacRequest { to, payload: payload.finish(), label: packet.label, links })
    }

    /// Adds the acknowledgements that the frame's receivers are owed, as far as they fit.
    fn add_acks(&mut self, payload: &mut PayloadBuilder, neighbours: &[SensorId], to: Option<SensorId>) {
        if self.acks_due.is_none() {
            return;
        }
        for (peer, &neighbour) in self.peers.iter_mut().zip(neighbours) {
            if let Some(ack) = peer.inbound.owed_ack(neighbour)
                && to.is_none_or(|to| to == neighbour)
                && payload.add_ack(ack)
            {
                peer.inbound.owes_ack = false;
            }
        }
        if self.peers.iter().all(|peer| !peer.inbound.owes_ack) {
            self.acks_due = None;
        }
    }

    pub fn handle_outcome(&mut self, outcome: MacOutcome, now: Micros) {
        let Some(frame) = self.in_mac.take() else { return };
        let outcome = if self.policy.repairs { outcome } else { MacOutcome::Success };
        if outcome == MacOutcome::ChannelBusy {
            self.backoff_until = now + self.draw_backoff(self.busy_failures);
            self.busy_failures += 1;
            return;
        }
        self.busy_failures = 0;
        match frame {
            InMac::Acks => {}
            InMac::Broadcast => self.await_acks(now),
            InMac::Unicast { neighbour_index, number } if outcome == MacOutcome::Success => {
                let outbound = &mut self.peers[neighbour_index].outbound;
                outbound.remove(number);
                outbound.failures = 0;
                outbound.silences = 0;
                self.mark_found(neighbour_index);
            }
            InMac::Unicast { neighbour_index, number } => {
                self.retry_later(neighbour_index, number, outcome, now)
            }
        }
    }

    fn await_acks(&mut self, now: Micros) {
        let Some(Outgoing { packet, number, .. }) = self.broadcasts.pop_front() else { return };
        if self.broadcasts.is_empty() {
            self.broadcasts.shrink_to_fit();
        }
        if !self.policy.repairs {
            return;
        }
        for peer in self.peers.iter_mut().filter(|peer| !peer.is_lost) {
            // A busy link is being tested already.
            if packet.label != Label::HEARTBEAT || peer.outbound.is_idle() {
                peer.outbound.await_ack(packet.clone(), number, now + self.policy.ack_timeout);
            }
        }
    }

    fn retry_later(&mut self, neighbour_index: usize, number: Number, outcome: MacOutcome, now: Micros) {
        let backoff = self.draw_backoff(self.peers[neighbour_index].outbound.failures);
        let peer = &mut self.peers[neighbour_index];
        let Some(outgoing) = peer.outbound.get(number) else { return };
        let abandoned_tick = outgoing.packet.tick();
        peer.outbound.backoff_until = now + backoff;
        peer.outbound.failures += 1;
        peer.outbound.silences += u32::from(outcome == MacOutcome::Silence);
        let most_silences = if peer.is_lost { self.policy.probe_silences } else { self.policy.silences };
        if peer.outbound.silences < most_silences {
            return;
        }
        peer.outbound.clear();
        if !peer.is_lost {
            self.epoch += 1;
            peer.outbound.session = self.epoch;
        }
        self.mark_lost(neighbour_index, abandoned_tick);
    }

    fn draw_backoff(&mut self, earlier_failures: u32) -> Micros {
        self.random.random_range(1..=self.policy.backoff << earlier_failures.min(MOST_DOUBLINGS))
    }

    /// Takes the payload of a frame that the MAC has received.
    pub fn handle_arrival(&mut self, arrival: &Arrival, now: Micros) {
        let Some(payload) = Payload::parse(&arrival.bytes) else { return };
        let neighbour_index = arrival.neighbour_index;
        let peer = &mut self.peers[neighbour_index];
        peer.outbound.silences = 0;
        for &Ack { sender, epoch, numbers } in &payload.acks {
            if sender == self.id && epoch >= self.boot_epoch {
                peer.outbound.acknowledge(numbers);
            }
        }
        let is_new = match payload.header {
            Header::Plain => true,
            Header::AcksOnly => false,
            Header::Broadcast { epoch, number } => self.accept_broadcast(neighbour_index, epoch, number, now),
            Header::Unicast { epoch, session, number } => {
                self.accept_unicast(neighbour_index, epoch, session, number)
            }
        };
        if is_new {
            self.events.push_back(LinkEvent::Deliver(Arrival { bytes: payload.packet.into(), ..*arrival }));
        }
    }

    /// Says whether the packet is to be delivered.
    fn accept_broadcast(&mut self, neighbour_index: usize, epoch: Epoch, number: u32, now: Micros) -> bool {
        let inbound = &mut self.peers[neighbour_index].inbound;
        if epoch != inbound.epoch {
            return false;
        }
        let is_new = inbound.mark_delivered(Number::Broadcast(number));
        inbound.owes_ack = true;
        if self.acks_due.is_none() {
            let delay = self.random.random_range(self.policy.ack_delay / 2..=self.policy.ack_delay);
            self.acks_due = Some(now + delay);
        }
        self.mark_found(neighbour_index);
        is_new
    }

    /// Says whether the packet is to be delivered.
    fn accept_unicast(
        &mut self,
        neighbour_index: usize,
        epoch: Epoch,
        session: Epoch,
        number: Number,
    ) -> bool {
        let inbound = &mut self.peers[neighbour_index].inbound;
        if session < inbound.session {
            return false;
        }
        if session > inbound.session {
            *inbound = Inbound::new(session);
            self.mark_lost(neighbour_index, None);
        }
        self.mark_found(neighbour_index);
        let inbound = &mut self.peers[neighbour_index].inbound;
        inbound.epoch = inbound.epoch.max(epoch);
        inbound.mark_delivered(number)
    }

    fn mark_lost(&mut self, neighbour_index: usize, abandoned_tick: Option<u32>) {
        if !self.peers[neighbour_index].is_lost {
            self.peers[neighbour_index].is_lost = true;
            self.events.push_back(LinkEvent::Lost { neighbour_index, abandoned_tick });
        }
    }

    fn mark_found(&mut self, neighbour_index: usize) {
        if self.peers[neighbour_index].is_lost {
            self.peers[neighbour_index].is_lost = false;
            self.events.push_back(LinkEvent::Found { neighbour_index });
        }
    }
}

/// The packet as the MAC gets it: labelled as a retry from the second time on.
fn offer(outgoing: &mut Outgoing) -> Packet {
    let mut packet = Packet::clone(&outgoing.packet);
    if outgoing.is_repeat {
        packet.label = packet.label.repeated();
    }
    outgoing.is_repeat = true;
    packet
}
