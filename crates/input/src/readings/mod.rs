//! Tables of readings.

mod bursts;
mod by_names;
mod entries;
mod observations;
mod options;
mod read;
mod repeats;
mod shape;

pub use observations::{Observation, Observations};
pub use options::{Combine, ReadingsOptions};
pub use read::{Readings, Sensors};
pub(crate) use {by_names::shape_by_names, observations::combine_step, shape::Shape};
