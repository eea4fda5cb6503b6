//! The layers below a protocol, as plain state machines: no tokio, and time is an argument.
//!
//! From the top, each knowing only the one below it:
//!
//! | Layer | Its job |
//! |---|---|
//! | [`link`] | Cuts messages into packets, and gets each to its neighbour exactly once |
//! | [`mac`] | Says when a frame is sent, and checks it on arrival |
//! | [`medium`] | Says what becomes of the frame on its way |
//!
//! On faulty links the order of calls is: [`link::Arq::send`], [`link::Arq::next_output`],
//! [`mac::immediate::frame`] and [`medium::FaultyLinks::transmit`]; then at the other end
//! [`mac::immediate::payload`] and [`link::Arq::handle_arrival`]. Perfect links need only the packets.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

pub mod codec;
pub mod link;
pub mod mac;
pub mod medium;
mod settings;
mod time;

pub use settings::RadioSettings;
pub use time::{MICROS_PER_MS, Micros};
