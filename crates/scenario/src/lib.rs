//! Scenario files, layouts and fields.
//!
//! 1. [`Scenario::load`] reads a TOML file, and [`InputArgs::apply`] lays flags over it.
//! 2. [`Scenario::build`] reads the data files through `bettinet-input`, places and links the sensors, and
//!    gives a [`World`]: a network and its [`Field`].
//! 3. [`Field::next_sample`] gives the ticks one by one, until the field ends or fails.
//!
//! For readings that are still coming, [`Scenario::build_stream`] takes the place of the second step.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod args;
mod check;
mod data;
mod field;
mod layout;
mod parse;
mod random;
mod scenario;
mod spec;
mod world;

pub use args::InputArgs;
pub use bettinet_input::{Error, HexSize, Length, Span};
pub use field::{Field, StreamField};
pub use layout::{scatter, triangulate};
pub use scenario::Scenario;
pub use spec::{Action, FieldKind, FieldSpec, Intervention, NetworkSpec};
pub use world::World;
