//! One sensor as a tokio task.
//!
//! Each link delivers in order. A sensor never waits for room without draining its own inbox, so no
//! capacity can deadlock. What it cannot send yet queues in its outbox, which the tick's message
//! budget bounds.

use super::{
    inboxes::{Delivery, MediumInput, SensorInput},
    outbox::{Outbox, Outgoing},
    shared::{Shared, lock},
};
use crate::{
    engine::prefetch::prefetch,
    monitor::WorkerStats,
    sensor::{Sensor, Status, TxBatch},
};
use bettinet_node::Protocol;
use bettinet_record::rare_paths;
use bettinet_topology::SensorId;
use smallvec::SmallVec;
use std::{
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, atomic::Ordering},
    task::{Context, Poll},
};
use tokio::sync::mpsc::Receiver;

/// The most inputs that are answered in one batch.
const FULL_BATCH_INPUTS: usize = 64;

pub struct SensorTask<P: Protocol> {
    id: SensorId,
    inbox: Receiver<SensorInput>,
    node: Sensor<P>,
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

impl<P: Protocol> SensorTask<P> {
    pub fn new(id: SensorId, node: Sensor<P>, inbox: Receiver<SensorInput>, shared: Arc<Shared>) -> Self {
        Self { id, inbox, node, published: PublishedStatus::default(), outbox: Outbox::default(), shared }
    }

    /// Lasts until the runtime shuts down.
    pub async fn run(&mut self) {
        loop {
            let input = if self.outbox.is_empty() {
                poll_fn(|task| self.poll_inbox(task)).await
            } else {
                // Boxed, since this is rare and its future is large.
                Box::pin(self.flush_until_input()).await
            };
            let Some(input) = input else { return };
            self.handle_all(input);
        }
    }

    /// As `recv`, but the sensor's memory is loaded while the channel's is.
    fn poll_inbox(&mut self, task: &mut Context) -> Poll<Option<SensorInput>> {
        prefetch(self);
        prefetch(&self.shared.statuses[self.id as usize]);
        prefetch(self.shared.platform.mesh().neighbours(self.id).as_ptr());
        self.inbox.poll_recv(task)
    }

    async fn flush_until_input(&mut self) -> Option<SensorInput> {
        tokio::select! {
            biased;
            () = self.outbox.flush(&self.shared.inboxes) => self.inbox.recv().await,
            input = self.inbox.recv() => input,
        }
    }

    /// Handles this input and those that wait behind it. The answers go out as one batch.
    fn handle_all(&mut self, first: SensorInput) {
        let mut inputs: SmallVec<[SensorInput; 8]> = SmallVec::new();
        let waiting = std::iter::from_fn(|| self.inbox.try_recv().ok());
        for input in std::iter::once(first).chain(waiting).take(FULL_BATCH_INPUTS) {
            if let SensorInput::Deliver(delivery) = &input {
                prefetch(Arc::as_ptr(delivery));
            }
            inputs.push(input);
        }
        self.handle(&inputs);
    }

    fn handle(&mut self, inputs: &[SensorInput]) {
        let Self { id, node, published, shared, .. } = self;
        if shared.supervisor.is_halted() {
            return;
        }
        let mut out = TxBatch::new(*id);
        let ran = shared.on_worker(*id, |stats| {
            catch_unwind(AssertUnwindSafe(|| {
                if inputs.len() == FULL_BATCH_INPUTS {
                    stats.rare_paths.add(rare_paths::FULL_BATCH, 1);
                }
                for input in inputs {
                    deliver(input, *id, node, shared, stats, &mut out);
                }
                if let Some(messages) = stats.take_large_charge() {
                    shared.supervisor.charge(messages);
                }
                published.update(*id, node.status(), shared, stats);
            }))
        });
        match ran {
            Ok(()) => self.send(out, inputs.len() as i64),
            Err(panic) => shared.supervisor.halt_on_panic(*id, &*panic),
        }
    }

    /// Sends the answers to `handled` inputs, which then leave the count of those in flight.
    #[inline]
    fn send(&mut self, batch: TxBatch, handled: i64) {
        let Shared { inboxes, in_flight, .. } = &*self.shared;
        if let Some(commands) = self.node.take_commands() {
            in_flight.add(1);
            self.outbox.send(Outgoing::ToMedium(MediumInput::Commands(self.id, commands)), inboxes);
        }
        if batch.envelopes.is_empty() {
            return in_flight.add(-handled);
        }
        let neighbours = self.shared.platform.mesh().neighbours(self.id).iter().copied();
        let recipients: SmallVec<[SensorId; 8]> = neighbours.filter(|&to| batch.has_frame_for(to)).collect();
        for &to in &recipients {
            prefetch(inboxes.of(to));
        }
        let input = SensorInput::Deliver(Arc::new(Delivery::Frames(batch)));
        // Counted before they are sent, so that the count cannot touch zero early.
        in_flight.add(recipients.len() as i64 - handled);
        let copies = std::iter::repeat_n(input, recipients.len());
        for (input, to) in copies.zip(recipients) {
            self.outbox.send(Outgoing::ToSensor(to, input), inboxes);
        }
    }
}

#[inline]
fn deliver(
    input: &SensorInput,
    id: SensorId,
    node: &mut Sensor<impl Protocol>,
    shared: &Shared,
    stats: &mut WorkerStats,
    out: &mut TxBatch,
) {
    let activation = shared.platform.activate(id, stats, out);
    let SensorInput::Deliver(delivery) = input else { return node.wake(activation) };
    match &**delivery {
        Delivery::Frames(batch) => {
            let own = batch.envelopes.iter().filter(|envelope| envelope.is_for(id));
            node.receive(batch, own, activation);
        }
        Delivery::MacReport(report) => node.receive_report(report, activation),
        // The asker waits, and has left room for the answer.
        Delivery::Inspect(reply) => _ = reply.try_send(node.inspect(activation.neighbours)),
    }
}

impl<P: Protocol> Drop for SensorTask<P> {
    fn drop(&mut self) {
        self.shared.loads.set(self.id, self.node.load());
    }
}
