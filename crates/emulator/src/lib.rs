//! Runs sensors, checks them and records the result.
//!
//! An inner crate of `bettinet`, which re-exports its stable part.

mod audit;
mod broadcaster;
mod codec;
mod collector;
mod emulation;
mod engine;
mod error;
mod firmware;
mod radio;
mod sample;
mod sensor;
pub mod settings;
mod surroundings;
mod validate;

pub use audit::{Audit, Testimony};
pub use codec::MAX_FRAME_BYTES;
pub use emulation::{Emulation, Options};
pub use error::Error;
pub use firmware::Firmware;
pub use sample::Sample;
pub use sensor::{Inspection, RecentMessage};
pub use validate::BadSetting;
