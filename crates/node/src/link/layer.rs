//! One sensor's end of all its links: its state, and what it takes from and tells the layer above.

use super::{
    header::{Number, Session},
    packet::Packet,
    peer::{Inbound, Outbound, Outgoing, Peer, free_if_empty},
    policy::LinkPolicy,
    transmit::InMac,
};
use crate::{Micros, Recipients, codec::Bytes, random::Random};
use alloc::{boxed::Box, collections::VecDeque, sync::Arc};
use bettinet_topology::SensorId;

/// A packet that came from a neighbour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrival {
    pub neighbour_index: usize,
    pub bytes: Bytes,
    /// Names the message in traces; it is not on the air.
    pub serial: u32,
}

/// What the link layer tells the layer above.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LinkEvent {
    /// A packet has come, for the first time.
    Deliver(Arrival),
    /// A neighbour's clock has shown this.
    Time(Micros),
    /// Packets to or from this neighbour may have been dropped.
    Lost {
        neighbour_index: usize,
        /// When the frame that was given up on was first due, if this side gave up.
        tried_since: Option<Micros>,
    },
    /// A lost neighbour was heard again.
    Found { neighbour_index: usize },
}

/// After each call, drain [`Self::next_event`] and then [`Self::next_request`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Link {
    pub(super) id: SensorId,
    pub(super) policy: LinkPolicy,
    pub(super) random: Random,
    pub(super) restarts: Session,
    /// An acknowledgement from before this is for the numbers of an earlier life.
    pub(super) restarts_at_boot: Session,
    pub(super) peers: Box<[Peer]>,
    pub(super) broadcasts: VecDeque<Outgoing>,
    next_broadcast_number: u32,
    pub(super) acks_due: Option<Micros>,
    pub(super) keep_alive_due: Option<Micros>,
    pub(super) probes_due: Option<Micros>,
    /// By handle.
    pub(super) in_mac: VecDeque<(u64, InMac)>,
    pub(super) next_handle: u64,
    /// How often in a row the channel was too busy.
    pub(super) busy_failures: u32,
    pub(super) backoff_until: Micros,
    pub(super) events: VecDeque<LinkEvent>,
}

impl Link {
    pub fn new(id: SensorId, neighbours: usize, policy: LinkPolicy, seed: u64) -> Self {
        Self::after_restarts(policy.first_session.into(), id, neighbours, policy, seed)
    }

    fn after_restarts(
        restarts: Session,
        id: SensorId,
        neighbours: usize,
        policy: LinkPolicy,
        seed: u64,
    ) -> Self {
        let peer = |_| Peer {
            outbound: Outbound::new(restarts, policy.first_number),
            inbound: Inbound::new(policy.first_session.into()),
            is_lost: false,
            is_awaited: false,
        };
        Self {
            id,
            policy,
            random: Random::new(seed),
            restarts,
            restarts_at_boot: restarts,
            peers: (0..neighbours).map(peer).collect(),
            broadcasts: VecDeque::new(),
            next_broadcast_number: policy.first_number,
            acks_due: None,
            keep_alive_due: None,
            probes_due: None,
            in_mac: VecDeque::new(),
            next_handle: 0,
            busy_failures: 0,
            backoff_until: 0,
            events: VecDeque::new(),
        }
    }

    /// Forgets all but the count of restarts, and lets each neighbour know.
    pub fn reboot(&mut self, now: Micros) {
        let seed = self.random.bits();
        *self = Self::after_restarts(self.restarts + 1, self.id, self.peers.len(), self.policy, seed);
        if self.policy.repairs {
            for peer in &mut self.peers {
                peer.outbound.push_probe(now);
            }
        }
    }

    /// Packets to a lost neighbour are dropped.
    pub fn send(&mut self, to: Recipients, neighbours: &[SensorId], packet: Packet, now: Micros) {
        let packet = Arc::new(packet);
        // A lone neighbour's acknowledgement is cheaper from the MAC.
        let timers = self.policy.broadcasts.filter(|_| self.peers.len() >= 2);
        let recipients = match (to, timers) {
            (Recipients::These(these), _) => these,
            (Recipients::All, None) => neighbours,
            (Recipients::All, Some(timers)) => return self.broadcast(packet, now, timers.jitter),
        };
        for neighbour_index in recipients.iter().filter_map(|to| neighbours.binary_search(to).ok()) {
            let peer = &mut self.peers[neighbour_index];
            if !peer.is_lost {
                peer.outbound.push_unicast(packet.clone(), now);
            }
        }
    }

    fn broadcast(&mut self, packet: Arc<Packet>, now: Micros, jitter: Micros) {
        let packet = Some((packet, Number::Broadcast(self.next_broadcast_number)));
        let due = now + self.random.up_to(jitter);
        self.broadcasts.push_back(Outgoing { packet, due, is_repeat: false });
        self.next_broadcast_number = self.next_broadcast_number.wrapping_add(1);
    }

    pub fn next_event(&mut self) -> Option<LinkEvent> {
        let event = self.events.pop_front();
        free_if_empty(&mut self.events);
        event
    }

    /// Whether anything is yet to be sent or acknowledged.
    pub fn is_busy(&self) -> bool {
        !self.in_mac.is_empty() || self.next_timeout().is_some()
    }

    pub(super) fn mark_lost(&mut self, neighbour_index: usize, tried_since: Option<Micros>) {
        if !self.peers[neighbour_index].is_lost {
            self.peers[neighbour_index].is_lost = true;
            self.events.push_back(LinkEvent::Lost { neighbour_index, tried_since });
        }
    }

    /// Says whether it was lost.
    pub(super) fn mark_found(&mut self, neighbour_index: usize) -> bool {
        let was_lost = core::mem::take(&mut self.peers[neighbour_index].is_lost);
        if was_lost {
            self.events.push_back(LinkEvent::Found { neighbour_index });
        }
        was_lost
    }
}
