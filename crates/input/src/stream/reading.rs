use crate::table::times::Scale;
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};

/// What one sensor said.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub time: f64,
    pub scale: Scale,
    pub sensor: SensorId,
    /// A reading whose value is missing still tells the time.
    pub value: Option<f64>,
    /// The same sensor has given this value for this time before.
    #[serde(skip)]
    pub is_repeat: bool,
}

/// Why a reading is not used, or not used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Late,
    Ahead,
    Malformed,
    Oversized,
    Unknown,
    Retained,
    Overflow,
    Repeated,
}

/// Something that gives no reading, and what is wrong with it.
#[derive(Debug)]
pub(super) struct Rejection {
    pub cause: Cause,
    pub problem: String,
}

impl Rejection {
    pub fn malformed(problem: impl Into<String>) -> Self {
        Self { cause: Cause::Malformed, problem: problem.into() }
    }
}
