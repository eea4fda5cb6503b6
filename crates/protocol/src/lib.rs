//! The built-in protocols: [`Census`], [`Paper`], [`Central`] and [`Contour`].
//!
//! They use only what `bettinet` offers to any protocol. The [`registry`] is the one place that knows them by name.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.
#![cfg_attr(not(any(test, feature = "clap")), no_std)]

extern crate alloc;

pub mod census;
mod central;
pub mod contour;
mod hash;
mod history;
mod neighbourhood;
pub mod paper;
pub mod registry;
mod triangles;

pub use census::Census;
pub use central::Central;
pub use contour::Contour;
pub use paper::Paper;
