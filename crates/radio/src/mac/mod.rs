//! Medium access control: when a frame is sent.

mod check_schedule;
mod contention;
mod csma;
#[cfg(test)]
mod fake_radio;
mod lpl;
#[cfg(test)]
mod lpl_tests;
pub mod point_to_point;
mod transceiver;

pub(crate) use contention::ContentionMac;
pub use transceiver::{FrameKind, MAX_RETRIES, TxStatus};
pub(crate) use transceiver::{Heard, Outgoing, Transceiver, Transmission};
