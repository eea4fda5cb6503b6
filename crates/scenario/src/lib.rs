//! Scenario files, generated fields and readers of recorded data.
//!
//! A [`Scenario`] comes from a TOML file, from [`InputArgs`], or both, and builds a [`World`]:
//! a network and the field that it samples.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod args;
mod data;
mod error;
mod field;
mod grid;
mod layout;
mod limits;
mod notes;
mod parse;
mod random;
mod scenario;
mod spec;
mod table;
mod text;
mod world;

pub use args::InputArgs;
pub use error::Error;
pub use field::Field;
pub use layout::{Projection, scatter, triangulate};
pub use scenario::Scenario;
pub use spec::{
    Action, Column, Combine, Coordinates, DateOrder, DecimalMark, FieldKind, FieldSpec, HexSize,
    Intervention, Length, NetworkSpec, Span,
};
pub use world::World;
