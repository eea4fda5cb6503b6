//! Tables of readings.

mod bursts;
mod entries;
mod observations;
mod options;
mod read;
mod repeats;
mod shape;

pub use observations::{Observation, Observations};
pub use options::{Combine, ReadingsOptions};
pub use read::{Readings, Sensors};
pub(crate) use {observations::combine_step, read::shape_by_names, shape::Shape};
