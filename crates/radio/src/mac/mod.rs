//! Medium access control: when a frame is sent.

mod check_schedule;
mod contention;
mod csma;
#[cfg(test)]
mod fake_radio;
pub mod immediate;
mod lpl;
#[cfg(test)]
mod lpl_tests;
mod transceiver;

pub(crate) use contention::ContentionMac;
pub use transceiver::{FrameKind, MAX_RETRIES, TxStatus};
pub(crate) use transceiver::{Heard, Outgoing, Transceiver, Transmission};
