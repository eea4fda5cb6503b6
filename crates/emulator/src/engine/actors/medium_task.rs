//! The shared radio as a tokio task, with one bounded inbox like a sensor's.
//!
//! It may wait for room in a sensor's inbox, since a sensor never stops draining its own.

use super::{
    inboxes::{Delivery, MediumInput, SensorInput},
    shared::{Shared, WORKER_INDEX, lock},
};
use crate::shared_radio::RadioMedium;
use bettinet_radio::Micros;
use std::sync::Arc;
use tokio::sync::mpsc::{Receiver, Sender};

/// Answers each [`MediumInput::Run`] on `reports_due`. A send fails only as the runtime shuts down.
pub async fn run(
    mut medium: RadioMedium,
    mut inbox: Receiver<MediumInput>,
    reports_due: Sender<Option<Micros>>,
    shared: Arc<Shared>,
) {
    let Shared { inboxes, in_flight, .. } = &*shared;
    while let Some(input) = inbox.recv().await {
        match input {
            MediumInput::Run(limit) => {
                let due = medium.run(limit, &mut lock(&shared.workers[WORKER_INDEX.get()].stats));
                _ = reports_due.send(due).await;
            }
            MediumInput::Commands(sensor, commands) => {
                for command in &commands {
                    medium.execute(sensor, command);
                }
                in_flight.add(-1);
            }
            MediumInput::DeliverReports => {
                let reports = medium.take_reports();
                in_flight.add(reports.len() as i64);
                for (sensor, report) in reports {
                    let input = SensorInput::Deliver(Arc::new(Delivery::MacReport(report)));
                    _ = inboxes.of(sensor).send(input).await;
                }
                in_flight.add(-1);
            }
        }
    }
}
