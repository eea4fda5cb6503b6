//! One sensor as a tokio task.
//!
//! Each link delivers in order. A sensor never waits for room without draining its own inbox, so no
//! capacity can deadlock. What it cannot send yet queues in its outbox, which the tick's message
//! budget bounds.

use super::{
    inboxes::{Delivery, Inboxes, Item},
    shared::{Shared, lock},
};
use crate::{
    sensor::{Node, Status, TxBatch},
    stats::WorkerStats,
};
use bettinet_topology::SensorId;
use smallvec::SmallVec;
use std::{
    cell::RefCell,
    collections::VecDeque,
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, atomic::Ordering},
    task::{Context, Poll, ready},
};
use tokio::sync::mpsc::{Receiver, error::TrySendError};

/// The most items taken in one activation. Their answers go out as one batch.
const MOST_ITEMS_AT_ONCE: usize = 64;

thread_local! {
    /// One buffer for each worker, since one for each sensor would cost more than its inbox.
    static TAKEN: RefCell<Vec<Item>> = const { RefCell::new(Vec::new()) };
}

pub struct SensorTask<N: Node> {
    id: SensorId,
    node: N,
    published: PublishedStatus,
    inbox: Receiver<Item>,
    outbox: VecDeque<(SensorId, Item)>,
    shared: Arc<Shared>,
}

/// What the task last made known.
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
    pub fn spawn(id: SensorId, node: N, inbox: Receiver<Item>, shared: Arc<Shared>) {
        let mut task =
            Self { id, node, published: PublishedStatus::default(), inbox, outbox: VecDeque::new(), shared };
        // An async block and not an async fn, whose future would hold its argument twice.
        tokio::spawn(async move {
            loop {
                poll_fn(|waker| task.work_until_blocked(waker)).await;
                Box::pin(task.empty_outbox()).await;
            }
        });
    }

    /// Ready once a neighbour's inbox is full.
    fn work_until_blocked(&mut self, waker: &mut Context) -> Poll<()> {
        while self.outbox.is_empty() {
            ready!(self.take_items(waker));
        }
        Poll::Ready(())
    }

    /// Handles what waits in the inbox. Taking items together frees their room in one step.
    fn take_items(&mut self, waker: &mut Context) -> Poll<()> {
        TAKEN.with_borrow_mut(|items| {
            // This task holds a sender through `shared`, so the inbox never closes.
            ready!(self.inbox.poll_recv_many(waker, items, MOST_ITEMS_AT_ONCE));
            self.handle(items);
            items.clear();
            Poll::Ready(())
        })
    }

    async fn empty_outbox(&mut self) {
        let shared = Arc::clone(&self.shared);
        while let Some(&(to, _)) = self.outbox.front() {
            let mut room = std::pin::pin!(shared.inboxes.of(to).reserve());
            let permit = loop {
                tokio::select! {
                    biased;
                    permit = &mut room => break permit,
                    () = poll_fn(|waker| self.take_items(waker)) => {}
                }
            };
            if let Some((_, item)) = self.outbox.pop_front()
                && let Ok(permit) = permit
            {
                permit.send(item);
            }
        }
        self.outbox = VecDeque::new();
    }

    fn handle(&mut self, items: &[Item]) {
        let Self { id, node, published, shared, .. } = self;
        if shared.supervisor.is_halted() {
            return;
        }
        let mut out = TxBatch::new(*id);
        let ran = shared.on_worker(*id, |stats| {
            catch_unwind(AssertUnwindSafe(|| {
                if items.len() == MOST_ITEMS_AT_ONCE {
                    stats.rare_paths.add(bettinet_record::rare_paths::FULL_BATCH, 1);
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
        let inboxes = &self.shared.inboxes;
        let commands = self.node.take_commands();
        if !commands.is_empty() {
            inboxes.in_flight.add(1);
            let item = Some(Arc::new(Delivery::MacCommands(self.id, commands)));
            send_or_queue(inboxes.medium_address(), item, inboxes, &mut self.outbox);
        }
        if batch.envelopes.is_empty() {
            return inboxes.in_flight.add(-handled);
        }
        let neighbours = self.shared.platform.mesh().neighbours(self.id).iter().copied();
        let recipients: SmallVec<[SensorId; 8]> = neighbours.filter(|&to| batch.has_frame_for(to)).collect();
        // Counted before they are sent, so that the count cannot touch zero early.
        inboxes.in_flight.add(recipients.len() as i64 - handled);
        let copies = std::iter::repeat_n(Some(Arc::new(Delivery::Frames(batch))), recipients.len());
        for (item, to) in copies.zip(recipients) {
            send_or_queue(to, item, inboxes, &mut self.outbox);
        }
    }
}

/// Nothing passes what waits in the outbox, so each link keeps its order.
#[inline(always)]
fn send_or_queue(to: SensorId, item: Item, inboxes: &Inboxes, outbox: &mut VecDeque<(SensorId, Item)>) {
    if !outbox.is_empty() {
        outbox.push_back((to, item));
    } else if let Err(TrySendError::Full(item)) = inboxes.of(to).try_send(item) {
        outbox.push_back((to, item));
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
