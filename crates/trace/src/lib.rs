//! Queries and exports the trace of a recorded run. Entries are streamed, so a trace may be larger
//! than memory.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod filter;
mod format;
mod trace;
mod why;

pub use filter::{EventChoice, Filter, Selection};
pub use format::{Format, Sink};
pub use trace::Trace;
pub use why::Explanation;

use bettinet_record::RecordError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Record(#[from] RecordError),
    /// The record cannot answer this question.
    #[error("{0}")]
    Query(String),
}
