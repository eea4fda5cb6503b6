//! Which frame goes to the MAC next, and what follows from its outcome.

use super::{
    header::{Header, Number, PayloadBuilder},
    layer::Link,
    mac::{MacOutcome, MacRequest},
    packet::Label,
    peer::{Outgoing, free_if_empty},
};
use crate::Micros;
use bettinet_topology::SensorId;

/// A frame that the MAC has.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum InMac {
    Acks,
    KeepAlive,
    Broadcast(Outgoing),
    /// With `None` once it has been acknowledged by other means, or given up on.
    Unicast(usize, Option<Outgoing>),
}

/// Where a frame waits.
#[derive(Clone, Copy)]
enum Source {
    Broadcasts,
    Acks,
    KeepAlive,
    Peer(usize),
}

impl Link {
    /// When [`Self::next_request`] will have work, unless the MAC is full.
    pub fn next_timeout(&self) -> Option<Micros> {
        let frame = self.next_frame().map(|(due, _)| due);
        frame.into_iter().chain(self.probes_due).min()
    }

    /// The frame that is due first.
    fn next_frame(&self) -> Option<(Micros, Source)> {
        if self.in_mac.len() >= self.policy.frames_in_mac {
            return None;
        }
        let for_all = [
            self.broadcasts.front().map(|first| (first.due, Source::Broadcasts)),
            self.acks_due.map(|due| (due, Source::Acks)),
            self.keep_alive_due.map(|due| (due, Source::KeepAlive)),
        ];
        let peers = self.peers.iter().enumerate();
        let unicasts =
            peers.filter_map(|(index, peer)| Some((peer.outbound.next_due()?, Source::Peer(index))));
        let (due, source) = for_all.into_iter().flatten().chain(unicasts).min_by_key(|&(due, _)| due)?;
        Some((due.max(self.backoff_until), source))
    }

    fn take_frame(&mut self, now: Micros) -> Option<InMac> {
        let (_, mut source) = self.next_frame().filter(|&(due, _)| due <= now)?;
        // Acknowledgements go before a backlog, since late ones would only add repairs to it.
        if self.acks_due.is_some_and(|due| due <= now) {
            source = if self.broadcasts.is_empty() { Source::Acks } else { Source::Broadcasts };
        }
        Some(match source {
            Source::Acks => InMac::Acks,
            Source::KeepAlive => self.keep_alive_due.take().map(|_| InMac::KeepAlive)?,
            Source::Broadcasts => {
                let outgoing = self.broadcasts.pop_front()?;
                free_if_empty(&mut self.broadcasts);
                InMac::Broadcast(outgoing)
            }
            Source::Peer(neighbour_index) => {
                let outbound = &mut self.peers[neighbour_index].outbound;
                outbound.in_mac += 1;
                InMac::Unicast(neighbour_index, outbound.pop())
            }
        })
    }

    /// The frame to hand to the MAC now, if any. `time` is what the sensor's clock shows.
    pub fn next_request(&mut self, neighbours: &[SensorId], now: Micros, time: Micros) -> Option<MacRequest> {
        if self.probes_due.is_some_and(|due| due <= now) {
            self.queue_probes(now);
        }
        let frame = self.take_frame(now)?;
        let (to, outgoing) = match &frame {
            InMac::Acks | InMac::KeepAlive => (None, None),
            InMac::Broadcast(outgoing) => (None, Some(outgoing)),
            InMac::Unicast(neighbour_index, outgoing) => (Some(*neighbour_index), outgoing.as_ref()),
        };
        let packet = outgoing.and_then(|outgoing| outgoing.packet.as_ref());
        let restarts = self.restarts;
        let session = to.map(|neighbour_index| self.peers[neighbour_index].outbound.session);
        let header = match (session, packet) {
            _ if !self.policy.repairs => Header::Plain,
            (Some(session), Some(&(_, number))) => Header::Unicast { restarts, session, number },
            (Some(session), None) => Header::Probe { restarts, session, time },
            (None, Some(&(_, Number::Broadcast(number)))) => Header::Broadcast { restarts, number },
            (None, _) if frame == InMac::KeepAlive => Header::KeepAlive { time },
            (None, _) => Header::AcksOnly,
        };
        let own_label = if header == Header::AcksOnly { Label::ACK } else { Label::KEEP_ALIVE };
        let label = packet.map_or(own_label, |(packet, _)| packet.label);
        let label =
            if outgoing.is_some_and(|outgoing| outgoing.is_repeat) { label.repeated() } else { label };

        let mut payload = PayloadBuilder::new(header, packet.map_or(&[], |(packet, _)| &packet.bytes));
        self.add_acks(&mut payload, neighbours, to);
        let links = match frame {
            InMac::Acks => payload.ack_count(),
            InMac::KeepAlive | InMac::Broadcast(_) => neighbours.len(),
            InMac::Unicast(..) => 1,
        };
        let payload = payload.finish();
        let handle = self.next_handle;
        self.next_handle += 1;
        self.in_mac.push_back((handle, frame));
        Some(MacRequest { handle, to: to.map(|index| neighbours[index]), payload, label, links })
    }

