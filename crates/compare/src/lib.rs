//! Protocols side by side on the same samples.
//!
//! [`run`] turns each run of a [`Sweep`] into a result. Each [`Comparison`], and all that is said about it, comes from
//! those [`Results`] alone, so merged shards give what one process would.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

pub mod conclusion;
mod error;
pub mod json;
mod measure;
pub mod page;
mod ranking;
mod results;
mod row;
mod runner;
pub mod shards;
mod sweep;

pub use error::Error;
pub use ranking::{Comparison, Standing};
pub use results::Results;
pub use row::Row;
pub use runner::{Update, run};
pub use sweep::{Contender, Sweep};
