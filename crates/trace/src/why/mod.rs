//! Why does this sensor hold this value? The chain of messages back to the event that changed it.

mod explanation;
mod history;
mod region;
mod search;
mod text;

pub use explanation::Explanation;
