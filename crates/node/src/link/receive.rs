//! What a frame from a neighbour does.

use super::{
    header::{Ack, Header, Number, Payload, Session},
    layer::{Arrival, Link, LinkEvent},
    peer::Inbound,
};
use crate::Micros;

impl Link {
    /// Takes the payload of a frame that the MAC has received.
    pub fn handle_frame(&mut self, neighbour_index: usize, serial: u32, frame: &[u8], now: Micros) {
        let Some(payload) = Payload::parse(frame) else { return };
        self.peers[neighbour_index].outbound.suspicion = 0;
        for &Ack { sender, restarts, numbers } in &payload.acks {
            if sender == self.id && restarts >= self.restarts_at_boot {
                self.peers[neighbour_index].outbound.acknowledge(numbers);
                self.withdraw(neighbour_index, |outgoing| outgoing.is_acknowledged_by(numbers));
            }
        }
        if let Header::KeepAlive { time } | Header::Probe { time, .. } = payload.header {
            self.events.push_back(LinkEvent::Time(time));
        }
        let is_new = match payload.header {
            Header::Plain => true,
            Header::AcksOnly => false,
            Header::KeepAlive { .. } => {
                self.hear_again(neighbour_index, now);
                false
            }
            Header::Probe { restarts, session, .. } => {
                self.accept_session(neighbour_index, restarts, session, now);
                false
            }
            Header::Broadcast { restarts, number } => {
                self.accept_broadcast(neighbour_index, restarts, number, now)
            }
            Header::Unicast { restarts, session, number } => {
                self.accept_session(neighbour_index, restarts, session, now)
                    && self.peers[neighbour_index].inbound.mark_delivered(number)
            }
        };
        if is_new {
            let arrival = Arrival { neighbour_index, bytes: payload.packet.into(), serial };
            self.events.push_back(LinkEvent::Deliver(arrival));
        }
    }

    /// Says whether the packet is to be delivered.
    fn accept_broadcast(
        &mut self,
        neighbour_index: usize,
        restarts: Session,
        number: u32,
        now: Micros,
    ) -> bool {
        let inbound = &mut self.peers[neighbour_index].inbound;
        if restarts != inbound.restarts {
            return false;
        }
        let is_new = inbound.mark_delivered(Number::Broadcast(number));
        inbound.owes_ack = true;
        if self.acks_due.is_none() {
            let half = self.policy.broadcasts.map_or(0, |timers| timers.ack_delay / 2);
            self.acks_due = Some(now + half + self.random.up_to(half));
        }
        self.hear_again(neighbour_index, now);
        is_new
    }

    /// Says whether the frame is of the link's latest session.
    fn accept_session(
        &mut self,
        neighbour_index: usize,
        restarts: Session,
        session: Session,
        now: Micros,
    ) -> bool {
        let inbound = &mut self.peers[neighbour_index].inbound;
        if session < inbound.session {
            return false;
        }
        if session > inbound.session {
            *inbound = Inbound::new(session);
            self.mark_lost(neighbour_index, None);
        }
        let inbound = &mut self.peers[neighbour_index].inbound;
        inbound.restarts = inbound.restarts.max(restarts);
        self.hear_again(neighbour_index, now);
        true
    }

    /// A neighbour that was lost gets a probe, which gives it this side's session and the time.
    fn hear_again(&mut self, neighbour_index: usize, now: Micros) {
        if self.mark_found(neighbour_index) {
            self.peers[neighbour_index].outbound.push_probe(now);
        }
    }
}
