//! A MAC payload: the number of acknowledgements, a header, the acknowledgements, and the packet if any.

use crate::{
    Micros,
    codec::{self, Bytes},
};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// What an 802.15.4 frame with short addresses can carry.
pub const MAX_PAYLOAD_BYTES: usize = 116;

/// The first byte is this plus the number of acknowledgements, of which at most 28 fit. No common protocol on
/// 802.15.4 starts with 0x10 to 0x3f, so Wireshark takes the payload for none of them.
const DISPATCH: u8 = 0x10;

/// A count of a sender's reboots and give-ups together, which outlives a death. A link's session is the count at
/// the sender's last reboot, or its last give-up on that link.
pub type Session = u32;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Header {
    /// Without repair: the packet is sent once.
    Plain,
    /// There is no packet.
    AcksOnly,
    /// A neighbour takes it only if a unicast has told it of this count. So one that was given up on always
    /// learns of that first.
    Broadcast {
        restarts: Session,
        number: u32,
    },
    Unicast {
        restarts: Session,
        session: Session,
        number: Number,
    },
    /// A broadcast that shows the sender's life and its clock. Nobody acknowledges it.
    KeepAlive {
        time: Micros,
    },
    /// The same as a unicast, so that the MAC's acknowledgement shows the receiver's life.
    Probe {
        restarts: Session,
        session: Session,
        time: Micros,
    },
}

/// A sender numbers its broadcasts, and apart from them its packets to each neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Number {
    Unicast(u32),
    Broadcast(u32),
}

/// Says that some of a neighbour's broadcasts have come.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ack {
    pub sender: SensorId,
    pub restarts: Session,
    /// The first and the last number.
    pub numbers: [u32; 2],
}

pub struct PayloadBuilder<'a> {
    bytes: Bytes,
    packet: &'a [u8],
}

impl<'a> PayloadBuilder<'a> {
    pub fn new(header: Header, packet: &'a [u8]) -> Self {
        let mut bytes = Bytes::from_slice(&[DISPATCH]);
        codec::append_header(&header, &mut bytes);
        Self { bytes, packet }
    }

    /// Says whether there was room for it.
    pub fn add_ack(&mut self, ack: Ack) -> bool {
        let length = self.bytes.len();
        codec::append_header(&ack, &mut self.bytes);
        if self.bytes.len() + self.packet.len() > MAX_PAYLOAD_BYTES {
            self.bytes.truncate(length);
            return false;
        }
        self.bytes[0] += 1;
        true
    }

    pub fn ack_count(&self) -> usize {
        (self.bytes[0] - DISPATCH).into()
    }

    pub fn finish(mut self) -> Bytes {
        self.bytes.extend_from_slice(self.packet);
        self.bytes
    }
}

pub struct Payload<'a> {
    pub header: Header,
    pub acks: SmallVec<[Ack; 8]>,
    pub packet: &'a [u8],
}

impl<'a> Payload<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let ((first, header), mut rest) = codec::decode::<(u8, Header)>(bytes)?;
        let ack_count = first.checked_sub(DISPATCH)?;
        let mut acks = SmallVec::new();
        for _ in 0..ack_count {
            let (ack, after) = codec::decode(rest)?;
            acks.push(ack);
            rest = after;
        }
        Some(Self { header, acks, packet: rest })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::packet::MAX_PACKET_BYTES;

    #[test]
    fn the_longest_header_and_packet_fit_a_frame_and_leave_no_room_for_more() {
        let header =
            Header::Unicast { restarts: u32::MAX, session: u32::MAX, number: Number::Broadcast(u32::MAX) };
        let mut builder = PayloadBuilder::new(header, &[7; MAX_PACKET_BYTES]);
        assert!(!builder.add_ack(Ack { sender: 0, restarts: 0, numbers: [0, 0] }));
        let bytes = builder.finish();
        assert!(bytes.len() <= MAX_PAYLOAD_BYTES);
        let payload = Payload::parse(&bytes).unwrap();
        assert_eq!(payload.header, header);
        assert_eq!(payload.packet, [7; MAX_PACKET_BYTES]);
    }
}
