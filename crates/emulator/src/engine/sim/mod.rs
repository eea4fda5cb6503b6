//! The same sensors under a seeded scheduler on one thread. One seed gives one run.

mod batch_pool;
mod executor;
mod schedule;
mod thread;

pub use thread::start;
