//! One IEEE 802.15.4 channel that all sensors share, as a discrete-event machine.
//!
//! The caller submits requests, runs the channel, and gets reports through an [`Observer`]. Inside, each sensor
//! has a MAC, which works its radio through a port, and a receiver, which every frame in earshot reaches.

mod bands;
mod channel;
mod earshot;
mod events;
mod interferers;
mod observer;
mod port;
mod prefetch;
mod radio;
mod reception;
mod state;
mod usage;

pub use channel::{Request, SharedChannel};
pub use earshot::TooDense;
pub use observer::{AirFrame, Confirm, Interferer, LossCause, Observer};
pub use usage::{Counters, Usage};
