//! Queries and exports the trace of a recorded run. Entries are streamed, so a trace may be larger
//! than memory.
//!
//! [`Trace::open`] a record's folder. Then either list entries, by a [`Selection`] with a [`Filter`], or
//! ask [`Answer::find`] why a sensor holds its value. [`Format::writer`] gives the [`EntryWriter`] that
//! writes entries out, and [`Trace::gaps`] says afterwards what the trace was missing.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod error;
mod event_summary;
mod filter;
mod format;
mod trace;
mod why;

pub use error::Error;
pub use event_summary::summarise_events;
pub use filter::{EventSelector, Filter, Selection};
pub use format::{EntryWriter, Format};
pub use trace::Trace;
pub use why::Answer;
