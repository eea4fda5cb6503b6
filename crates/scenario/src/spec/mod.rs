//! The `[network]` and `[field]` sections. One declaration gives each key and its flag.

mod check;
mod field;
mod network;
mod units;

pub(crate) use field::Source;
pub use field::{Action, Combine, DateOrder, FieldKind, FieldSpec, Intervention};
pub use network::{Coordinates, DecimalMark, NetworkSpec};
pub use units::{Column, HexSize, Length, Span};

/// The keys that a section sets.
pub(crate) fn keys_of(section: &impl serde::Serialize) -> toml::Table {
    toml::Table::try_from(section).unwrap_or_default()
}
