//! Named positions of sensors.

mod degrees;
pub(crate) mod namesakes;
mod options;
pub(crate) mod places;
pub(crate) mod points;
mod sites;

pub use options::{Coordinates, PositionOptions};
pub use sites::Sites;
