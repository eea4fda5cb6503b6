//! What a sensor and its MAC on the shared channel say to each other.

use bettinet_node::{
    Moment,
    link::{MacOutcome, MacRequest},
};
use bettinet_radio::{Bytes, Micros};
use bettinet_topology::SensorId;

/// How long a sensor takes to answer what its MAC reports: one backoff period. The channel runs this far ahead
/// of the sensors, and so serves many of them in one step.
pub const PROCESSING_TIME: Micros = 320;

pub enum MacCommand {
    Send {
        at: Micros,
        request: MacRequest,
        /// The sender's tick and slot, for the trace.
        moment: Moment,
    },
    SetPower(bool),
}

pub struct MacReport {
    pub at: Micros,
    pub content: MacReportContent,
}

pub enum MacReportContent {
    /// A neighbour's frame has come. An added fault may hold it up for `delay`.
    Indication { from: SensorId, payload: Bytes, serial: u32, delay: Micros },
    /// The sensor's own request has ended.
    Confirm(MacOutcome),
}
