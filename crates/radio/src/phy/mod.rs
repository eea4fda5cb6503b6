//! The 2.4 GHz O-QPSK physical layer of IEEE 802.15.4.

mod error_rate;
mod receiver;
#[cfg(test)]
mod receiver_tests;
mod timing;

pub(crate) use error_rate::SENSITIVITY_SNR_DB;
pub(crate) use receiver::{Arrival, Mode, Power, Receiver, ReceiverModel, Reception};
pub use timing::Timing;
