//! Selective-repeat ARQ, for a MAC that acknowledges nothing itself.

use super::{
    event::{Arrival, LinkEvent},
    packet::{Label, Packet},
    window::{ReceiveWindow, Session},
};
use crate::{
    codec::{self, Bytes},
    time::Micros,
};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// The most unacknowledged packets on one link.
pub(super) const WINDOW: usize = 32;

/// When a packet is sent again, and how often.
#[derive(Clone, Copy, Debug)]
pub struct RetryPolicy {
    pub timeout: Micros,
    pub tries: u32,
    /// The tries of a heartbeat to a neighbour that is already lost.
    pub probes: u32,
}

/// Where the counters of every link start. A test can put them just before they wrap.
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstNumbers {
    pub sequence: u32,
    /// Of both counts in a session.
    pub session: u16,
}

#[derive(Debug, PartialEq)]
pub enum ArqOutput {
    /// For the MAC below.
    Transmit { neighbour_index: usize, payload: Bytes, label: Label },
    /// For the protocol above.
    Event(LinkEvent),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Header {
    /// Without retries.
    Plain,
    /// The sender no longer offers anything below `number - unacknowledged`.
    Data {
        session: Session,
        number: u32,
        unacknowledged: u8,
    },
    Ack {
        session: Session,
        number: u32,
    },
}

fn transmit(neighbour_index: usize, header: Header, packet: &[u8], label: Label) -> ArqOutput {
    let mut payload = Bytes::new();
    codec::append_header(&header, &mut payload);
    payload.extend_from_slice(packet);
    ArqOutput::Transmit { neighbour_index, payload, label }
}

struct Outgoing {
    packet: Packet,
    tries: u32,
    due: Micros,
    is_acknowledged: bool,
}

struct Peer {
    session: Session,
    /// The number of the first packet in `queue`.
    base: u32,
    queue: VecDeque<Outgoing>,
    is_lost: bool,
    their_session: Session,
    received: ReceiveWindow,
}

/// One sensor's end of all its links. After each call, drain [`Self::next_output`].
pub struct Arq {
    /// `None` turns it off: each packet is sent once.
    policy: Option<RetryPolicy>,
    first: FirstNumbers,
    boots: u32,
    peers: Vec<Peer>,
    outputs: VecDeque<ArqOutput>,
}

impl Arq {
    pub fn new(policy: Option<RetryPolicy>, neighbours: usize, first: FirstNumbers) -> Self {
        Self::after_boots(policy, neighbours, first, 0)
    }

    fn after_boots(policy: Option<RetryPolicy>, neighbours: usize, first: FirstNumbers, boots: u32) -> Self {
        let first_session = Session { boots: first.session.into(), give_ups: first.session.into() };
        let peer = |_| Peer {
            session: Session { boots: first_session.boots + boots, ..first_session },
            base: first.sequence,
            queue: VecDeque::new(),
            is_lost: false,
            their_session: first_session,
            received: ReceiveWindow::starting_at(first.sequence),
        };
        Self { policy, first, boots, peers: (0..neighbours).map(peer).collect(), outputs: VecDeque::new() }
    }

    /// Forgets all but the count of boots.
    pub fn reboot(&mut self) {
        *self = Self::after_boots(self.policy, self.peers.len(), self.first, self.boots + 1);
    }

    pub fn next_output(&mut self) -> Option<ArqOutput> {
        self.outputs.pop_front()
    }

    /// Packets to a lost neighbour are dropped.
    pub fn send(&mut self, neighbour_index: usize, packet: Packet, now: Micros) {
        if self.policy.is_none() {
            self.outputs.push_back(transmit(neighbour_index, Header::Plain, &packet.bytes, packet.label));
        } else if !self.peers[neighbour_index].is_lost {
            self.enqueue(neighbour_index, packet, now);
        }
    }

    /// Tests each link that has nothing else to carry.
    pub fn send_heartbeats(&mut self, heartbeat: &Packet, now: Micros) {
        for neighbour_index in 0..self.peers.len() {
            if self.policy.is_some() && self.peers[neighbour_index].queue.is_empty() {
                self.enqueue(neighbour_index, heartbeat.clone(), now);
            }
        }
    }

    /// When [`Self::handle_timeout`] next has work.
    pub fn next_timeout(&self) -> Option<Micros> {
        let in_window = self.peers.iter().flat_map(|peer| peer.queue.iter().take(WINDOW));
        in_window.filter(|outgoing| !outgoing.is_acknowledged).map(|outgoing| outgoing.due).min()
    }

    pub fn handle_timeout(&mut self, now: Micros) {
        for neighbour_index in 0..self.peers.len() {
            self.transmit_due(neighbour_index, now);
        }
    }

