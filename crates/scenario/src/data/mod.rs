//! Puts sensors on users' recorded data, and makes a field of what they would sense.

pub(crate) mod arrival;
pub(crate) mod deployment;
pub(crate) mod firms;
pub(crate) mod frames;
mod grid_sampler;
pub(crate) mod readings;
pub(crate) mod stream;
