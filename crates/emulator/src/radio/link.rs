//! The reliable link layer: a state machine with time as an argument and no I/O.
//!
//! Each frame is delivered once, in any order, unless the sender gives up on the neighbour. Then both
//! sides report the other lost, and found again when they next hear each other.

use super::packet::{self, Arrival, Header, Payload, Session};
use std::collections::VecDeque;

/// The kind under which repeated frames are counted.
pub const RETRY: &str = "link-retry";
/// The most unacknowledged frames on one link.
const WINDOW: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Retries {
    pub timeout_ms: u64,
    pub tries: u32,
    /// For heartbeats to a neighbour that is already lost.
    pub probes: u32,
}

#[derive(Debug, PartialEq)]
pub enum LinkOutput {
    Transmit(usize, Payload),
    Deliver(Arrival),
    /// `oldest` is the tick of the frame that was given up on.
    Lost {
        place: usize,
        oldest: Option<u32>,
    },
    Found(usize),
}

struct Outgoing {
    payload: Payload,
    tries: u32,
    due: u64,
    is_acknowledged: bool,
}

#[derive(Default)]
struct Peer {
    session: Session,
    /// The number of the first frame in `queue`.
    base: u32,
    queue: VecDeque<Outgoing>,
    is_lost: bool,
    their_session: Session,
    /// Every lower number has been delivered or withdrawn; bit `i` of `delivered` is this plus `i`.
    their_base: u32,
    delivered: u64,
}

pub struct LinkLayer {
    /// `None` turns it off: frames get a checksum and nothing else.
    retries: Option<Retries>,
    boots: u32,
    peers: Vec<Peer>,
    outputs: VecDeque<LinkOutput>,
}

impl LinkLayer {
    pub fn new(retries: Option<Retries>, links: usize, boots: u32) -> Self {
        let peer = |_| Peer { session: Session { boots, give_ups: 0 }, ..Peer::default() };
        Self { retries, boots, peers: (0..links).map(peer).collect(), outputs: VecDeque::new() }
    }

    pub fn rebooted(&self) -> Self {
        Self::new(self.retries, self.peers.len(), self.boots + 1)
    }

    pub fn next_output(&mut self) -> Option<LinkOutput> {
        self.outputs.pop_front()
    }

    /// Frames to a lost neighbour are dropped.
    pub fn send(&mut self, place: usize, payload: Payload, time: u64) {
        if self.retries.is_none() {
            let frame = packet::seal(Header::Plain, &payload.frame);
            self.outputs.push_back(LinkOutput::Transmit(place, Payload { frame, ..payload }));
        } else if !self.peers[place].is_lost {
            self.enqueue(place, payload, time);
        }
    }

    /// Tests each link that has nothing else to carry.
    pub fn send_heartbeats(&mut self, heartbeat: &Payload, time: u64) {
        for place in 0..self.peers.len() {
            if self.retries.is_some() && self.peers[place].queue.is_empty() {
                self.enqueue(place, heartbeat.clone(), time);
            }
        }
    }

    fn enqueue(&mut self, place: usize, payload: Payload, time: u64) {
        self.peers[place].queue.push_back(Outgoing { payload, tries: 0, due: time, is_acknowledged: false });
        if self.peers[place].queue.len() <= WINDOW {
            self.transmit_due(place, time);
        }
    }

    pub fn next_retry(&self) -> Option<u64> {
        let window = self.peers.iter().flat_map(|peer| peer.queue.iter().take(WINDOW));
        window.filter(|frame| !frame.is_acknowledged).map(|frame| frame.due).min()
    }

    pub fn retry_due(&mut self, time: u64) {
        (0..self.peers.len()).for_each(|place| self.transmit_due(place, time));
    }

    fn transmit_due(&mut self, place: usize, time: u64) {
        let (Some(retries), peer) = (self.retries, &mut self.peers[place]) else { return };
        for (offset, frame) in (0u8..).zip(peer.queue.iter_mut().take(WINDOW)) {
            if frame.is_acknowledged || frame.due > time {
                continue;
            }
            if frame.tries >= if peer.is_lost { retries.probes } else { retries.tries } {
                let oldest = frame.payload.tick();
                return self.give_up(place, oldest);
            }
            let number = peer.base.wrapping_add(offset.into());
            let header = Header::Data { session: peer.session, number, unacknowledged: offset };
            let kind = if frame.tries == 0 { frame.payload.kind } else { RETRY };
            let payload =
                Payload { frame: packet::seal(header, &frame.payload.frame), kind, ..frame.payload };
            self.outputs.push_back(LinkOutput::Transmit(place, payload));
            frame.due = time + (retries.timeout_ms << frame.tries.min(2));
            frame.tries += 1;
        }
    }

    fn give_up(&mut self, place: usize, oldest: Option<u32>) {
        let peer = &mut self.peers[place];
        peer.base = peer.base.wrapping_add(peer.queue.len() as u32);
        peer.queue.clear();
        if !std::mem::replace(&mut peer.is_lost, true) {
            peer.session.give_ups += 1;
            self.outputs.push_back(LinkOutput::Lost { place, oldest });
        }
    }

    pub fn receive(&mut self, arrival: Arrival, time: u64) {
        let Some((header, frame)) = packet::open(&arrival.packet) else { return };
        let (place, content) = (arrival.place, Arrival { packet: frame.into(), ..arrival });
        let peer = &mut self.peers[place];
        match header {
            Header::Plain => self.outputs.push_back(LinkOutput::Deliver(content)),
            Header::Ack { session, number } if session == peer.session => {
                let Some(frame) = peer.queue.get_mut(number.wrapping_sub(peer.base) as usize) else { return };
                frame.is_acknowledged = true;
                while peer.queue.pop_front_if(|frame| frame.is_acknowledged).is_some() {
                    peer.base = peer.base.wrapping_add(1);
                }
                self.hear(place);
                self.transmit_due(place, time);
            }
            Header::Data { session, number, unacknowledged } if session >= peer.their_session => {
                let base = number.wrapping_sub(unacknowledged.into());
                if session > peer.their_session {
                    (peer.their_session, peer.their_base, peer.delivered) = (session, base, 0);
                    if !std::mem::replace(&mut peer.is_lost, true) {
                        self.outputs.push_back(LinkOutput::Lost { place, oldest: None });
                    }
                }
                let is_new = peer.mark_delivered(base, number);
                self.hear(place);
                let frame = packet::seal(Header::Ack { session, number }, &[]);
                let ack = Payload { frame, serial: Payload::NO_MESSAGE, kind: "link-ack" };
                self.outputs.push_back(LinkOutput::Transmit(place, ack));
                self.outputs.extend(is_new.then_some(LinkOutput::Deliver(content)));
            }
            Header::Ack { .. } | Header::Data { .. } => {}
        }
    }

    fn hear(&mut self, place: usize) {
        if std::mem::take(&mut self.peers[place].is_lost) {
            self.outputs.push_back(LinkOutput::Found(place));
        }
    }
}

impl Peer {
    /// Says whether the frame is new. Numbers wrap, so only their differences are compared.
    fn mark_delivered(&mut self, base: u32, number: u32) -> bool {
        if let Ok(advance) = u32::try_from(base.wrapping_sub(self.their_base) as i32) {
            (self.their_base, self.delivered) = (base, self.delivered.unbounded_shr(advance));
        }
        let bit = 1u64.unbounded_shl(number.wrapping_sub(self.their_base));
        let is_new = bit != 0 && self.delivered & bit == 0;
        self.delivered |= bit;
        is_new
    }
}

#[cfg(test)]
#[path = "link_tests.rs"]
mod tests;
