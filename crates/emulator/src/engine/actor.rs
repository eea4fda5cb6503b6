//! One sensor as a tokio task.
//!
//! Each link delivers in order. A sensor never waits for room without draining its own inbox, so no
//! capacity can deadlock. What it cannot send yet queues in its outbox, which the tick's message
//! budget bounds.

use super::actors::Switchboard;
use crate::sensor::{Burst, Node};
use bettinet_protocol::Protocol;
use bettinet_topology::SensorId;
use smallvec::SmallVec;
use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};
use tokio::sync::mpsc::{Receiver, error::TrySendError};

/// A burst of frames from a neighbour, or `None` from the broadcaster. One pointer wide, since a
/// channel's memory is 32 of them at the least.
pub type Item = Option<Arc<Burst>>;

/// The most items taken in one activation. Their answers go out as one burst.
const BATCH: usize = 64;

pub struct Actor<P: Protocol> {
    node: Node<P>,
    inbox: Receiver<Item>,
    outbox: VecDeque<(SensorId, Item)>,
    board: Arc<Switchboard<P>>,
}

impl<P: Protocol> Actor<P> {
    pub fn spawn(id: SensorId, inbox: Receiver<Item>, board: &Arc<Switchboard<P>>) {
        let node = Node::new(id, &board.bench);
        let mut actor = Self { node, inbox, outbox: VecDeque::new(), board: Arc::clone(board) };
        // An async block and not an async fn, whose future would hold its argument twice.
        tokio::spawn(async move {
            while let Some(item) = actor.inbox.recv().await {
                actor.activate(item);
                if !actor.outbox.is_empty() {
                    Box::pin(actor.empty_outbox()).await;
                }
            }
        });
    }

    async fn empty_outbox(&mut self) {
        let board = Arc::clone(&self.board);
        while let Some((to, _)) = self.outbox.front() {
            let mut room = std::pin::pin!(board.inboxes[*to as usize].reserve());
            let permit = loop {
                tokio::select! {
                    biased;
                    permit = &mut room => break permit,
                    Some(item) = self.inbox.recv() => self.activate(item),
                }
            };
            if let (Ok(permit), Some((_, item))) = (permit, self.outbox.pop_front()) {
                permit.send(item);
            }
        }
        self.outbox = VecDeque::new();
    }

    fn activate(&mut self, first: Item) {
        let (board, id) = (&*self.board, self.node.id());
        let world = &*board.bench.world;
        if world.is_halted() {
            return;
        }
        let (mut out, mut taken) = (Burst::new(id), 0);
        let items = std::iter::once(first).chain(std::iter::from_fn(|| self.inbox.try_recv().ok()));
        let worked = board.at_desk(id, |desk| {
            catch_unwind(AssertUnwindSafe(|| {
                for item in items.take(BATCH) {
                    taken += 1;
                    let Some(burst) = item else {
                        self.node.activate(None, &board.bench, desk, &mut out);
                        continue;
                    };
                    for envelope in burst.envelopes.iter().filter(|envelope| envelope.is_for(id)) {
                        self.node.activate(Some((&burst, envelope)), &board.bench, desk, &mut out);
                    }
                }
                if self.node.publish(world, desk) {
                    board.post_status(id, self.node.status());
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
