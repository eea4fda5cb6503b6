//! Carries out what a protocol does during a call.

use super::{Burst, Desk, Envelope, inspection::Recent};
use crate::{
    MAX_FRAME_BYTES,
    codec::{self, Bytes, Reassembly},
    radio::{Payload, Radio},
    surroundings::Surroundings,
};
use bettinet_protocol::{Event, Host, Message, Moment, Recipients};
use bettinet_record::{Load, trace::Cause};
use bettinet_topology::SensorId;

/// A sensor's hardware: everything but the protocol. What every frame touches comes first, beside the protocol.
#[repr(C)]
pub(super) struct Station {
    pub id: SensorId,
    pub now: Moment,
    pub messages_sent: u32,
    pub load: Load,
    pub radio: Option<Box<Radio>>,
    pub reassembly: Option<Box<Reassembly>>,
    pub recent: Option<Box<Recent>>,
}

/// A station during one activation.
pub(super) struct Port<'a> {
    pub station: &'a mut Station,
    pub neighbours: &'a [SensorId],
    pub world: &'a Surroundings,
    pub desk: &'a mut Desk,
    pub burst: &'a mut Burst,
    pub cause: Cause,
}

impl Port<'_> {
    /// Init is costed on its own, so it is not in a sensor's load.
    #[inline]
    fn is_metered(&self) -> bool {
        self.world.moment().tick > 0
    }

    #[inline]
    pub fn count_sent(&mut self, kind: &'static str, links: usize, length: usize) {
        let (frames, bytes) = (links as u64, (links * length) as u64);
        self.desk.frames.add(kind, frames);
        self.desk.bytes += bytes;
        self.desk.unspent += frames;
        if self.is_metered() {
            self.station.load.sent += frames;
            self.station.load.sent_bytes += bytes;
            self.station.load.retries +=
                u64::from(self.station.radio.is_some() && kind == crate::radio::RETRY);
        }
    }

    #[inline]
    pub fn count_received(&mut self, length: usize) {
        if self.is_metered() {
            self.station.load.received += 1;
            self.station.load.received_bytes += length as u64;
        }
    }

    #[inline]
    fn note_sent(&mut self, to: Recipients, message: &impl Message, encoded: &[u8]) {
        self.station.messages_sent = self.station.messages_sent.wrapping_add(1);
        if let Some(recent) = &mut self.station.recent {
            let peer = if let Recipients::These(&[only]) = to { Some(only) } else { None };
            recent.push(self.station.now, true, peer, encoded);
        }
        if self.world.is_observed {
            self.observe_send(to, message, encoded.len());
        }
    }

    #[inline]
    fn post(&mut self, to: Recipients, frame: &[u8], kind: &'static str) {
        let serial = self.station.messages_sent;
        let (addresses, links) = match to {
            Recipients::All => (&[Envelope::EVERYONE][..], self.neighbours),
            Recipients::These(these) => (these, these),
        };
        if let Some(radio) = &mut self.station.radio {
            let payload = Payload { frame: Bytes::from_slice(frame), serial, kind };
            let places = links.iter().filter_map(|to| self.neighbours.binary_search(to).ok());
            return places.for_each(|place| radio.send(place, payload.clone(), self.world.time_ms()));
        }
        let start = self.burst.bytes.len() as u32;
        let end = start + frame.len() as u32;
        self.burst.bytes.extend_from_slice(frame);
        for &to in addresses {
            self.burst.envelopes.push(Envelope { to, start, end, serial, delay_ms: 0 });
        }
        self.count_sent(kind, links.len(), frame.len());
    }
}

impl<M: Message> Host<M> for Port<'_> {
    fn send(&mut self, to: Recipients, message: &M) {
        if let Recipients::These(these) = to
            && let Some(stranger) = these.iter().find(|to| self.neighbours.binary_search(to).is_err())
        {
            return Host::<M>::complain(
                self,
                format!("it sent to sensor {stranger}, which is not a neighbour"),
            );
        }
        let now = self.station.now;
        if let Some((frame, body)) = codec::encode_whole(now, message, &mut [0; MAX_FRAME_BYTES]) {
            self.note_sent(to, message, &frame[body..]);
            return self.post(to, frame, message.kind());
        }
        match codec::encode(message) {
            Ok(long) => {
                self.note_sent(to, message, &long);
                let frames = codec::split(now, self.station.messages_sent, &long);
                frames.for_each(|frame| self.post(to, &frame, message.kind()));
            }
            Err(error) => {
                Host::<M>::complain(self, format!("its `{}` cannot be encoded: {error}", message.kind()))
            }
        }
    }

    fn event(&mut self, event: Event) {
        // A slow clock may still be in a tick that has been judged without this event.
        if self.station.now.tick < self.world.moment().tick {
            self.note_fault("late-event", None, None);
        } else {
            self.desk.events.push((self.station.id, event));
        }
        self.observe_event(event);
    }

    fn count(&mut self, counter: &'static str) {
        self.desk.counters.add(counter, 1);
    }

    fn complain(&mut self, complaint: String) {
        self.desk.complaints.push((self.station.id, complaint));
    }
}
