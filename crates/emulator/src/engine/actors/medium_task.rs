//! The shared radio as a tokio task, with one bounded inbox like a sensor's.
//!
//! It may wait for room in a sensor's inbox, since a sensor never stops draining its own.

use super::{
    channel::{Channel, Items},
    inboxes::{Delivery, Item},
    shared::{Shared, WORKER_INDEX, lock},
};
use crate::shared_radio::RadioMedium;
use bettinet_radio::Micros;
use std::{future::poll_fn, sync::Arc, task::Poll};
use tokio::sync::mpsc::Sender;

/// Answers each [`Delivery::RunMedium`] on `reports_due`. A wake makes it hand its reports to the sensors.
pub async fn run(mut medium: RadioMedium, reports_due: Sender<Option<Micros>>, shared: Arc<Shared>) {
    let Shared { inboxes, in_flight, .. } = &*shared;
    let inbox = inboxes.of(inboxes.medium_address());
    loop {
        for item in take_some(inbox).await {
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
                    in_flight.add(reports.len() as i64);
                    for (sensor, report) in reports {
                        inboxes.send(sensor, Some(Arc::new(Delivery::MacReport(report)))).await;
                    }
                }
            }
            in_flight.add(-1);
        }
    }
}

async fn take_some(inbox: &Channel<Item>) -> Items<Item> {
    poll_fn(|task| {
        let items = inbox.take(task);
        if items.is_empty() { Poll::Pending } else { Poll::Ready(items) }
    })
    .await
}
