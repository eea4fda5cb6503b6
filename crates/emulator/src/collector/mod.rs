//! Compares the network with the ground truth after each tick. Nothing flows from here to a sensor.
//!
//! Its work follows the regions that a tick touched, not the size of the network.

mod audit;
mod check;
mod checks;
pub mod deliveries;
mod events;
mod holdings;
pub mod observation;
mod problems;
mod reach;
mod regions;
mod sink;

pub use audit::{Audit, NodeReport};
pub use check::Collector;
pub use checks::{Checks, Evidence, OwnCheck};
pub use sink::SinkCheck;
