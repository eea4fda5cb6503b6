//! The `[network]` and `[field]` sections. One declaration gives each key and its flag.

mod field;
mod generated;
pub(crate) mod keys;
mod network;
mod paths;
mod switching;

pub(crate) use field::Source;
pub use field::{FieldKind, FieldSpec};
pub use generated::{Action, BlobOptions, Intervention, NoiseOptions, WildfireOptions};
pub(crate) use network::DEFAULT_HEX;
pub use network::{LayoutOptions, NetworkSpec};
pub use switching::SwitchOptions;
