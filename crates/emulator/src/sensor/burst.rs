use crate::codec::{self, Bytes, Frame};
use bettinet_protocol::Message;
use bettinet_record::trace::MessageId;
use bettinet_topology::SensorId;
use smallvec::SmallVec;

/// One frame of a burst, and whom it is for.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    pub to: SensorId,
    pub start: u32,
    pub end: u32,
    /// Names the message in traces; it is not on the air.
    pub serial: u32,
    /// Until the frame arrives, on links that take time.
    pub delay_ms: u32,
}

impl Envelope {
    pub const EVERYONE: SensorId = SensorId::MAX;

    #[inline]
    pub fn is_for(&self, sensor: SensorId) -> bool {
        self.to == Self::EVERYONE || self.to == sensor
    }
}

/// All frames that a sensor sent in one activation. Its recipients share it, and each opens only its own.
#[derive(Debug, Default)]
pub struct Burst {
    pub from: SensorId,
    pub envelopes: SmallVec<[Envelope; 2]>,
    pub bytes: Bytes,
}

/// A frame that holds a whole message, decoded.
pub struct Letter<'a, M> {
    pub id: MessageId,
    pub frame: Frame<'a>,
    pub frame_bytes: usize,
    pub message: M,
}

impl Burst {
    #[inline]
    pub fn letter<M: Message>(&self, envelope: &Envelope) -> Option<Letter<'_, M>> {
        let bytes = self.frame(envelope);
        let frame = Frame::open(bytes).filter(|frame| frame.pieces == 1)?;
        let (id, (message, _)) =
            (MessageId { sender: self.from, serial: envelope.serial }, codec::decode(frame.body)?);
        Some(Letter { id, frame, frame_bytes: bytes.len(), message })
    }

    #[inline]
    pub fn new(from: SensorId) -> Self {
        Self { from, envelopes: SmallVec::new(), bytes: Bytes::new() }
    }

    #[inline]
    pub fn frame(&self, envelope: &Envelope) -> &[u8] {
        &self.bytes[envelope.start as usize..envelope.end as usize]
    }

    #[inline]
    pub fn has_frame_for(&self, sensor: SensorId) -> bool {
        self.envelopes.iter().any(|envelope| envelope.is_for(sensor))
    }
}
