//! Sensors as plain state machines: no runtime, no clock and no I/O.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

pub mod census;
mod claims;
mod context;
mod contract;
mod held;
pub mod paper;
mod triangles;

pub use census::Census;
pub use claims::{Claims, History};
pub use context::{Context, Event, Host, Moment, Recipients};
pub use contract::{Message, Protocol};
pub use held::{Held, RegionId};
pub use paper::Paper;
