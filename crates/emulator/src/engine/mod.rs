//! What carries frames between sensors: tokio tasks, or a seeded scheduler.

mod actor;
mod actors;
mod burst_store;
mod driver;
mod schedule;
pub mod sim;
pub mod threaded;
mod watchdog;

pub use driver::Driver;

use crate::{
    Error,
    sensor::{Desk, Status},
};
use bettinet_topology::SensorId;

/// The sensors, as the broadcaster sees them.
pub trait Medium: Send {
    /// Lets these sensors look at their clocks, and returns when no frame is left in any channel.
    fn wake(
        &mut self,
        sensors: &[SensorId],
        desk: &mut Desk,
    ) -> impl Future<Output = Result<(), Error>> + Send;

    fn status(&self, sensor: SensorId) -> Status;
}
