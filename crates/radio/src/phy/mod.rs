//! Two physical layers of IEEE 802.15.4.

mod error_rate;
mod receiver;
#[cfg(test)]
mod receiver_tests;
mod timing;

pub(crate) use receiver::{Arrival, Mode, Power, Receiver, ReceiverModel, Reception};
pub use timing::Timing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modulation {
    /// With spreading, at 2.4 GHz.
    OQpsk,
    /// The SUN layer of 802.15.4g, below 1 GHz.
    Fsk,
}
