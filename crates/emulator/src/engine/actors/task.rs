//! One sensor as a tokio task.
//!
//! Each link delivers in order. A sensor never waits for room without draining its own inbox, so no
//! capacity can deadlock. What it cannot send yet queues in its outbox, which the tick's message
//! budget bounds.

use super::{
    inboxes::{Delivery, Item},
    outbox::Outbox,
    shared::{Shared, lock},
};
use crate::{
    engine::prefetch::prefetch,
    sensor::{Node, Status, TxBatch},
    stats::WorkerStats,
};
use bettinet_record::rare_paths;
use bettinet_topology::SensorId;
use smallvec::SmallVec;
use std::{
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, atomic::Ordering},
    task::{Context, Poll},
};

/// So many items at once fill an inbox of the default capacity.
const FULL_BATCH_ITEMS: usize = 64;

pub struct SensorTask<N: Node> {
    id: SensorId,
    node: N,
    published: PublishedStatus,
    outbox: Outbox,
    shared: Arc<Shared>,
}

/// What the task last made known. With this copy it takes the shared one's lock only for a change.
#[derive(Default)]
struct PublishedStatus {
    status: Status,
    /// The last step in which the broadcaster was told of a change.
    listed_in_step: u64,
}

impl PublishedStatus {
    #[inline]
    fn update(&mut self, id: SensorId, status: Status, shared: &Shared, stats: &mut WorkerStats) {
        if status == self.status {
            return;
        }
        self.status = status;
        *lock(&shared.statuses[id as usize]) = status;
        let step = shared.step.load(Ordering::Relaxed);
        if self.listed_in_step != step {
            self.listed_in_step = step;
            stats.changed.push(id);
        }
    }
}

impl<N: Node> SensorTask<N> {
    /// The task lasts until the runtime shuts down.
    pub fn spawn(id: SensorId, node: N, shared: Arc<Shared>) {
        let mut sensor =
            Self { id, node, published: PublishedStatus::default(), outbox: Outbox::default(), shared };
        tokio::spawn(poll_fn(move |task| {
            sensor.activate(task);
            Poll::<()>::Pending
        }));
    }

    /// Handles all that waits in the inbox. The answers go out as one batch.
    fn activate(&mut self, task: &mut Context) {
        prefetch(self);
        prefetch(&self.shared.statuses[self.id as usize]);
        prefetch(self.shared.platform.mesh().neighbours(self.id).as_ptr());
        let items = self.shared.inboxes.of(self.id).take(task);
        for delivery in items.iter().flatten() {
            prefetch(Arc::as_ptr(delivery));
        }
        if !items.is_empty() {
            self.handle(&items);
        }
        self.outbox.flush(&self.shared.inboxes, task);
    }

    fn handle(&mut self, items: &[Item]) {
        let Self { id, node, published, shared, .. } = self;
        if shared.supervisor.is_halted() {
            return;
        }
        let mut out = TxBatch::new(*id);
        let ran = shared.on_worker(*id, |stats| {
            catch_unwind(AssertUnwindSafe(|| {
                if items.len() >= FULL_BATCH_ITEMS {
                    stats.rare_paths.add(rare_paths::FULL_BATCH, 1);
                }
                for item in items {
                    deliver(item, *id, node, shared, stats, &mut out);
                }
                if let Some(messages) = stats.take_large_charge() {
                    shared.supervisor.charge(messages);
                }
                published.update(*id, node.status(), shared, stats);
            }))
        });
        match ran {
            Ok(()) => self.send(out, items.len() as i64),
            Err(panic) => shared.supervisor.halt_on_panic(*id, &*panic),
        }
    }

    /// Sends the answers to `handled` items, which then leave the count of those in flight.
    #[inline]
    fn send(&mut self, batch: TxBatch, handled: i64) {
        let Shared { inboxes, in_flight, .. } = &*self.shared;
        let commands = self.node.take_commands();
        if !commands.is_empty() {
            in_flight.add(1);
            let item = Some(Arc::new(Delivery::MacCommands(self.id, commands)));
            self.outbox.send(inboxes.medium_address(), item, inboxes);
        }
        if batch.envelopes.is_empty() {
            return in_flight.add(-handled);
        }
        let neighbours = self.shared.platform.mesh().neighbours(self.id).iter().copied();
        let recipients: SmallVec<[SensorId; 8]> = neighbours.filter(|&to| batch.has_frame_for(to)).collect();
        for &to in &recipients {
            prefetch(inboxes.of(to));
        }
        let item = Some(Arc::new(Delivery::Frames(batch)));
        for &to in &recipients {
            prefetch(inboxes.of(to).receiver_address().cast::<Self>());
        }
        // Counted before they are sent, so that the count cannot touch zero early.
        in_flight.add(recipients.len() as i64 - handled);
        let copies = std::iter::repeat_n(item, recipients.len());
        for (item, to) in copies.zip(recipients) {
            self.outbox.send(to, item, inboxes);
        }
    }
}

#[inline]
fn deliver(
    item: &Item,
    id: SensorId,
    node: &mut impl Node,
    shared: &Shared,
    stats: &mut WorkerStats,
    out: &mut TxBatch,
) {
    let activation = shared.platform.activate(id, stats, out);
    match item.as_deref() {
        None => node.wake(activation),
        Some(Delivery::Frames(batch)) => {
            let own = batch.envelopes.iter().filter(|envelope| envelope.is_for(id));
            node.receive(batch, own, activation);
        }
        Some(Delivery::MacReport(report)) => node.receive_report(report, activation),
        Some(Delivery::MacCommands(..) | Delivery::RunMedium(_)) => unreachable!("these go to the medium"),
        // The asker waits, and has left room for the answer.
        Some(Delivery::Inspect(reply)) => _ = reply.try_send(node.inspect(activation.neighbours)),
    }
}

impl<N: Node> Drop for SensorTask<N> {
    fn drop(&mut self) {
        self.shared.loads.set(self.id, self.node.load());
    }
}
