//! The broadcaster's side of the sensor tasks. A send fails only as the runtime shuts down.

use super::{
    inboxes::{Delivery, MediumInput, SensorInput},
    shared::{Shared, lock},
};
use crate::{
    engine::{
        executor::Executor,
        prefetch::{PREFETCH_DISTANCE, prefetch},
    },
    error::Error,
    monitor::{Inspection, WorkerStats},
    sensor::Status,
};
use bettinet_radio::Micros;
use bettinet_topology::SensorId;
use futures_util::future::BoxFuture;
use std::sync::{Arc, atomic::Ordering};
use tokio::sync::mpsc;

/// The broadcaster wakes no more sensors while this many items wait. An exchange then ends while its
/// sensors are still in the cache, and a million wakes do not queue a million batches. With fewer,
/// workers often run dry and sleep. It must exceed the most credit that a worker holds.
const BACKLOG_PER_WORKER: i64 = 128;

pub struct ActorExecutor {
    shared: Arc<Shared>,
    /// The answers of the shared radio's task, if there is one.
    reports_due: Option<mpsc::Receiver<Option<Micros>>>,
    has_reports: bool,
}

impl ActorExecutor {
    pub fn new(shared: Arc<Shared>, reports_due: Option<mpsc::Receiver<Option<Micros>>>) -> Self {
        Self { shared, reports_due, has_reports: false }
    }

    fn collect_stats(&self, stats: &mut WorkerStats) {
        for worker in &self.shared.workers {
            stats.take_from(&mut lock(&worker.stats));
        }
    }

    async fn wake_and_wait(&self, sensors: &[SensorId]) {
        let Shared { inboxes, in_flight, .. } = &*self.shared;
        let most_waiting = BACKLOG_PER_WORKER * self.shared.workers.len() as i64;
        let mut unsent = sensors.len() as i64;
        in_flight.add(unsent + i64::from(self.has_reports));
        if self.has_reports {
            _ = inboxes.medium.send(MediumInput::DeliverReports).await;
        }
        for (index, &sensor) in sensors.iter().enumerate() {
            if let Some(&later) = sensors.get(index + PREFETCH_DISTANCE) {
                prefetch(inboxes.of(later));
            }
            while in_flight.upper_bound() - unsent > most_waiting {
                tokio::task::yield_now().await;
            }
            _ = inboxes.of(sensor).send(SensorInput::Wake).await;
            unsent -= 1;
        }
        in_flight.until_quiet().await;
    }

    async fn ask_for_inspection(&self, sensor: SensorId) -> Inspection {
        let Shared { inboxes, in_flight, .. } = &*self.shared;
        let (reply, mut replies) = mpsc::channel(1);
        in_flight.add(1);
        _ = inboxes.of(sensor).send(SensorInput::Deliver(Arc::new(Delivery::Inspect(reply)))).await;
        in_flight.until_quiet().await;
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
            if sensors.is_empty() && !self.has_reports {
                return Ok(());
            }
            self.shared.step.fetch_add(1, Ordering::Relaxed);
            self.shared.supervisor.unless_stopped(self.wake_and_wait(sensors)).await?;
            self.has_reports = false;
            self.collect_stats(stats);
            Ok(())
        })
    }

    fn run_medium<'a>(
        &'a mut self,
        limit: Option<Micros>,
        stats: &'a mut WorkerStats,
    ) -> BoxFuture<'a, Result<Option<Micros>, Error>> {
        Box::pin(async move {
            let Some(reports_due) = &mut self.reports_due else { return Ok(None) };
            let inboxes = &self.shared.inboxes;
            let ask = async {
                _ = inboxes.medium.send(MediumInput::Run(limit)).await;
                reports_due.recv().await
            };
            let answer = self.shared.supervisor.unless_stopped(ask).await?;
            let due = answer.ok_or_else(|| {
                Error::System("the radio's task has ended; this is a bug in bettinet".into())
            })?;
            self.has_reports = due.is_some();
            self.collect_stats(stats);
            Ok(due)
        })
    }

    fn status(&self, sensor: SensorId) -> Status {
        *lock(&self.shared.statuses[sensor as usize])
    }

    fn inspect(&mut self, sensor: SensorId) -> BoxFuture<'_, Result<Inspection, Error>> {
        Box::pin(self.shared.supervisor.unless_stopped(self.ask_for_inspection(sensor)))
    }
}