    /// Adds the acknowledgements that the frame's receivers are owed, as far as they fit.
    fn add_acks(&mut self, payload: &mut PayloadBuilder, neighbours: &[SensorId], to: Option<usize>) {
        if self.acks_due.is_none() {
            return;
        }
        for (neighbour_index, peer) in self.peers.iter_mut().enumerate() {
            if let Some(ack) = peer.inbound.owed_ack(neighbours[neighbour_index])
                && to.is_none_or(|to| to == neighbour_index)
                && payload.add_ack(ack)
            {
                peer.inbound.owes_ack = false;
            }
        }
        if self.peers.iter().all(|peer| !peer.inbound.owes_ack) {
            self.acks_due = None;
        }
    }

    pub fn handle_outcome(&mut self, handle: u64, outcome: MacOutcome, now: Micros) {
        let position = self.in_mac.binary_search_by_key(&handle, |&(handle, _)| handle);
        let Some((_, frame)) = position.ok().and_then(|position| self.in_mac.remove(position)) else {
            return;
        };
        free_if_empty(&mut self.in_mac);
        if let InMac::Unicast(neighbour_index, _) = frame {
            self.peers[neighbour_index].outbound.in_mac -= 1;
        }
        if !self.policy.repairs {
            return;
        }
        if outcome == MacOutcome::ChannelBusy {
            return self.wait_for_channel(frame, now);
        }
        self.busy_failures = 0;
        match frame {
            InMac::Acks | InMac::KeepAlive | InMac::Unicast(_, None) => {}
            InMac::Broadcast(outgoing) => self.await_acks(outgoing, now),
            InMac::Unicast(neighbour_index, _) if outcome == MacOutcome::Success => {
                let outbound = &mut self.peers[neighbour_index].outbound;
                outbound.failures = 0;
                outbound.suspicion = 0;
                self.mark_found(neighbour_index);
            }
            InMac::Unicast(index, Some(outgoing)) if handle < self.peers[index].outbound.counts_from => {
                self.peers[index].outbound.push_repeat(outgoing, false);
            }
            InMac::Unicast(neighbour_index, Some(outgoing)) => {
                self.retry_later(neighbour_index, outgoing, outcome, now)
            }
        }
    }

    fn wait_for_channel(&mut self, frame: InMac, now: Micros) {
        self.backoff_until = now + self.draw_backoff(self.busy_failures.min(self.policy.most_busy_doublings));
        self.busy_failures += 1;
        let is_congested = self.busy_failures > self.policy.probe_busy_failures;
        match frame {
            InMac::Acks | InMac::Unicast(_, None) => {}
            InMac::Unicast(index, _) if is_congested && self.peers[index].is_lost => {}
            InMac::KeepAlive => self.keep_alive_due = Some(now),
            InMac::Broadcast(outgoing) => {
                self.broadcasts.push_front(Outgoing { is_repeat: true, ..outgoing })
            }
            InMac::Unicast(index, Some(outgoing)) => self.peers[index].outbound.push_repeat(outgoing, false),
        }
    }

    fn await_acks(&mut self, outgoing: Outgoing, now: Micros) {
        let due = now + self.policy.broadcasts.map_or(0, |timers| timers.ack_timeout);
        for peer in self.peers.iter_mut().filter(|peer| !peer.is_lost) {
            peer.outbound.push_repeat(Outgoing { due, ..outgoing.clone() }, true);
        }
    }

    fn retry_later(&mut self, neighbour_index: usize, outgoing: Outgoing, outcome: MacOutcome, now: Micros) {
        let backoff = self.draw_backoff(self.peers[neighbour_index].outbound.failures);
        let peer = &mut self.peers[neighbour_index];
        peer.outbound.backoff_until = now + backoff;
        peer.outbound.counts_from = self.next_handle;
        peer.outbound.failures += 1;
        peer.outbound.suspicion +=
            if outcome == MacOutcome::Silence { self.policy.unanswered_per_silence } else { 1 };
        let most_silences = if peer.is_lost { self.policy.probe_silences } else { self.policy.silences };
        if peer.outbound.suspicion < most_silences * self.policy.unanswered_per_silence {
            peer.outbound.push_repeat(outgoing, false);
        } else {
            self.give_up(neighbour_index, outgoing.due);
        }
    }

    fn give_up(&mut self, neighbour_index: usize, tried_since: Micros) {
        let peer = &mut self.peers[neighbour_index];
        peer.outbound.clear();
        if !peer.is_lost {
            self.restarts += 1;
            peer.outbound.session = self.restarts;
        }
        self.withdraw(neighbour_index, |_| true);
        self.mark_lost(neighbour_index, Some(tried_since));
    }

    /// Has the outcome of these frames to a neighbour ignored.
    pub(super) fn withdraw(&mut self, neighbour_index: usize, is_obsolete: impl Fn(&Outgoing) -> bool) {
        for (_, frame) in &mut self.in_mac {
            if let InMac::Unicast(index, outgoing) = frame {
                outgoing.take_if(|outgoing| *index == neighbour_index && is_obsolete(outgoing));
            }
        }
    }

    fn draw_backoff(&mut self, earlier_failures: u32) -> Micros {
        self.random.up_to(self.policy.backoff << earlier_failures.min(self.policy.most_doublings))
    }
}
