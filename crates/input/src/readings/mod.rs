//! Tables of readings.

mod entries;
mod observations;
mod options;
mod read;

pub use observations::{Observation, Observations};
pub use options::{Combine, ReadingsOptions};
pub use read::{Readings, Sensors};
