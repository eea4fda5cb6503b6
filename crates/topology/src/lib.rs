//! Meshes, the words for what happens on them, and the central ground truth.
//!
//! An inner crate of `bettinet`, with no stable API of its own.

mod counts;
mod event;
mod judge;
mod mesh;
mod network;
mod partition;
mod truth;

pub use counts::Counts;
pub use event::EventType;
pub use judge::Judge;
pub use mesh::{Mesh, MeshError};
pub use network::Network;
pub use truth::{Label, TrueRegion, Truth};

/// A sensor's number, counted from 0.
pub type SensorId = u32;
