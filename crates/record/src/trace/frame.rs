//! Frames of a shared radio, as the trace has them.

use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FrameOnAir {
    /// Counted from 0 over the whole run.
    pub id: u64,
    pub role: FrameRole,
    pub start_us: u64,
    pub end_us: u64,
}

/// Why the MAC sent a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FrameRole {
    /// The link layer asked it to.
    Data,
    /// No acknowledgement came.
    Retry,
    /// The receiver may have been asleep.
    Strobe,
    Ack,
}

/// The other frame of a collision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Collision {
    /// Its sender.
    pub sensor: SensorId,
    /// Its id.
    pub frame: u64,
}
