//! The channel's future, in an order that does not depend on when events were added.

use bettinet_topology::SensorId;
use std::{
    cmp::{Ordering, Reverse},
    collections::BinaryHeap,
};

/// Events of one instant are handled in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EventKind {
    Timer,
    Request,
    /// A frame's last bit reaches the next sensors in earshot.
    SignalEnd,
    /// A frame's first bit leaves its sender.
    FrameStart,
    /// A frame's first bit reaches the next sensors in earshot.
    SignalStart,
}

/// Ordered by time, kind, sensor and `order`, which are packed so that one comparison does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    time: u64,
    rank: u64,
    /// The slot of a request or a frame.
    pub slot: u32,
}

const ORDER_BITS: u32 = 29;

impl Event {
    /// `order` is a request's place among those submitted, or how many sensors a signal has reached.
    pub fn new(time: u64, kind: EventKind, sensor: SensorId, order: u32, slot: u32) -> Self {
        let order = u64::from(order % (1 << ORDER_BITS));
        Self { time, rank: ((kind as u64) << 32 | u64::from(sensor)) << ORDER_BITS | order, slot }
    }

    #[inline]
    fn key(&self) -> u128 {
        u128::from(self.time) << 64 | u128::from(self.rank)
    }

    pub fn time(&self) -> u64 {
        self.time
    }

    pub fn kind(&self) -> EventKind {
        match self.rank >> (32 + ORDER_BITS) {
            0 => EventKind::Timer,
            1 => EventKind::Request,
            2 => EventKind::SignalEnd,
            3 => EventKind::FrameStart,
            _ => EventKind::SignalStart,
        }
    }

    pub fn sensor(&self) -> SensorId {
        (self.rank >> ORDER_BITS) as SensorId
    }

    pub fn order(&self) -> u32 {
        self.rank as u32 % (1 << ORDER_BITS)
    }
}

impl Ord for Event {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Event {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Event {}

#[derive(Default)]
pub(super) struct EventQueue(BinaryHeap<Reverse<Event>>);

impl EventQueue {
    pub fn push(&mut self, event: Event) {
        self.0.push(Reverse(event));
    }

    pub fn next_time(&self) -> Option<u64> {
        self.0.peek().map(|next| next.0.time)
    }

    pub fn pop_until(&mut self, time: u64) -> Option<Event> {
        if self.next_time()? > time {
            return None;
        }
        self.0.pop().map(|next| next.0)
    }

    /// Whether `event` would be the next if it were added.
    #[inline]
    pub fn would_lead(&self, event: &Event) -> bool {
        self.0.peek().is_none_or(|next| *event < next.0)
    }
}
