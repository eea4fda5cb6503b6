//! What runs the sensors, the broadcaster and the collector: tokio tasks, or a seeded scheduler.

mod actors;
mod driver;
pub mod executor;
mod prefetch;
mod server;
mod sim;
mod start;
pub mod supervisor;
mod watchdog;

pub use driver::Driver;
pub use start::start;
pub use watchdog::Watchdog;
