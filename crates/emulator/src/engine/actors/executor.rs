//! The broadcaster's side of the sensor tasks.

use super::{
    inboxes::Delivery,
    shared::{Shared, lock},
};
use crate::{error::Error, executor::Executor, inspection::Inspection, sensor::Status, stats::WorkerStats};
use bettinet_topology::SensorId;
use futures::future::BoxFuture;
use std::sync::{Arc, atomic::Ordering};
use tokio::sync::mpsc;

/// The broadcaster wakes no more sensors while this many items wait. An exchange then ends while its
/// sensors are still in the cache, and a million wakes do not queue a million batches. With fewer,
/// workers often run dry and sleep.
const BACKLOG_PER_WORKER: i64 = 128;

pub struct ActorExecutor(pub Arc<Shared>);

impl ActorExecutor {
    async fn wake_and_wait(&self, sensors: &[SensorId]) {
        let inboxes = &self.0.inboxes;
        let most_waiting = BACKLOG_PER_WORKER * self.0.workers.len() as i64;
        let mut unsent = sensors.len() as i64;
        inboxes.in_flight.add(unsent);
        for &sensor in sensors {
            while inboxes.in_flight.count() - unsent > most_waiting {
                tokio::task::yield_now().await;
            }
            inboxes.send(sensor, None).await;
            unsent -= 1;
        }
        inboxes.in_flight.until_quiet().await;
    }

    async fn ask_for_inspection(&self, sensor: SensorId) -> Inspection {
        let inboxes = &self.0.inboxes;
        let (reply, mut replies) = mpsc::channel(1);
        inboxes.in_flight.add(1);
        inboxes.send(sensor, Some(Arc::new(Delivery::Inspect(reply)))).await;
        inboxes.in_flight.until_quiet().await;
        replies.try_recv().unwrap_or_default()
    }
}

impl Executor for ActorExecutor {
    fn wake<'a>(
        &'a mut self,
        sensors: &'a [SensorId],
        stats: &'a mut WorkerStats,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            if sensors.is_empty() {
                return Ok(());
            }
            self.0.step.fetch_add(1, Ordering::Relaxed);
            self.0.supervisor.unless_stopped(self.wake_and_wait(sensors)).await?;
            for worker in &self.0.workers {
                stats.take_from(&mut lock(&worker.stats));
            }
            Ok(())
        })
    }

    fn status(&self, sensor: SensorId) -> Status {
        *lock(&self.0.statuses[sensor as usize])
    }

    fn inspect(&mut self, sensor: SensorId) -> BoxFuture<'_, Result<Inspection, Error>> {
        Box::pin(self.0.supervisor.unless_stopped(self.ask_for_inspection(sensor)))
    }
}
