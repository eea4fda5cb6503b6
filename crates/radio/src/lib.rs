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
//! For a shared channel, make a [`Profile`] from the settings, plan a [`Layout`], and give both to a
//! [`medium::SharedChannel`], which holds every sensor's MAC.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod chip;
pub mod codec;
mod energy;
pub mod ieee802154;
mod keyed_random;
mod layout;
pub mod link;
pub mod mac;
pub mod medium;
mod pcap;
mod phy;
mod profile;
mod propagation;
mod settings;
mod time;

pub use chip::Chip;
pub use energy::{EnergyModel, StateTimes};
pub use layout::{LINK_MARGIN_DB, Layout, LayoutError};
pub use pcap::PcapWriter;
pub use phy::Timing;
pub use profile::Profile;
pub use propagation::PathLoss;
pub use settings::{MacName, RadioSettings};
pub use time::{MICROS_PER_MS, Micros, NANOS_PER_MICRO};
