//! What carries frames between sensors: tokio tasks, or a seeded scheduler.

mod actor;
mod actors;
mod burst_store;
mod schedule;
mod sim;
mod threaded;

pub use sim::Simulation;
pub use threaded::Threaded;

use crate::{
    Error, Inspection, Sample,
    record::{Load, TickRecord},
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

/// A running emulation of any protocol on either engine.
pub trait Driver: Send {
    /// Runs and checks the next tick; the first is Init.
    fn step(&mut self, sample: Sample) -> Result<TickRecord, Error>;

    fn inspect(&mut self, sensor: SensorId) -> Result<Inspection, Error>;

    /// Ends every sensor. Returns each one's load, and the seconds that the collector worked.
    fn finish(self: Box<Self>) -> (Vec<Load>, f64);
}
