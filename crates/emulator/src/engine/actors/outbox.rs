//! What a sensor could not send yet, because a neighbour's inbox is full.

use super::{
    channel::Admission,
    inboxes::{Inboxes, Item},
};
use bettinet_topology::SensorId;
use std::{collections::VecDeque, pin::Pin, task::Context};

/// Empty, and one pointer wide, while no inbox is full.
#[derive(Default)]
pub struct Outbox(Option<Box<Backlog>>);

struct Backlog {
    /// Of the item that found an inbox full.
    admission: Admission,
    later: VecDeque<(SensorId, Item)>,
}

impl Outbox {
    /// Nothing passes what waits here, so each link keeps its order.
    #[inline]
    pub fn send(&mut self, to: SensorId, item: Item, inboxes: &Inboxes) {
        if let Some(backlog) = &mut self.0 {
            backlog.later.push_back((to, item));
        } else if let Some(admission) = inboxes.of(to).send(item) {
            self.0 = Some(Box::new(Backlog { admission, later: VecDeque::new() }));
        }
    }

    /// Sends as much as there is room for, and has the task woken when there is more.
    #[inline]
    pub fn flush(&mut self, inboxes: &Inboxes, task: &mut Context) {
        if self.0.as_mut().is_some_and(|backlog| backlog.send_all(inboxes, task)) {
            self.0 = None;
        }
    }
}

impl Backlog {
    /// Returns whether nothing is left.
    #[cold]
    fn send_all(&mut self, inboxes: &Inboxes, task: &mut Context) -> bool {
        while Pin::new(&mut self.admission).poll(task).is_ready() {
            self.admission = loop {
                let Some((to, item)) = self.later.pop_front() else { return true };
                if let Some(admission) = inboxes.of(to).send(item) {
                    break admission;
                }
            };
        }
        false
    }
}
