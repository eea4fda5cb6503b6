//! Runs sensors, checks them and records the result.

mod sample;
pub mod settings;
mod validate;

pub use sample::Sample;
pub use validate::BadSetting;
