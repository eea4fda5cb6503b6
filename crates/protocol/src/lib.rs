//! Sensors as plain state machines: no runtime, no clock and no I/O.
//!
//! A sensor's program implements [`Protocol`]. [`Census`], [`Paper`], [`Central`] and [`Contour`] are the
//! built-in ones, and [`collection::Collected`] wraps any of them to carry its reports to a base station.
//! Whatever runs the sensor implements [`Host`], and calls it in this order:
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
mod central;
mod claims;
pub mod collection;
mod context;
pub mod contour;
mod hash;
mod history;
mod knowledge;
mod neighbourhood;
pub mod paper;
mod region;
mod traits;
mod triangles;
mod uplink;

pub use census::Census;
pub use central::Central;
pub use claims::{Claims, History};
pub use context::{Context, Event, Host, Moment, Recipients};
pub use contour::Contour;
pub use knowledge::Knowledge;
pub use paper::Paper;
pub use region::{Held, RegionId};
pub use traits::{Message, Protocol};
pub use uplink::{Epoch, Item, Request, RouteNote};
