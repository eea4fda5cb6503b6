//! The shared radio as a part of the emulation: one owner of the air, which executors run beside the sensors.

mod listener;
mod log;
pub mod mac_service;
mod medium;
mod plan;

pub use log::AirLog;
pub use medium::{FinalRadioLoads, RadioMedium};
pub use plan::{DEFAULT_PERIOD_S, RadioPlan};
