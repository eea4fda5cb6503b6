use crate::ieee802154::{ACK_BYTES, MAX_PAYLOAD};

/// The standard's durations, in nanoseconds. Figures in the comments are for 250 kbit/s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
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

    fn symbols(&self, count: u64) -> u64 {
        count * 4 * self.bit
    }

    pub fn data_frame(&self, payload_bytes: usize) -> u64 {
        (payload_bytes as u64 + self.overhead_bytes) * 8 * self.bit
    }

    pub fn longest_frame(&self) -> u64 {
        self.data_frame(MAX_PAYLOAD)
    }

    /// 352 µs.
    pub fn ack_frame(&self) -> u64 {
        ACK_BYTES * 8 * self.bit
    }

    /// The preamble and the start-of-frame delimiter, 160 µs.
    pub fn sync_header(&self) -> u64 {
        self.symbols(10)
    }

    /// A clear channel assessment, 128 µs.
    pub fn cca(&self) -> u64 {
        self.symbols(8)
    }

    /// aTurnaroundTime, 192 µs.
    pub fn turnaround(&self) -> u64 {
        self.symbols(12)
    }

    /// aUnitBackoffPeriod, 320 µs.
    pub fn backoff_period(&self) -> u64 {
        self.symbols(20)
    }

    /// macAckWaitDuration, 864 µs.
    pub fn ack_wait(&self) -> u64 {
        self.symbols(54)
    }

    /// The pause after a frame: 192 µs up to aMaxSIFSFrameSize, else 640 µs.
    pub fn interframe_space(&self, payload_bytes: usize) -> u64 {
        let mac_bytes = payload_bytes as u64 + self.overhead_bytes - 6;
        self.symbols(if mac_bytes <= 18 { 12 } else { 40 })
    }

    /// 48 µs, or 14 km. Longer links count as this long, since their acks would always come too late.
    pub fn longest_delay(&self) -> u64 {
        self.symbols(3)
    }
}
