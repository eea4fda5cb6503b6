//! Stops an emulation that has gone wrong or been interrupted, and keeps the reason.

use crate::{error::Error, world::VirtualTime};
use bettinet_topology::{Network, SensorId};
use std::{
    any::Any,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};
use tokio_util::sync::CancellationToken;

pub struct Supervisor {
    network: Arc<Network>,
    time: Arc<VirtualTime>,
    /// Cancelled by the user, or by [`Self::halt`].
    stop: CancellationToken,
    reason: OnceLock<Error>,
    /// The most messages in one tick, if the user set it.
    budget: Option<u64>,
    spent: AtomicU64,
}

impl Supervisor {
    pub fn new(
        network: Arc<Network>,
        time: Arc<VirtualTime>,
        interrupt: &CancellationToken,
        budget: Option<u64>,
    ) -> Self {
        let stop = interrupt.child_token();
        Self { network, time, stop, reason: OnceLock::new(), budget, spent: AtomicU64::new(0) }
    }

    pub fn renew_budget(&self) {
        self.spent.store(0, Relaxed);
    }

    /// Takes messages out of the tick's budget.
    pub fn charge(&self, messages: u64) {
        let tick = self.time.tick();
        let usual = 50_000_000 + 100 * self.network.mesh.len() as u64;
        let budget = match self.budget {
            // A budget that suits the ticks may be too small for Init, in which every sensor speaks.
            Some(budget) if tick == 0 => budget.max(usual),
            Some(budget) => budget,
            None => usual,
        };
        if self.spent.fetch_add(messages, Relaxed) + messages > budget {
            self.halt(Error::Budget { tick, budget });
        }
    }

    /// Stops every sensor; the first reason counts.
    pub fn halt(&self, reason: Error) {
        self.reason.get_or_init(|| reason);
        self.stop.cancel();
    }

    pub fn halt_on_panic(&self, sensor: SensorId, panic: &(dyn Any + Send)) {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        self.halt(Error::Panicked {
            tick: self.time.tick(),
            sensor: self.network.name(sensor).into(),
            message: message.unwrap_or("no message").into(),
        });
    }

    pub fn stuck(&self, sensor: SensorId, symptom: String) -> Error {
        Error::Stuck { tick: self.time.tick(), sensor: self.network.name(sensor).into(), symptom }
    }

    #[inline]
    pub fn is_halted(&self) -> bool {
        self.reason.get().is_some()
    }

    /// Fails once the emulation has been halted or interrupted.
    pub fn check(&self) -> Result<(), Error> {
        if self.stop.is_cancelled() { Err(self.reason()) } else { Ok(()) }
    }

    /// Waits for the work, unless the emulation is halted or interrupted first.
    pub async fn unless_stopped<T>(&self, work: impl Future<Output = T>) -> Result<T, Error> {
        self.stop.run_until_cancelled(work).await.ok_or_else(|| self.reason())
    }

    fn reason(&self) -> Error {
        self.reason.get_or_init(|| Error::Interrupted).clone()
    }
}
