//! Meshes, and the ground truth that every protocol is checked against.
//!
//! - A [`Mesh`] is the graph of sensors and links; a [`Network`] adds names and positions.
//! - An [`Embedding`] is the cyclic order of each sensor's neighbours.
//! - [`Counts`] is a region's `(n, m, f)`, and [`EventType`] is what one flip does to regions and holes.
//! - [`Truth`] holds the true regions. Make one with [`Truth::new`], call [`Truth::flip`] with each
//!   tick's changed sensors, then read [`Truth::betti`], [`Truth::label`] and [`Truth::region`].
//! - [`FlipClassifier`] gives the true event of a single flip: [`FlipClassifier::add`], then [`FlipClassifier::classify`].
//!
//! An inner crate of `bettinet`, with no stable API of its own.
#![cfg_attr(not(feature = "meshes"), no_std)]

extern crate alloc;

mod counts;
mod event;

pub use counts::Counts;
pub use event::EventType;

/// A sensor's number in its network, from 0.
pub type SensorId = u32;

core::cfg_select! {
    feature = "meshes" => {
        mod classifier;
        mod embedding;
        mod geometry;
        mod mesh;
        mod network;
        mod truth;
        mod union_find;

        pub use classifier::FlipClassifier;
        pub use embedding::Embedding;
        pub use geometry::distance;
        pub use mesh::{Mesh, MeshError};
        pub use network::Network;
        pub use truth::{Label, TrueRegion, Truth};
    }
    _ => {}
}
