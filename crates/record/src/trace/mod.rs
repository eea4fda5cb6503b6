//! Every send, receive and state change of a run, as gzipped JSON Lines in causal order.

mod content;
mod entry;
mod frame;
mod reader;
mod scope;
mod writer;

pub use crate::run::TRACE_FILE;
pub use content::brief;
pub use entry::{Action, Cause, Entry, MessageId};
pub use frame::{Collision, FrameOnAir, FrameRole};
pub use reader::Entries;
pub use scope::TraceScope;
pub use writer::Tracer;
