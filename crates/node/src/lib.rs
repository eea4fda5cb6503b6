//! One sensor's whole stack, as a value: no runtime, no I/O, and time is an argument.
//!
//! ```text
//!          reading, frame, timeout          frames, next timeout, what it holds
//!                    |                                   ^
//!                    v                                   |
//! protocol      works out regions and events
//! collection    routes and reports to the base station, if there is one
//! link          fragments, sequence numbers, repair and keep-alives
//! clock         ticks and slots, kept in step by frames
//! ```
//!
//! A sensor's program implements [`Protocol`], and [`collection::Collected`] puts any protocol on top of the
//! collection layer. A [`Node`] calls it in the promised order, above a [`link`] layer and a [`clock`] where the
//! medium needs them. Whatever runs the node implements [`Board`]: a tokio task, the simulator, or the exhaustive
//! search.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.
#![cfg_attr(not(test), no_std)]

extern crate alloc;

mod application;
mod board;
pub mod clock;
pub mod codec;
pub mod collection;
mod effects;
pub mod link;
mod node;
mod protocol;
mod random;
mod time;

pub use bettinet_topology::{Counts, EventType, SensorId};
pub use board::{Board, Cause, Note, Senses};
pub use collection::{BaseStation, Knowledge, Report};
pub use node::{Decoded, Node, NodeConfig};
pub use protocol::{Claims, Context, Event, Held, History, Message, Protocol, Recipients, RegionId};
pub use time::{Micros, Moment};
