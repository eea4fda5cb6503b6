//! Sensors as plain state machines: no runtime, no clock and no I/O.
//!
//! A sensor's program implements [`Protocol`]. [`Census`] and [`Paper`] are the built-in ones. Whatever
//! runs the sensor implements [`Host`], and calls it in this order:
//!
//! 1. [`Protocol::boot`], once after power-on.
//! 2. [`Protocol::sample`], with the reading, at the start of a tick.
//! 3. [`Protocol::receive`] for each [`Message`], and [`Protocol::wake`] at the [`Moment`] that
//!    [`Protocol::alarm`] asked for.
//! 4. [`Protocol::held`], at the end of the tick. The collector checks it as the [`Claims`] say.
//!
//! The calls that act get a [`Context`], through which the sensor sends messages and reports its [`Event`].
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

pub mod census;
mod claims;
mod context;
pub mod paper;
mod region;
mod traits;
mod triangles;

pub use census::Census;
pub use claims::{Claims, History};
pub use context::{Context, Event, Host, Moment, Recipients};
pub use paper::Paper;
pub use region::{Held, RegionId};
pub use traits::{Message, Protocol};