    /// Whether a frame begins as an acknowledgement does.
    pub fn is_ack(frame: &[u8]) -> bool {
        matches!(codec::decode(frame), Some((Header::Ack { .. }, _)))
    }

    /// Takes the payload of a frame that the MAC has received.
    pub fn handle_arrival(&mut self, arrival: &Arrival, now: Micros) {
        let Some((header, packet)) = codec::decode(&arrival.bytes) else { return };
        let packet = Arrival { bytes: packet.into(), ..*arrival };
        match header {
            Header::Plain => self.report(LinkEvent::Deliver(packet)),
            Header::Ack { session, number } => self.handle_ack(arrival.neighbour_index, session, number, now),
            Header::Data { session, number, unacknowledged } => {
                let base = number.wrapping_sub(unacknowledged.into());
                self.handle_data(packet, session, base, number);
            }
        }
    }

    fn handle_ack(&mut self, neighbour_index: usize, session: Session, number: u32, now: Micros) {
        let peer = &mut self.peers[neighbour_index];
        if session != peer.session {
            return;
        }
        let Some(outgoing) = peer.queue.get_mut(number.wrapping_sub(peer.base) as usize) else { return };
        outgoing.is_acknowledged = true;
        while peer.queue.pop_front_if(|outgoing| outgoing.is_acknowledged).is_some() {
            peer.base = peer.base.wrapping_add(1);
        }
        self.mark_found(neighbour_index);
        self.transmit_due(neighbour_index, now);
    }

    fn handle_data(&mut self, packet: Arrival, session: Session, base: u32, number: u32) {
        let neighbour_index = packet.neighbour_index;
        let peer = &mut self.peers[neighbour_index];
        if session < peer.their_session {
            return;
        }
        if session > peer.their_session {
            peer.their_session = session;
            peer.received = ReceiveWindow::starting_at(base);
            self.mark_lost(neighbour_index, None);
        }
        let is_new = self.peers[neighbour_index].received.mark_delivered(base, number);
        self.mark_found(neighbour_index);
        self.outputs.push_back(transmit(neighbour_index, Header::Ack { session, number }, &[], Label::ACK));
        if is_new {
            self.report(LinkEvent::Deliver(packet));
        }
    }

    fn enqueue(&mut self, neighbour_index: usize, packet: Packet, now: Micros) {
        let queue = &mut self.peers[neighbour_index].queue;
        queue.push_back(Outgoing { packet, tries: 0, due: now, is_acknowledged: false });
        if queue.len() <= WINDOW {
            self.transmit_due(neighbour_index, now);
        }
    }

    fn transmit_due(&mut self, neighbour_index: usize, now: Micros) {
        let Some(policy) = self.policy else { return };
        let peer = &mut self.peers[neighbour_index];
        let most_tries = if peer.is_lost { policy.probes } else { policy.tries };
        for (offset, outgoing) in (0u8..).zip(peer.queue.iter_mut().take(WINDOW)) {
            if outgoing.is_acknowledged || outgoing.due > now {
                continue;
            }
            let Packet { bytes, label } = &outgoing.packet;
            if outgoing.tries >= most_tries {
                let abandoned_tick = outgoing.packet.tick();
                return self.give_up(neighbour_index, abandoned_tick);
            }
            let number = peer.base.wrapping_add(offset.into());
            let header = Header::Data { session: peer.session, number, unacknowledged: offset };
            let label = if outgoing.tries == 0 { *label } else { label.repeated() };
            self.outputs.push_back(transmit(neighbour_index, header, bytes, label));
            outgoing.due = now + (policy.timeout << outgoing.tries.min(2));
            outgoing.tries += 1;
        }
    }

    fn give_up(&mut self, neighbour_index: usize, abandoned_tick: Option<u32>) {
        let peer = &mut self.peers[neighbour_index];
        peer.base = peer.base.wrapping_add(peer.queue.len() as u32);
        peer.queue.clear();
        if !peer.is_lost {
            peer.session.give_ups += 1;
        }
        self.mark_lost(neighbour_index, abandoned_tick);
    }

    fn mark_lost(&mut self, neighbour_index: usize, abandoned_tick: Option<u32>) {
        if !self.peers[neighbour_index].is_lost {
            self.peers[neighbour_index].is_lost = true;
            self.report(LinkEvent::Lost { neighbour_index, abandoned_tick });
        }
    }

    fn mark_found(&mut self, neighbour_index: usize) {
        if self.peers[neighbour_index].is_lost {
            self.peers[neighbour_index].is_lost = false;
            self.report(LinkEvent::Found { neighbour_index });
        }
    }

    fn report(&mut self, event: LinkEvent) {
        self.outputs.push_back(ArqOutput::Event(event));
    }
}
