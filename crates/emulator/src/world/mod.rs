//! The world outside the sensors: true time, readings and power, and what fails when.

mod environment;
mod failures;
mod outages;
mod time;

pub use environment::{Environment, SensorInputs};
pub use failures::{FailureSchedule, ScheduledCrash};
pub use outages::Outages;
pub use time::VirtualTime;
