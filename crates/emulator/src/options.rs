use bettinet_record::{
    Capture,
    trace::{LinkLog, Tracer},
};
use std::{num::NonZeroU32, sync::Arc, time::Duration};
use tokio_util::sync::CancellationToken;

/// How an emulation is watched. None of it changes what the sensors do.
#[derive(Clone)]
pub struct Options {
    /// Add every sensor's data to each tick.
    pub snapshots: bool,
    /// For changes, regions of fewer sensors do not exist.
    pub min_size: Option<NonZeroU32>,
    /// A change is listed once it has held for this many ticks.
    pub min_ticks: Option<NonZeroU32>,
    pub tracer: Option<Arc<Tracer>>,
    /// Takes the frames of a shared radio.
    pub capture: Option<Arc<Capture>>,
    /// Let each sensor remember its last messages, for [`crate::Emulation::inspect`].
    pub keep_recent_messages: bool,
    /// Takes each send, receive and loss, at far less cost than a trace.
    pub link_log: Option<Arc<LinkLog>>,
    /// Cancelling it ends the running tick with [`crate::Error::Interrupted`].
    pub interrupt: CancellationToken,
    /// How long one call of a sensor may take before the sensor counts as stuck.
    pub patience: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            snapshots: false,
            min_size: None,
            min_ticks: None,
            tracer: None,
            capture: None,
            keep_recent_messages: false,
            link_log: None,
            interrupt: CancellationToken::new(),
            patience: Duration::from_secs(20),
        }
    }
}
