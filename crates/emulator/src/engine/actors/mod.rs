//! One tokio task per sensor, each with one bounded inbox.

mod executor;
mod inboxes;
mod medium_task;
mod runtime;
mod shared;
mod task;

pub use runtime::start;
