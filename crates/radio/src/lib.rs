//! The layers below a protocol, as plain state machines: no tokio, and time is an argument.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod settings;

pub use settings::RadioSettings;
