use crate::{
    error::Error,
    monitor::{Inspection, WorkerStats},
    sensor::Status,
};
use bettinet_radio::Micros;
use bettinet_record::Load;
use bettinet_topology::SensorId;
use futures_util::future::BoxFuture;
use std::sync::{Arc, Mutex, PoisonError};

/// What runs the sensors and carries their frames, as the broadcaster sees it.
pub trait Executor: Send {
    /// Lets these sensors look at their clocks, and returns when no frame is left in any channel.
    fn wake<'a>(
        &'a mut self,
        sensors: &'a [SensorId],
        stats: &'a mut WorkerStats,
    ) -> BoxFuture<'a, Result<(), Error>>;

    /// Runs a shared radio until it has reports for sensors, and at most until `limit`. Returns when they are
    /// due; the next [`Self::wake`] delivers them.
    fn run_medium<'a>(
        &'a mut self,
        limit: Option<Micros>,
        stats: &'a mut WorkerStats,
    ) -> BoxFuture<'a, Result<Option<Micros>, Error>>;

    /// As of the end of the last [`Self::wake`].
    fn status(&self, sensor: SensorId) -> Status;

    /// Looks inside a sensor without disturbing it.
    fn inspect(&mut self, sensor: SensorId) -> BoxFuture<'_, Result<Inspection, Error>>;
}

/// Each sensor's traffic by id, which its node leaves here when the executor ends.
#[derive(Clone, Default)]
pub struct FinalLoads(Arc<Mutex<Vec<Load>>>);

impl FinalLoads {
    pub fn set(&self, sensor: SensorId, load: Load) {
        let mut loads = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if loads.len() <= sensor as usize {
            loads.resize(sensor as usize + 1, Load::default());
        }
        loads[sensor as usize] = load;
    }

    pub fn take(&self) -> Vec<Load> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
