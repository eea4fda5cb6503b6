//! What the shared channel reports to its caller. Times are nanoseconds.

use crate::{
    ieee802154,
    mac::{FrameKind, TxStatus},
};
use bettinet_topology::SensorId;

/// One frame on the air.
#[derive(Clone, Copy, Debug)]
pub struct AirFrame<'a, T> {
    /// Counted from 0 over the whole channel.
    pub id: u64,
    pub kind: FrameKind,
    pub from: SensorId,
    /// `None` for a broadcast. For an ack, the sensor that it answers.
    pub to: Option<SensorId>,
    pub start: u64,
    pub end: u64,
    pub sequence: u8,
    /// The frame pending bit.
    pub pending: bool,
    /// Empty for an ack.
    pub payload: &'a [u8],
    /// The request's tag. An ack has that of the request that it answers.
    pub tag: T,
}

impl<T> AirFrame<'_, T> {
    /// The 802.15.4 frame, with its FCS.
    pub fn bytes(&self) -> Vec<u8> {
        match self.kind {
            FrameKind::Ack => ieee802154::ack(self.sequence),
            _ => ieee802154::data(self.from, self.to, self.sequence, self.pending, self.payload),
        }
    }
}

/// The end of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Confirm<T> {
    pub from: SensorId,
    pub to: Option<SensorId>,
    pub tag: T,
    pub status: TxStatus,
    /// Whether any CCA of this request found the channel busy.
    pub found_busy: bool,
}

/// The frame that another collided with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interferer {
    pub from: SensorId,
    /// Its [`AirFrame::id`].
    pub frame: u64,
}

/// Why a sensor did not get a frame that was meant for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LossCause {
    /// It would have arrived on an empty channel. `with` is the frame that the receiver was locked on, or else
    /// the strongest that overlapped; `None` if many faint ones added up.
    Collision { with: Option<Interferer> },
    /// The receiver was sending, or turning round.
    Transmitting,
    /// The receiver slept through a whole train of strobes.
    Asleep,
    /// Noise alone destroyed it.
    TooWeak,
    /// The receiver had no power, or the sender lost it in mid-frame.
    PoweredOff,
    /// [`Observer::accepts`] refused it.
    Refused,
}

/// Takes the channel's reports, in the order of their times.
///
/// A frame is *meant for* its addressee or, if it is a broadcast, for the sender's mesh neighbours.
#[allow(unused_variables)]
pub trait Observer<T> {
    /// `to` got a data frame that was meant for it. Retries and strobes of one request are passed up once.
    fn indication(&mut self, time: u64, to: SensorId, frame: &AirFrame<T>);

    fn confirm(&mut self, time: u64, confirm: Confirm<T>);

    /// A frame starts.
    fn on_air(&mut self, frame: &AirFrame<T>) {}

    /// `at` will not get a frame that was meant for it. Strobes that it was not expected to hear are left out.
    fn loss(&mut self, time: u64, at: SensorId, frame: &AirFrame<T>, cause: LossCause) {}

    /// `at` has decoded a frame that was meant for it, data or ack. If this refuses, it has not.
    fn accepts(&mut self, time: u64, at: SensorId, frame: &AirFrame<T>) -> bool {
        true
    }

    /// A radio woke, or went to sleep. Checks of an empty channel are not reported.
    fn wakefulness(&mut self, time: u64, sensor: SensorId, is_awake: bool) {}

    /// The channel handles no event later than this. It is asked anew before each event, so an observer can
    /// stop a run soon after its first report.
    fn horizon(&self) -> u64 {
        u64::MAX
    }
}

/// Ignores every report.
impl<T> Observer<T> for () {
    fn indication(&mut self, _: u64, _: SensorId, _: &AirFrame<T>) {}

    fn confirm(&mut self, _: u64, _: Confirm<T>) {}
}
