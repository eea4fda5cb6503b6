use bettinet_radio::Bytes;
use bettinet_topology::SensorId;
use smallvec::SmallVec;

/// One frame of a batch, and whom it is for.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    pub to: SensorId,
    /// Where the frame lies among the batch's bytes.
    pub start: u32,
    pub end: u32,
    /// Names the message in traces; it is not on the air.
    pub serial: u32,
    /// Until the frame arrives, on links that take time.
    pub delay_ms: u32,
}

impl Envelope {
    pub const BROADCAST: SensorId = SensorId::MAX;

    #[inline]
    pub fn is_for(&self, sensor: SensorId) -> bool {
        self.to == Self::BROADCAST || self.to == sensor
    }
}

/// All frames that a sensor sent in one activation. Its recipients share it, and each opens only its own.
#[derive(Debug, Default)]
pub struct TxBatch {
    pub from: SensorId,
    pub envelopes: SmallVec<[Envelope; 2]>,
    pub bytes: Bytes,
}

impl TxBatch {
    #[inline]
    pub fn new(from: SensorId) -> Self {
        Self { from, envelopes: SmallVec::new(), bytes: Bytes::new() }
    }

    /// Adds one frame for each of these addresses.
    #[inline(always)]
    pub fn push(&mut self, addresses: &[SensorId], frame: &[u8], serial: u32, delay_ms: u32) {
        let start = self.bytes.len() as u32;
        let end = start + frame.len() as u32;
        self.bytes.extend_from_slice(frame);
        for &to in addresses {
            self.envelopes.push(Envelope { to, start, end, serial, delay_ms });
        }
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
