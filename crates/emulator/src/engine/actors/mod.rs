//! One tokio task per sensor, each with one bounded inbox.

mod executor;
mod inboxes;
mod runtime;
mod shared;
mod task;

pub use runtime::start;
