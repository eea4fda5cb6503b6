//! What is counted, traced and shown of the sensors. Nothing flows from here to one of them.

mod inspection;
mod observer;
mod stats;

pub use inspection::{Inspection, RecentMessage};
pub use observer::Observer;
pub use stats::WorkerStats;
