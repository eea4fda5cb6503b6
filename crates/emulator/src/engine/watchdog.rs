//! Notices a call to a sensor that does not return. It only watches: no tick ever waits for it.

use crate::{engine::supervisor::Supervisor, monitor::Observer};
use bettinet_topology::SensorId;
use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

pub const WATCH_INTERVAL: Duration = Duration::from_millis(100);

const ONE_CALL: u64 = 1 << 32;

/// What one thread is doing: a count of calls in the high half, and in the low half the running sensor
/// plus one. Only that thread writes it, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub struct Progress(AtomicU64);

impl Progress {
    #[inline]
    pub fn enter(&self, sensor: SensorId) {
        self.0.store(self.calls().wrapping_add(ONE_CALL) | (u64::from(sensor) + 1), Relaxed);
    }

    #[inline]
    pub fn leave(&self) {
        self.0.store(self.calls(), Relaxed);
    }

    /// The count of calls and the running sensor. The same pair twice means that it has not returned.
    pub fn running(&self) -> Option<(u64, SensorId)> {
        let packed = self.0.load(Relaxed);
        Some((packed / ONE_CALL, (packed as u32).checked_sub(1)?))
    }

    #[inline]
    fn calls(&self) -> u64 {
        self.0.load(Relaxed) & !(ONE_CALL - 1)
    }
}

struct WatchedThread {
    progress: Arc<Progress>,
    last_seen: Option<(u64, SensorId)>,
    unchanged_for: Duration,
}

pub struct Watchdog {
    threads: Vec<WatchedThread>,
    patience: Duration,
    observer: Arc<Observer>,
}

impl Watchdog {
    /// `patience` is how long one sensor may compute without returning.
    pub fn new(threads: Vec<Arc<Progress>>, patience: Duration, observer: Arc<Observer>) -> Self {
        let watch = |progress| WatchedThread { progress, last_seen: None, unchanged_for: Duration::ZERO };
        Self { threads: threads.into_iter().map(watch).collect(), patience, observer }
    }

    pub fn has_given_up(&self) -> bool {
        self.threads.iter().any(|thread| thread.last_seen.is_some() && thread.unchanged_for >= self.patience)
    }

    /// Counts looks and not wall time, so that a suspended process is not taken for a stuck sensor.
    pub fn look(&mut self, supervisor: &Supervisor) {
        if self.observer.is_at_work() {
            return;
        }
        for thread in &mut self.threads {
            let running = thread.progress.running();
            if running == thread.last_seen {
                thread.unchanged_for += WATCH_INTERVAL;
            } else {
                thread.last_seen = running;
                thread.unchanged_for = Duration::ZERO;
            }
            if let Some((_, sensor)) = running
                && thread.unchanged_for >= self.patience
            {
                let symptom =
                    format!("one call has not returned for {:?}; look for an endless loop", self.patience);
                supervisor.halt(supervisor.stuck(sensor, symptom));
            }
        }
    }
}
