//! What a MAC on the shared channel may ask of its radio, and what it is told.

use bettinet_topology::SensorId;

/// How a request ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TxStatus {
    /// A unicast was acknowledged, or a broadcast was sent.
    Success,
    NoAck,
    ChannelAccessFailure,
}

/// Why a frame is on the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// A request's first frame.
    Data,
    /// The first frame of a further attempt, after no ack came.
    Retry,
    /// A repeat within one attempt of low-power listening.
    Strobe,
    Ack,
}

/// The request at the head of a radio's queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outgoing {
    pub to: Option<SensorId>,
    pub payload_bytes: usize,
    /// Whether the next request is a unicast to the same sensor.
    pub has_follower: bool,
}

/// How to send the head of the queue once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transmission {
    pub kind: FrameKind,
    /// The frame pending bit: the receiver should stay awake for another frame.
    pub pending: bool,
    /// Whether the attempt ends with this frame.
    pub is_last: bool,
}

/// What became of a frame that the radio followed to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heard {
    Corrupt,
    /// The ack of the head of the queue.
    OwnAck,
    OtherAck,
    /// A broadcast, or another sensor's unicast.
    Data,
    /// A unicast for this sensor. The radio acknowledges it by itself, and is deaf until `listening_from`.
    Unicast {
        listening_from: u64,
        pending: bool,
    },
}

/// One sensor's radio, queue and timer. Times are nanoseconds.
pub(crate) trait Transceiver {
    fn now(&self) -> u64;
    /// Replaces the timer that was set before.
    fn set_timer(&mut self, time: u64);
    fn random_below(&mut self, bound: u64) -> u64;

    fn head(&self) -> Option<Outgoing>;
    /// Takes the head off the queue, and tells the caller how it went.
    fn confirm(&mut self, status: TxStatus, found_busy: bool);
    /// Turns the radio round, sends the head of the queue, and returns when that frame will end.
    fn send(&mut self, transmission: Transmission) -> u64;

    /// The assessment begins at `time`, which may lie ahead.
    fn start_cca(&mut self, time: u64);
    /// Whether the channel was busy.
    fn finish_cca(&mut self) -> bool;
    fn is_receiving(&self) -> bool;
    /// Whether the energy on the channel is above the CCA threshold, even while the radio sleeps.
    fn has_signal(&self) -> bool;

    fn wake(&mut self, listening_from: u64);
    fn sleep(&mut self);
}

/// macMaxCSMABackoffs: one more busy CCA than this fails a request.
const MAX_BACKOFFS: u8 = 4;
/// macMaxFrameRetries.
pub const MAX_RETRIES: u8 = 3;

/// How the request at the head of the queue has fared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Attempts {
    /// Busy CCAs in this attempt: the standard's NB.
    pub backoffs: u8,
    pub retries: u8,
    pub found_busy: bool,
}

impl Attempts {
    /// Counts a busy CCA. Returns whether another is allowed.
    pub fn count_busy(&mut self) -> bool {
        self.found_busy = true;
        self.backoffs += 1;
        self.backoffs <= MAX_BACKOFFS
    }

    /// Counts a missing ack. Returns whether another attempt is allowed.
    pub fn count_missing_ack(&mut self) -> bool {
        self.backoffs = 0;
        self.retries += 1;
        self.retries <= MAX_RETRIES
    }

    pub fn first_frame_kind(&self) -> FrameKind {
        if self.retries == 0 { FrameKind::Data } else { FrameKind::Retry }
    }
}
