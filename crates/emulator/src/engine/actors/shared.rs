//! What the sensor tasks share with their executor.

use super::{in_flight::InFlight, inboxes::Inboxes};
use crate::{
    engine::{executor::FinalLoads, supervisor::Supervisor, watchdog::Progress},
    monitor::WorkerStats,
    sensor::{Platform, Status},
};
use bettinet_topology::SensorId;
use std::{
    cell::Cell,
    sync::{Arc, Mutex, MutexGuard, PoisonError, atomic::AtomicU64},
};

thread_local! {
    /// Which [`Worker`] this thread is.
    pub static WORKER_INDEX: Cell<usize> = const { Cell::new(0) };
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One thread of the runtime, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub struct Worker {
    pub stats: Mutex<WorkerStats>,
    pub progress: Arc<Progress>,
}

pub struct Shared {
    pub platform: Platform,
    pub supervisor: Arc<Supervisor>,
    pub inboxes: Inboxes,
    pub in_flight: Arc<InFlight>,
    pub workers: Box<[Worker]>,
    /// Counts the times that the executor has set the network going.
    pub step: AtomicU64,
    /// What each sensor last published.
    pub statuses: Box<[Mutex<Status>]>,
    pub loads: FinalLoads,
}

impl Shared {
    /// Runs a sensor's work with this thread's statistics, where the watchdog sees it.
    #[inline]
    pub fn on_worker<T>(&self, sensor: SensorId, work: impl FnOnce(&mut WorkerStats) -> T) -> T {
        let Worker { stats, progress } = &self.workers[WORKER_INDEX.get()];
        let mut stats = lock(stats);
        progress.enter(sensor);
        let result = work(&mut stats);
        progress.leave();
        result
    }
}
