//! Notices a call to a sensor that does not return. It only watches: no tick ever waits for it.

use crate::surroundings::Surroundings;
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
pub struct Pulse(AtomicU64);

impl Pulse {
    #[inline]
    pub fn enter(&self, sensor: SensorId) {
        self.0.store(self.calls().wrapping_add(ONE_CALL) | (u64::from(sensor) + 1), Relaxed);
    }

    #[inline]
    pub fn rest(&self) {
        self.0.store(self.calls(), Relaxed);
    }

    /// The count of calls and the running sensor. The same pair twice means that it has not returned.
    pub fn running(&self) -> Option<(u64, SensorId)> {
        let pulse = self.0.load(Relaxed);
        Some((pulse / ONE_CALL, (pulse as u32).checked_sub(1)?))
    }

    #[inline]
    fn calls(&self) -> u64 {
        self.0.load(Relaxed) & !(ONE_CALL - 1)
    }
}

struct Watched {
    pulse: Arc<Pulse>,
    last: Option<(u64, SensorId)>,
    unchanged: Duration,
}

pub struct Watchdog {
    threads: Vec<Watched>,
    patience: Duration,
}

impl Watchdog {
    /// `patience` is how long one sensor may compute without returning.
    pub fn new(pulses: impl IntoIterator<Item = Arc<Pulse>>, patience: Duration) -> Self {
        let watch = |pulse| Watched { pulse, last: None, unchanged: Duration::ZERO };
        Self { threads: pulses.into_iter().map(watch).collect(), patience }
    }

    pub fn has_given_up(&self) -> bool {
        self.threads.iter().any(|thread| thread.last.is_some() && thread.unchanged >= self.patience)
    }

    /// Counts looks and not wall time, so that a suspended process is not taken for a stuck sensor.
    pub fn look(&mut self, world: &Surroundings) {
        if world.is_writing() {
            return;
        }
        for Watched { pulse, last, unchanged } in &mut self.threads {
            let running = pulse.running();
            let has_moved = std::mem::replace(last, running) != running;
            *unchanged = if has_moved { Duration::ZERO } else { *unchanged + WATCH_INTERVAL };
            if let Some((_, sensor)) = running.filter(|_| *unchanged >= self.patience) {
                let symptom =
                    format!("one call has not returned for {:?}; look for an endless loop", self.patience);
                world.halt(world.stuck(sensor, symptom));
            }
        }
    }
}
