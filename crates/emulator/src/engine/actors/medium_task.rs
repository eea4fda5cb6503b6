//! The shared radio as a tokio task, with one bounded inbox like a sensor's.
//!
//! It may wait for room in a sensor's inbox, since a sensor never stops draining its own.

use super::{
    inboxes::{Delivery, Item},
    shared::{Shared, WORKER_INDEX, lock},
};
use crate::shared_radio::RadioMedium;
use bettinet_radio::Micros;
use std::sync::Arc;
use tokio::sync::mpsc::{Receiver, Sender};

/// Answers each [`Delivery::RunMedium`] on `reports_due`. A wake makes it hand its reports to the sensors.
pub async fn run(
    mut medium: RadioMedium,
    mut inbox: Receiver<Item>,
    reports_due: Sender<Option<Micros>>,
    shared: Arc<Shared>,
) {
    let inboxes = &shared.inboxes;
    while let Some(item) = inbox.recv().await {
        match item.as_deref() {
            Some(Delivery::RunMedium(limit)) => {
                let due = medium.run(*limit, &mut lock(&shared.workers[WORKER_INDEX.get()].stats));
                // The executor has gone only as the runtime shuts down.
                _ = reports_due.send(due).await;
                continue;
            }
            Some(Delivery::MacCommands(sensor, commands)) => {
                for command in commands {
                    medium.execute(*sensor, command);
                }
            }
            Some(_) => unreachable!("the others go to sensors"),
            None => {
                let reports = medium.take_reports();
                inboxes.in_flight.add(reports.len() as i64);
                for (sensor, report) in reports {
                    inboxes.send(sensor, Some(Arc::new(Delivery::MacReport(report)))).await;
                }
            }
        }
        inboxes.in_flight.add(-1);
    }
}
