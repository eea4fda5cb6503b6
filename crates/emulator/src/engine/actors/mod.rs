//! One tokio task per sensor, each with one bounded inbox.

mod executor;
mod in_flight;
mod inboxes;
mod medium_task;
mod outbox;
mod runtime;
mod shared;
mod task;

pub use runtime::start;
