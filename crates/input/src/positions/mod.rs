//! Named positions of sensors.

mod options;
pub(crate) mod places;
pub(crate) mod sites;

pub use options::{Coordinates, PositionOptions};
pub use sites::Sites;
