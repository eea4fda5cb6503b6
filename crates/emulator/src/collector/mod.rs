//! Compares the network with the ground truth after each tick. Nothing flows from here to a sensor.
//!
//! Its work follows the regions that a tick touched, not the size of the network.

mod check;
mod checks;
mod events;
mod holdings;
mod problems;
mod reach;
mod regions;
mod sink;

pub use check::Collector;
pub use checks::{Checks, Evidence, OwnCheck};
pub use sink::SinkCheck;
