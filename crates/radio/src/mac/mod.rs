//! Medium access control: when a frame is sent.

mod check_schedule;
mod contention;
mod csma;
pub mod immediate;
mod lpl;
mod transceiver;

pub(crate) use contention::ContentionMac;
pub use transceiver::{FrameKind, TxStatus};
pub(crate) use transceiver::{Heard, Outgoing, Transceiver, Transmission};
