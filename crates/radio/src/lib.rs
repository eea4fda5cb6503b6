//! What lies below a sensor's link layer, as plain state machines: no tokio, and time is an argument. It carries
//! bytes, and knows no protocol.
//!
//! A [`mac`] says when a frame is sent, and has it acknowledged. A [`medium`] says what becomes of it on its way.
//!
//! On faulty links each sensor has a [`mac::point_to_point::PointToPointMac`], whose frames go through
//! [`medium::FaultyLinks::transmit`].
//!
//! For a shared channel, make a [`Profile`] from the settings, plan a [`Layout`], and give both to a
//! [`medium::SharedChannel`], which holds every sensor's MAC.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod chip;
mod duty;
mod energy;
pub mod ieee802154;
mod keyed_random;
mod layout;
pub mod mac;
pub mod medium;
mod pcap;
mod phy;
mod profile;
mod propagation;
mod settings;
mod time;

pub use chip::Chip;
pub use duty::HourlyAirtime;
pub use energy::{EnergyModel, StateTimes};
pub use layout::{LINK_MARGIN_DB, Layout, LayoutError};
pub use pcap::PcapWriter;
pub use phy::{Modulation, Timing};
pub use profile::Profile;
pub use propagation::PathLoss;
pub use settings::{MacName, RadioSettings};
pub use time::{MICROS_PER_MS, Micros, NANOS_PER_MICRO};

/// A frame or its payload. Most need no allocation.
pub type Bytes = smallvec::SmallVec<[u8; 96]>;
