//! Searches for a case in which a protocol is wrong, and makes that case small.
//!
//! A [`Plan`] turns each number into a [`Case`]; a [`Campaign`] runs them; [`shrink`] cuts a failure down.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod campaign;
mod case;
mod coverage;
mod draw;
mod orders;
mod picture;
mod plan;
mod shape;
mod shrink;
mod trial;

pub use campaign::{Campaign, Failed, Findings, Shard};
pub use case::Case;
pub use coverage::Coverage;
pub use picture::picture;
pub use plan::{Contender, Plan, Search};
pub use shape::Shape;
pub use shrink::{Shrunk, shrink};
pub use trial::{Symptom, Wrong};
