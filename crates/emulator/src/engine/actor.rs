//! One sensor as a tokio task.
//!
//! Each link delivers in order. A sensor never waits for room without draining its own inbox, so no
//! capacity can deadlock. What it cannot send yet queues in its outbox, which the tick's message
//! budget bounds.

use super::actors::Switchboard;
use crate::sensor::{Burst, Node, Notice};
use bettinet_protocol::Protocol;
use bettinet_topology::SensorId;
use smallvec::SmallVec;
use std::{
    cell::RefCell,
    collections::VecDeque,
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    task::{Context, Poll, ready},
};
use tokio::sync::mpsc::{Receiver, error::TrySendError};

/// A burst of frames from a neighbour, or `None` from the broadcaster. One pointer wide, since a
/// channel's memory is 32 of them at the least.
pub type Item = Option<Arc<Burst>>;

/// The most items taken in one activation. Their answers go out as one burst.
const MOST_PER_BATCH: usize = 64;

thread_local! {
    /// One buffer for each worker, since one for each sensor would cost more than its inbox.
    static BATCH: RefCell<Vec<Item>> = const { RefCell::new(Vec::new()) };
}

pub struct Actor<P: Protocol> {
    node: Node<P>,
    notice: Notice,
    inbox: Receiver<Item>,
    outbox: VecDeque<(SensorId, Item)>,
    board: Arc<Switchboard<P>>,
}

impl<P: Protocol> Actor<P> {
    pub fn spawn(id: SensorId, inbox: Receiver<Item>, board: &Arc<Switchboard<P>>) {
        let node = Node::new(id, &board.bench);
        let mut actor = Self {
            node,
            notice: Notice::default(),
            inbox,
            outbox: VecDeque::new(),
            board: Arc::clone(board),
        };
        // An async block and not an async fn, whose future would hold its argument twice.
        tokio::spawn(async move {
            loop {
                poll_fn(|waker| actor.work_until_blocked(waker)).await;
                Box::pin(actor.empty_outbox()).await;
            }
        });
    }

    /// Ready once a neighbour's inbox is full.
    fn work_until_blocked(&mut self, waker: &mut Context) -> Poll<()> {
        while self.outbox.is_empty() {
            ready!(self.take_batch(waker));
        }
        Poll::Ready(())
    }

    /// Handles what waits in the inbox. Taking items together frees their room in one step.
    fn take_batch(&mut self, waker: &mut Context) -> Poll<()> {
        BATCH.with_borrow_mut(|batch| {
            // The switchboard holds a sender for as long as this task lives, so the inbox never closes.
            ready!(self.inbox.poll_recv_many(waker, batch, MOST_PER_BATCH));
            self.activate(batch);
            batch.clear();
            Poll::Ready(())
        })
    }

    async fn empty_outbox(&mut self) {
        let board = Arc::clone(&self.board);
        while let Some((to, _)) = self.outbox.front() {
            let mut room = std::pin::pin!(board.inboxes[*to as usize].reserve());
            let permit = loop {
                tokio::select! {
                    biased;
                    permit = &mut room => break permit,
                    () = poll_fn(|waker| self.take_batch(waker)) => {}
                }
            };
            if let (Ok(permit), Some((_, item))) = (permit, self.outbox.pop_front()) {
                permit.send(item);
            }
        }
        self.outbox = VecDeque::new();
    }

    fn activate(&mut self, items: &[Item]) {
        let (board, id) = (&*self.board, self.node.id());
        let world = &*board.bench.world;
        if world.is_halted() {
            return;
        }
        let (mut out, taken) = (Burst::new(id), items.len() as i64);
        let worked = board.at_desk(id, |desk| {
            catch_unwind(AssertUnwindSafe(|| {
                for item in items {
                    match item {
                        Some(burst) => self.node.take_burst(burst, &board.bench, desk, &mut out),
                        None => self.node.activate(None, &board.bench, desk, &mut out),
                    }
                }
                desk.pay(world);
                if self.node.publish(&mut self.notice, world, desk) {
                    board.post_status(id, self.notice.status);
                }
            }))
        });
        if let Err(panic) = worked {
            return world.halt_on_panic(id, &*panic);
        }
        if out.envelopes.is_empty() {
            return board.in_flight.add(-taken);
        }
        let neighbours = world.network.mesh.neighbours(id).iter().copied();
        let recipients: SmallVec<[SensorId; 8]> = neighbours.filter(|&to| out.has_frame_for(to)).collect();
        // Counted before they are sent, so that the count cannot touch zero early.
        board.in_flight.add(recipients.len() as i64 - taken);
        for (burst, to) in std::iter::repeat_n(Arc::new(out), recipients.len()).zip(recipients) {
            if !self.outbox.is_empty() {
                self.outbox.push_back((to, Some(burst)));
            } else if let Err(TrySendError::Full(item)) = board.inboxes[to as usize].try_send(Some(burst)) {
                self.outbox.push_back((to, item));
            }
        }
    }
}

impl<P: Protocol> Drop for Actor<P> {
    fn drop(&mut self) {
        self.board.post_load(self.node.id(), self.node.load());
    }
}
