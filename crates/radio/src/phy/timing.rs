use super::Modulation;
use crate::ieee802154::{ACK_BYTES, MAX_PAYLOAD};

/// The standard's durations, in nanoseconds. Figures in the comments are for O-QPSK at 250 kbit/s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub modulation: Modulation,
    pub bit: u64,
    /// What the physical and MAC layers add to a payload.
    pub overhead_bytes: u64,
    /// From sleep until the receiver works.
    pub wake_up: u64,
    /// From one channel check of low-power listening to the next.
    pub check_interval: u64,
    /// The most by which a crystal runs fast or slow, as a share.
    pub tolerance: f64,
}

impl Timing {
    /// How far two crystals may drift apart in this time.
    pub(crate) fn drift_over(&self, time: u64) -> u64 {
        (2.0 * self.tolerance * time as f64).ceil() as u64
    }

    /// So many bits under O-QPSK, or under FSK.
    fn bits(&self, o_qpsk: u64, fsk: u64) -> u64 {
        self.bit * if self.modulation == Modulation::OQpsk { o_qpsk } else { fsk }
    }

    /// FSK has a longer start of frame, length and checksum.
    fn frame(&self, bytes: u64) -> u64 {
        bytes * 8 * self.bit + self.bits(0, 32)
    }

    pub fn data_frame(&self, payload_bytes: usize) -> u64 {
        self.frame(payload_bytes as u64 + self.overhead_bytes)
    }

    pub fn longest_frame(&self) -> u64 {
        self.data_frame(MAX_PAYLOAD)
    }

    /// 352 µs.
    pub fn ack_frame(&self) -> u64 {
        self.frame(ACK_BYTES)
    }

    /// The preamble and the start-of-frame delimiter, 160 µs.
    pub fn sync_header(&self) -> u64 {
        self.bits(40, 48)
    }

    /// A clear channel assessment, 128 µs.
    pub fn cca(&self) -> u64 {
        self.bits(32, 8)
    }

    /// aTurnaroundTime, 192 µs.
    pub fn turnaround(&self) -> u64 {
        self.bits(48, 50)
    }

    /// aUnitBackoffPeriod, 320 µs.
    pub fn backoff_period(&self) -> u64 {
        self.turnaround() + self.cca()
    }

    /// macAckWaitDuration, 864 µs.
    pub fn ack_wait(&self) -> u64 {
        self.backoff_period() + self.turnaround() + self.ack_frame()
    }

    /// The pause after a frame: 192 µs up to aMaxSIFSFrameSize, else 640 µs.
    pub fn interframe_space(&self, payload_bytes: usize) -> u64 {
        let mac_bytes = payload_bytes as u64 + self.overhead_bytes - 6;
        if mac_bytes <= 18 { self.turnaround() } else { self.bits(160, 50) }
    }

    /// 48 µs, or 14 km. Longer links count as this long, since their acks would always come too late.
    pub fn longest_delay(&self) -> u64 {
        self.bits(12, 3)
    }
}
