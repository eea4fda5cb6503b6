//! What the link layer wraps round a frame.

use crate::codec::{self, Bytes, Frame};
use bettinet_protocol::Moment;
use serde::{Deserialize, Serialize};

/// Bytes to send, with what the trace and the counts need to know of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Payload {
    pub frame: Bytes,
    pub serial: u32,
    pub kind: &'static str,
}

impl Payload {
    pub const NO_MESSAGE: u32 = 0;

    pub fn heartbeat(tick: u32) -> Self {
        let mut frame = Bytes::new();
        codec::begin_frame(Moment::start_of(tick), 0, &mut frame);
        Self { frame, serial: Self::NO_MESSAGE, kind: "link-heartbeat" }
    }

    pub fn tick(&self) -> Option<u32> {
        Frame::open(&self.frame).map(|frame| frame.sent.tick)
    }
}

/// Bytes that came from the neighbour at `place`.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrival {
    pub place: usize,
    pub packet: Bytes,
    pub serial: u32,
}

/// A sender's life on one link. A later one tells the receiver that frames may have been dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Session {
    pub boots: u32,
    pub give_ups: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Header {
    /// Without retries.
    Plain,
    /// The sender no longer offers anything below `number - unacknowledged`.
    Data {
        session: Session,
        number: u32,
        unacknowledged: u8,
    },
    Ack {
        session: Session,
        number: u32,
    },
}

pub fn seal(header: Header, frame: &[u8]) -> Bytes {
    let mut packet = Bytes::new();
    codec::encode_header(&header, &mut packet);
    packet.extend_from_slice(frame);
    let checksum = crc32fast::hash(&packet);
    packet.extend_from_slice(&checksum.to_le_bytes());
    packet
}

/// `None` if the packet is damaged.
pub fn open(packet: &[u8]) -> Option<(Header, &[u8])> {
    let (content, checksum) = packet.split_last_chunk()?;
    (crc32fast::hash(content) == u32::from_le_bytes(*checksum)).then(|| codec::decode(content))?
}
