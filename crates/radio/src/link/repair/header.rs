//! A MAC payload: a header, then acknowledgements of broadcasts, then the packet if there is one.

use crate::{
    codec::{self, Bytes},
    ieee802154::MAX_PAYLOAD,
};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// Counts a sender's reboots and give-ups together. It outlives a death.
pub type Epoch = u32;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Header {
    /// Without repair: the packet is sent once.
    Plain,
    /// There is no packet.
    AcksOnly,
    /// A neighbour takes it only if a unicast has told it of this epoch. So one that was given up on always
    /// learns of that first.
    Broadcast {
        epoch: Epoch,
        number: u32,
    },
    Unicast {
        epoch: Epoch,
        session: Epoch,
        number: Number,
    },
}

/// A sender numbers its broadcasts, and apart from them its packets to each neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Number {
    Unicast(u32),
    Broadcast(u32),
}

/// Says that some of a neighbour's broadcasts have come.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ack {
    pub sender: SensorId,
    pub epoch: Epoch,
    /// The first and the last number.
    pub numbers: [u32; 2],
}

pub struct PayloadBuilder<'a> {
    bytes: Bytes,
    /// Where the number of acknowledgements stands.
    ack_count_index: usize,
    packet: &'a [u8],
}

impl<'a> PayloadBuilder<'a> {
    pub fn new(header: Header, packet: &'a [u8]) -> Self {
        let mut bytes = Bytes::new();
        codec::append_header(&header, &mut bytes);
        let ack_count_index = bytes.len();
        bytes.push(0);
        Self { bytes, ack_count_index, packet }
    }

    /// Says whether there was room for it.
    pub fn add_ack(&mut self, ack: Ack) -> bool {
        let length = self.bytes.len();
        codec::append_header(&ack, &mut self.bytes);
        if self.bytes.len() + self.packet.len() > MAX_PAYLOAD {
            self.bytes.truncate(length);
            return false;
        }
        self.bytes[self.ack_count_index] += 1;
        true
    }

    pub fn ack_count(&self) -> usize {
        self.bytes[self.ack_count_index].into()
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
        let ((header, ack_count), mut rest) = codec::decode::<(Header, u8)>(bytes)?;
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
            Header::Unicast { epoch: u32::MAX, session: u32::MAX, number: Number::Broadcast(u32::MAX) };
        let mut builder = PayloadBuilder::new(header, &[7; MAX_PACKET_BYTES]);
        assert!(!builder.add_ack(Ack { sender: 0, epoch: 0, numbers: [0, 0] }));
        let bytes = builder.finish();
        assert!(bytes.len() <= MAX_PAYLOAD);
        let payload = Payload::parse(&bytes).unwrap();
        assert_eq!(payload.header, header);
        assert_eq!(payload.packet, [7; MAX_PACKET_BYTES]);
    }
}
