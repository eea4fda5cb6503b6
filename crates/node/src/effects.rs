//! Carries out what a protocol does during a call: it turns messages into packets, and hands them down.

use crate::{
    Board, Message, Micros, Moment, Note, Recipients, Senses, codec,
    link::{self, Label, Link, MAX_PACKET_BYTES, Packet, Reassembly},
    protocol::{Host, Request},
    random::Random,
};
use alloc::{boxed::Box, format, string::String};
use core::time::Duration;

/// What lies below the protocol, during one call of the node.
pub struct Below<'s, B> {
    pub board: &'s mut B,
    /// `None` on perfect links, where a packet is a frame as it is.
    pub link: Option<&'s mut Link>,
    /// By the crystal.
    pub time: Micros,
    /// By the clock, which frames may have set forward.
    pub network_time: Micros,
}

/// What few protocols need, kept apart so that the others stay small.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Extras {
    pub reassembly: Reassembly,
    pub timer: Option<Micros>,
    pub random: Option<Random>,
}

pub struct Effects<'e, 's, B> {
    pub below: &'e mut Below<'s, B>,
    pub extras: &'e mut Option<Box<Extras>>,
    pub now: Moment,
}

impl<'a, B: Board<'a>> Effects<'_, '_, B> {
    #[cold]
    fn complain(&mut self, complaint: String) {
        self.below.board.note(self.now, Note::Complaint(complaint));
    }

    #[inline(always)]
    fn send_packet(&mut self, to: Recipients, bytes: &[u8], label: Label) {
        let Below { board, link, time, .. } = self.below;
        match link {
            None => board.transmit(to, bytes, label),
            Some(link) => link.send(to, board.neighbours(), Packet { bytes: bytes.into(), label }, *time),
        }
    }

    fn send_fragments(&mut self, to: Recipients, message: &impl Message) {
        let kind = message.kind();
        let encoded = match codec::encode(message) {
            Ok(encoded) => encoded,
            Err(error) => return self.complain(format!("its `{kind}` cannot be encoded: {error}")),
        };
        let serial = self.below.board.number_message(self.now, to, message, &encoded);
        self.below.board.note(self.now, Note::Fragmented);
        for packet in link::fragment(self.now, serial, &encoded) {
            self.send_packet(to, &packet, Label { serial, kind });
        }
    }
}

impl<'a, M: Message, B: Board<'a>> Host<M> for Effects<'_, '_, B> {
    fn send(&mut self, to: Recipients, message: &M) {
        let neighbours = self.below.board.neighbours();
        if let Recipients::These(these) = to
            && let Some(stranger) = these.iter().find(|to| neighbours.binary_search(to).is_err())
        {
            return self.complain(format!("it sent to sensor {stranger}, which is not a neighbour"));
        }
        match link::encode_unfragmented(self.now, message, &mut [0; MAX_PACKET_BYTES]) {
            Some((packet, body)) => {
                let serial = self.below.board.number_message(self.now, to, message, &packet[body..]);
                self.send_packet(to, packet, Label { serial, kind: message.kind() });
            }
            None => self.send_fragments(to, message),
        }
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::Note(note) => self.below.board.note(self.now, note),
            Request::Timer(after) => {
                // At least a microsecond, so that time moves on.
                let micros =
                    after.map(|after| after.as_micros().clamp(1, (Micros::MAX / 4).into()) as Micros);
                self.extras.get_or_insert_default().timer = micros.map(|micros| self.below.time + micros);
            }
            Request::Report(_) => self.complain("it sent a report, but the run has no base station".into()),
            Request::Subscribe => {}
        }
    }

    fn senses(&self) -> &dyn Senses {
        self.below.board
    }

    fn clock(&self) -> Duration {
        Duration::from_micros(self.below.network_time)
    }

    fn random(&mut self) -> u64 {
        // With the tick, so that a rebooted sensor does not repeat itself.
        let seed = Random::new(self.below.board.seed()).bits() ^ u64::from(self.now.tick);
        self.extras.get_or_insert_default().random.get_or_insert(Random::new(seed)).bits()
    }

    fn has_relayed_for(&self, _: usize) -> bool {
        false
    }
}
