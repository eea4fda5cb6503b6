//! Searches for a case in which a protocol is wrong, and makes that case small.
//!
//! 1. A [`Plan`] names the [`Candidate`]s, the protocols under test, and turns each number into a [`Case`].
//! 2. [`Campaign::run`] runs the cases on several threads. Its [`CampaignResult`] holds the [`Coverage`] and, if a
//!    case went wrong, a [`Counterexample`].
//! 3. [`shrink`] cuts that case down, and [`picture`] draws it.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod campaign;
mod candidate;
mod case;
mod coverage;
mod extremes;
mod generate;
mod orders;
mod picture;
mod plan;
mod runner;
mod schedule;
mod shape;
mod shrink;

pub use bettinet_record::Shard;
pub use campaign::{Campaign, CampaignResult, Counterexample};
pub use candidate::Candidate;
pub use case::Case;
pub use coverage::Coverage;
pub use picture::picture;
pub use plan::{Plan, Search};
pub use runner::{Symptom, Violation};
pub use shape::Shape;
pub use shrink::{Recurrence, ShrinkResult, shrink};
