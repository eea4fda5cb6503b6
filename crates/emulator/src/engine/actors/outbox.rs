//! What a sensor could not send yet, because an inbox is full.
//!
//! A closed inbox is ignored throughout, since tasks end only as the runtime shuts down.

use super::inboxes::{Inboxes, MediumInput, SensorInput};
use bettinet_topology::SensorId;
use std::collections::VecDeque;
use tokio::sync::mpsc::{Sender, error::TrySendError};

/// Nothing passes what waits here, so each link keeps its order.
#[derive(Default)]
pub struct Outbox(VecDeque<Outgoing>);

pub enum Outgoing {
    ToSensor(SensorId, SensorInput),
    ToMedium(MediumInput),
}

impl Outbox {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn send(&mut self, outgoing: Outgoing, inboxes: &Inboxes) {
        let unsent = match outgoing {
            _ if !self.is_empty() => Some(outgoing),
            Outgoing::ToSensor(to, input) => {
                try_send(inboxes.of(to), input).map(|input| Outgoing::ToSensor(to, input))
            }
            Outgoing::ToMedium(input) => try_send(&inboxes.medium, input).map(Outgoing::ToMedium),
        };
        if let Some(outgoing) = unsent {
            self.0.push_back(outgoing);
        }
    }

    /// Sends everything, as room comes free. Cancelling it loses nothing, since it takes an item only with a permit.
    pub async fn flush(&mut self, inboxes: &Inboxes) {
        while let Some(first) = self.0.front() {
            if let Outgoing::ToSensor(to, _) = *first {
                let permit = inboxes.of(to).reserve().await;
                if let (Ok(permit), Some(Outgoing::ToSensor(_, input))) = (permit, self.0.pop_front()) {
                    permit.send(input);
                }
            } else {
                let permit = inboxes.medium.reserve().await;
                if let (Ok(permit), Some(Outgoing::ToMedium(input))) = (permit, self.0.pop_front()) {
                    permit.send(input);
                }
            }
        }
    }
}

/// Gives the input back if the inbox is full.
#[inline]
fn try_send<T>(inbox: &Sender<T>, input: T) -> Option<T> {
    match inbox.try_send(input) {
        Err(TrySendError::Full(input)) => Some(input),
        Ok(()) | Err(TrySendError::Closed(_)) => None,
    }
}
