//! The channels between sensor tasks, and exact detection of a quiet network.

use super::{
    Medium,
    actor::{Actor, Item},
    watchdog::Pulse,
};
use crate::{
    Error,
    sensor::{Bench, Desk, Status},
};
use bettinet_protocol::Protocol;
use bettinet_record::Load;
use bettinet_topology::SensorId;
use std::{
    cell::Cell,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicI64, Ordering},
    },
};
use tokio::sync::{Notify, mpsc};

/// The broadcaster wakes no more sensors while this many items wait. An exchange then ends while its
/// sensors are still in the cache, and a million wakes do not queue a million bursts. With fewer,
/// workers often run dry and sleep.
const BACKLOG_PER_WORKER: i64 = 128;

thread_local! {
    /// Which desk this worker thread writes on.
    pub static WORKER: Cell<usize> = const { Cell::new(0) };
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Items that have been sent and not yet fully handled. Zero is a quiet network.
#[derive(Default)]
#[repr(align(128))]
pub struct InFlight {
    count: AtomicI64,
    quiet: Notify,
}

impl InFlight {
    #[inline]
    pub fn add(&self, items: i64) {
        if items != 0 && self.count.fetch_add(items, Ordering::AcqRel) == -items {
            self.quiet.notify_one();
        }
    }
}

/// One worker's desk, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub struct Workplace {
    desk: Mutex<Desk>,
    pub pulse: Arc<Pulse>,
}

pub struct Switchboard<P> {
    pub bench: Bench<P>,
    /// A sensor's host uses only its neighbours'.
    pub inboxes: Box<[mpsc::Sender<Item>]>,
    pub in_flight: InFlight,
    workplaces: Arc<[Workplace]>,
    statuses: Box<[Mutex<Status>]>,
    loads: Arc<Mutex<Vec<Load>>>,
}

impl<P> Switchboard<P> {
    #[inline]
    pub fn at_desk<T>(&self, sensor: SensorId, work: impl FnOnce(&mut Desk) -> T) -> T {
        let Workplace { desk, pulse } = &self.workplaces[WORKER.get()];
        let mut desk = lock(desk);
        pulse.enter(sensor);
        let result = work(&mut desk);
        pulse.rest();
        result
    }

    pub fn post_status(&self, sensor: SensorId, status: Status) {
        *lock(&self.statuses[sensor as usize]) = status;
    }

    pub fn post_load(&self, sensor: SensorId, load: Load) {
        let mut loads = lock(&self.loads);
        loads.resize(self.inboxes.len(), Load::default());
        loads[sensor as usize] = load;
    }
}

pub struct Actors<P>(Arc<Switchboard<P>>);

impl<P: Protocol> Actors<P> {
    /// Spawns a task for each sensor. Each leaves its load in `loads` when it ends.
    pub fn spawn(
        bench: Bench<P>,
        capacity: usize,
        workplaces: Arc<[Workplace]>,
        loads: Arc<Mutex<Vec<Load>>>,
    ) -> Self {
        let sensors = bench.world.network.mesh.sensors();
        let (inboxes, receivers): (Vec<_>, Vec<_>) = sensors.clone().map(|_| mpsc::channel(capacity)).unzip();
        let statuses = sensors.clone().map(|_| Mutex::default()).collect();
        let in_flight = InFlight::default();
        let board =
            Arc::new(Switchboard { bench, inboxes: inboxes.into(), in_flight, workplaces, statuses, loads });
        sensors.zip(receivers).for_each(|(id, inbox)| Actor::spawn(id, inbox, &board));
        Self(board)
    }
}

impl<P: Protocol> Medium for Actors<P> {
    async fn wake(&mut self, sensors: &[SensorId], desk: &mut Desk) -> Result<(), Error> {
        let board = &*self.0;
        if sensors.is_empty() {
            return Ok(());
        }
        board.in_flight.add(sensors.len() as i64);
        let until_quiet = async {
            let enough = BACKLOG_PER_WORKER * board.workplaces.len() as i64;
            for (unsent, &sensor) in (1..=sensors.len() as i64).rev().zip(sensors) {
                while board.in_flight.count.load(Ordering::Relaxed) - unsent > enough {
                    tokio::task::yield_now().await;
                }
                // An inbox closes only as the runtime shuts down.
                _ = board.inboxes[sensor as usize].send(None).await;
            }
            board.in_flight.quiet.notified().await;
        };
        if board.bench.world.stop.run_until_cancelled(until_quiet).await.is_none() {
            return board.bench.world.check();
        }
        board.workplaces.iter().for_each(|workplace| desk.absorb(&mut lock(&workplace.desk)));
        Ok(())
    }

    fn status(&self, sensor: SensorId) -> Status {
        *lock(&self.0.statuses[sensor as usize])
    }
}
