//! What a sensor keeps for one neighbour.

use super::{
    header::{Ack, Number, Session},
    packet::Packet,
    ranges::{self, NumberRanges},
};
use crate::Micros;
use alloc::{collections::VecDeque, sync::Arc};
use bettinet_topology::SensorId;

/// Something that has yet to reach a neighbour.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Outgoing {
    /// `None` for a probe. A packet is shared among the neighbours that it is for.
    pub packet: Option<(Arc<Packet>, Number)>,
    /// It is not sent before this.
    pub due: Micros,
    /// The MAC has had it before.
    pub is_repeat: bool,
}

impl Outgoing {
    fn broadcast_number(&self) -> Option<u32> {
        if let Some((_, Number::Broadcast(number))) = self.packet { Some(number) } else { None }
    }

    pub fn is_acknowledged_by(&self, numbers: [u32; 2]) -> bool {
        self.broadcast_number().is_some_and(|number| ranges::contains(numbers, number))
    }
}

/// The sending side of a link.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Outbound {
    pub session: Session,
    next_number: u32,
    unicasts: VecDeque<Outgoing>,
    /// Broadcasts that the neighbour has not acknowledged, the oldest first.
    unacknowledged: VecDeque<Outgoing>,
    /// How many of its frames the MAC has.
    pub in_mac: u32,
    /// Nothing is sent before this.
    pub backoff_until: Micros,
    /// The MAC's failures since its last success.
    pub failures: u32,
    /// How much those since the neighbour was last heard speak for its death.
    pub suspicion: u32,
    /// The first handle whose failure counts. Frames that were in the MAC together count as one try.
    pub counts_from: u64,
}

impl Outbound {
    pub fn new(session: Session, next_number: u32) -> Self {
        Self { session, next_number, ..Self::default() }
    }

    pub fn push_unicast(&mut self, packet: Arc<Packet>, now: Micros) {
        let packet = Some((packet, Number::Unicast(self.next_number)));
        self.unicasts.push_back(Outgoing { packet, due: now, is_repeat: false });
        self.next_number = self.next_number.wrapping_add(1);
    }

    pub fn push_probe(&mut self, now: Micros) {
        self.unicasts.push_back(Outgoing { packet: None, due: now, is_repeat: false });
    }

    /// Any frame that waits will test the link as well as a probe does.
    pub fn is_idle(&self) -> bool {
        self.in_mac == 0 && self.unicasts.is_empty() && self.unacknowledged.is_empty()
    }

    /// Queues a frame that has been on the air before: behind the other broadcasts, if `is_last`.
    pub fn push_repeat(&mut self, outgoing: Outgoing, is_last: bool) {
        let is_broadcast = outgoing.broadcast_number().is_some();
        let queue = if is_broadcast { &mut self.unacknowledged } else { &mut self.unicasts };
        queue.insert(if is_last { queue.len() } else { 0 }, Outgoing { is_repeat: true, ..outgoing });
    }

    pub fn acknowledge(&mut self, numbers: [u32; 2]) {
        self.unacknowledged.retain(|outgoing| !outgoing.is_acknowledged_by(numbers));
        free_if_empty(&mut self.unacknowledged);
    }

    /// When the next frame may be sent.
    pub fn next_due(&self) -> Option<Micros> {
        let firsts = self.unicasts.front().into_iter().chain(self.unacknowledged.front());
        Some(firsts.map(|first| first.due).min()?.max(self.backoff_until))
    }

    /// The frame that is due first.
    pub fn pop(&mut self) -> Option<Outgoing> {
        let queues = [&mut self.unicasts, &mut self.unacknowledged].into_iter();
        let queue = queues.min_by_key(|queue| queue.front().map_or(Micros::MAX, |first| first.due))?;
        let outgoing = queue.pop_front();
        free_if_empty(queue);
        outgoing
    }

    /// Drops every packet. Numbers go on, since the neighbour may hear of no new session.
    pub fn clear(&mut self) {
        *self = Self { in_mac: self.in_mac, ..Self::new(self.session, self.next_number) };
    }
}

/// Most queues are empty most of the time, and their buffers would be most of a sensor's memory.
pub fn free_if_empty<T>(queue: &mut VecDeque<T>) {
    if queue.is_empty() {
        queue.shrink_to_fit();
    }
}

/// The receiving side of a link.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Inbound {
    pub session: Session,
    /// The neighbour's count of restarts, as its last unicast gave it.
    pub restarts: Session,
    unicasts: NumberRanges,
    broadcasts: NumberRanges,
    pub owes_ack: bool,
}

impl Inbound {
    pub fn new(session: Session) -> Self {
        Self { session, restarts: session, ..Self::default() }
    }

    /// Says whether the packet is new.
    pub fn mark_delivered(&mut self, number: Number) -> bool {
        match number {
            Number::Unicast(number) => self.unicasts.insert(number),
            Number::Broadcast(number) => self.broadcasts.insert(number),
        }
    }

    /// It covers earlier broadcasts too, and so makes up for an acknowledgement that was lost.
    pub fn owed_ack(&self, sender: SensorId) -> Option<Ack> {
        let numbers = self.broadcasts.last().filter(|_| self.owes_ack)?;
        Some(Ack { sender, restarts: self.restarts, numbers })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Peer {
    pub outbound: Outbound,
    pub inbound: Inbound,
    pub is_lost: bool,
    /// The round of keep-alives is on, and it has yet to be heard.
    pub is_awaited: bool,
}
