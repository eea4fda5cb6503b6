//! What the link layer carries: the sender's tick and slot, then a message or one fragment of it.

use crate::{
    Moment,
    codec::{self, Bytes},
};
use serde::Serialize;

/// The longest packet. With the link layer's header it fits the payload of one 802.15.4 frame.
pub const MAX_PACKET_BYTES: usize = 96;

/// What the trace and the counts need to know of some bytes. It is not on the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// Which of its sender's messages the bytes belong to, from 1.
    pub serial: u32,
    pub kind: &'static str,
}

impl Label {
    /// The serial of what the link layer sends for itself.
    pub const NO_MESSAGE: u32 = 0;
    pub const ACK: Self = Self { serial: Self::NO_MESSAGE, kind: "link-ack" };
    pub const KEEP_ALIVE: Self = Self { serial: Self::NO_MESSAGE, kind: "link-heartbeat" };
    /// The kind under which repeated packets are counted.
    pub const RETRY_KIND: &str = "link-retry";

    /// The label of the same message when it is sent again.
    pub fn repeated(self) -> Self {
        Self { kind: Self::RETRY_KIND, ..self }
    }
}

/// A packet that the link layer keeps until it has arrived.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Packet {
    pub bytes: Bytes,
    pub label: Label,
}

/// What every packet begins with, in the order that [`PacketView::parse`] reads.
#[inline]
fn header(sent: Moment, fragments: u32) -> (u32, u32, u32) {
    (sent.tick, sent.slot, fragments)
}

pub(crate) fn append_header(sent: Moment, fragments: u32, out: &mut Bytes) {
    codec::append_header(&header(sent, fragments), out);
}

/// Writes a message as one packet, if it fits. Returns the packet, and where the message begins in it.
#[inline(always)]
pub fn encode_unfragmented<'a>(
    sent: Moment,
    message: &impl Serialize,
    room: &'a mut [u8; MAX_PACKET_BYTES],
) -> Option<(&'a [u8], usize)> {
    let body = if let [Some(tick), Some(slot)] = [sent.tick, sent.slot].map(codec::single_byte) {
        room[..3].copy_from_slice(&[tick, slot, 1]);
        3
    } else {
        encode_long_header(sent, room)?
    };
    let length = codec::encode_into(message, &mut room[body..])?;
    Some((&room[..body + length], body))
}

#[inline(never)]
fn encode_long_header(sent: Moment, room: &mut [u8]) -> Option<usize> {
    codec::encode_into(&header(sent, 1), room)
}

/// A packet with its header read.
pub struct PacketView<'a> {
    pub sent: Moment,
    /// Into how many packets its message was cut.
    pub fragments: u32,
    pub body: &'a [u8],
}

impl<'a> PacketView<'a> {
    #[inline(always)]
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let ((tick, slot, fragments), body) = match *bytes {
            [tick, slot, 1, ref body @ ..] if codec::single_byte(tick.max(slot).into()).is_some() => {
                ((tick.into(), slot.into(), 1), body)
            }
            _ => codec::decode(bytes)?,
        };
        Some(Self { sent: Moment { tick, slot }, fragments, body })
    }
}
