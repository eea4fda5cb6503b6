//! What a sensor keeps for one neighbour.

use super::{
    header::{Ack, Epoch, Number},
    ranges::NumberRanges,
};
use crate::{link::packet::Packet, time::Micros};
use bettinet_topology::SensorId;
use std::{collections::VecDeque, sync::Arc};

/// A packet that has yet to reach a neighbour.
pub struct Outgoing {
    /// Shared among the neighbours that it is for.
    pub packet: Arc<Packet>,
    pub number: u32,
    /// It is not sent before this.
    pub due: Micros,
    /// The MAC has had it before.
    pub is_repeat: bool,
}

/// The sending side of a link.
#[derive(Default)]
pub struct Outbound {
    /// The epoch of the last reboot, or of the last give-up on this neighbour.
    pub session: Epoch,
    next_number: u32,
    unicasts: VecDeque<Outgoing>,
    /// Broadcasts that the neighbour has not acknowledged, by number.
    unacknowledged: VecDeque<Outgoing>,
    /// Nothing is sent before this.
    pub backoff_until: Micros,
    /// The MAC's failures since its last success.
    pub failures: u32,
    /// Those on a clear channel, since the neighbour was last heard.
    pub silences: u32,
}

impl Outbound {
    pub fn new(session: Epoch) -> Self {
        Self { session, ..Self::default() }
    }

    pub fn is_idle(&self) -> bool {
        self.unicasts.is_empty() && self.unacknowledged.is_empty()
    }

    pub fn push_unicast(&mut self, packet: Arc<Packet>, now: Micros) {
        self.unicasts.push_back(Outgoing { packet, number: self.next_number, due: now, is_repeat: false });
        self.next_number = self.next_number.wrapping_add(1);
    }

    pub fn await_ack(&mut self, packet: Arc<Packet>, number: u32, due: Micros) {
        self.unacknowledged.push_back(Outgoing { packet, number, due, is_repeat: true });
    }

    pub fn acknowledge(&mut self, [first, last]: [u32; 2]) {
        self.unacknowledged.retain(|outgoing| !(first..=last).contains(&outgoing.number));
        self.free_empty_queues();
    }

    /// When the next packet may be sent, and its number.
    pub fn next(&self) -> Option<(Micros, Number)> {
        let unicast = self.unicasts.front().map(|first| (first.due, Number::Unicast(first.number)));
        let repair = self.unacknowledged.front().map(|first| (first.due, Number::Broadcast(first.number)));
        let (due, number) = unicast.into_iter().chain(repair).min_by_key(|&(due, _)| due)?;
        Some((due.max(self.backoff_until), number))
    }

    /// The packet that [`Self::next`] named, unless it has been acknowledged since.
    pub fn get(&mut self, number: Number) -> Option<&mut Outgoing> {
        let (queue, number) = self.queue_of(number);
        queue.front_mut().filter(|first| first.number == number)
    }

    pub fn remove(&mut self, number: Number) {
        let (queue, number) = self.queue_of(number);
        queue.pop_front_if(|first| first.number == number);
        self.free_empty_queues();
    }

    /// Drops every packet. Numbers go on, since the neighbour may hear of no new session.
    pub fn clear(&mut self) {
        *self = Self { session: self.session, next_number: self.next_number, ..Self::default() };
    }

    fn queue_of(&mut self, number: Number) -> (&mut VecDeque<Outgoing>, u32) {
        match number {
            Number::Unicast(number) => (&mut self.unicasts, number),
            Number::Broadcast(number) => (&mut self.unacknowledged, number),
        }
    }

    /// Most links are idle most of the time, and their queues would be most of a sensor's memory.
    fn free_empty_queues(&mut self) {
        for queue in [&mut self.unicasts, &mut self.unacknowledged] {
            if queue.is_empty() {
                queue.shrink_to_fit();
            }
        }
    }
}

/// The receiving side of a link.
#[derive(Default)]
pub struct Inbound {
    pub session: Epoch,
    pub epoch: Epoch,
    unicasts: NumberRanges,
    broadcasts: NumberRanges,
    pub owes_ack: bool,
}

impl Inbound {
    pub fn new(session: Epoch) -> Self {
        Self { session, ..Self::default() }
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
        Some(Ack { sender, epoch: self.epoch, numbers })
    }
}

#[derive(Default)]
pub struct Peer {
    pub outbound: Outbound,
    pub inbound: Inbound,
    pub is_lost: bool,
}
