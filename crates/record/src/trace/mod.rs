//! Every send, receive and state change of a run, as gzipped JSON Lines in causal order.

mod content;
mod entry;
mod flow;
mod frame;
mod link_event;
mod link_log;
mod reader;
mod scope;
mod writer;

pub use crate::run::TRACE_FILE;
pub use content::brief;
pub use entry::{Action, Cause, Entry, MessageId};
pub use flow::{Flow, FlowBuilder, Hop, Step, StepTime};
pub use frame::{Collision, FrameOnAir, FrameRole};
pub use link_event::{LinkEvent, LinkTime, Loss, Stage};
pub use link_log::{LinkLog, LoggedEvents};
pub use reader::Entries;
pub use scope::TraceScope;
pub use writer::Tracer;
