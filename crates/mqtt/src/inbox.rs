//! What a subscriber hears, in a queue that is bounded in bytes.

use rumqttc::{Publish, QoS};
use std::{
    sync::{Arc, mpsc},
    time::{Instant, SystemTime},
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// Brokers drop what a client is slow to take, so a burst is better kept here.
const BYTES: usize = 32 << 20;
/// What an event takes beside its topic and payload.
const EVENT_BYTES: usize = 192;

#[derive(Debug)]
pub struct Message {
    /// It counts the messages of a subscription, from 1.
    pub serial: u64,
    pub topic: String,
    /// `None` if it is over the limit.
    pub payload: Option<Vec<u8>>,
    pub arrival: SystemTime,
    /// The broker had stored it before the subscription began.
    pub is_retained: bool,
    /// It has been queued before, but the broker never got the acknowledgement.
    pub is_redelivered: bool,
    /// The broker says that it has tried to send it before.
    pub(crate) is_duplicate: bool,
    /// `None` at QoS 0.
    pub(crate) packet_id: Option<u16>,
}

impl Message {
    pub(crate) fn new(publish: &Publish, serial: u64, arrival: SystemTime, longest_payload: usize) -> Self {
        Self {
            serial,
            topic: String::from_utf8_lossy(&publish.topic).into(),
            payload: (publish.payload.len() <= longest_payload).then(|| publish.payload.to_vec()),
            arrival,
            is_retained: publish.retain,
            is_redelivered: false,
            is_duplicate: publish.dup,
            packet_id: (publish.qos != QoS::AtMostOnce).then_some(publish.pkid),
        }
    }

    #[cfg(test)]
    pub(crate) fn with_id(packet_id: Option<u16>) -> Self {
        Self { packet_id, ..Self::new(&Publish::new("", QoS::AtMostOnce, []), 1, SystemTime::now(), 0) }
    }
}

#[derive(Debug)]
pub enum Event {
    Message(Message),
    /// The broker answered a ping from this moment, so all that it had sent by then came before this event.
    Alive(Instant),
    /// The connection is down, for this cause. It comes again only if the cause changes.
    Down(String),
    /// The connection is back. `is_resumed` says that the broker kept the session.
    Up {
        is_resumed: bool,
    },
}

/// An event, and the room that it takes until it is dropped.
pub(crate) type Queued = (Event, OwnedSemaphorePermit);

pub(crate) struct Inbox {
    events: mpsc::Sender<Queued>,
    room: Arc<Semaphore>,
}

impl Inbox {
    pub fn new() -> (Self, mpsc::Receiver<Queued>) {
        let (events, receiver) = mpsc::channel();
        (Self { events, room: Arc::new(Semaphore::new(BYTES)) }, receiver)
    }

    /// Waits for room.
    pub async fn push(&self, event: Event) {
        let content = match &event {
            Event::Message(message) => message.topic.len() + message.payload.as_ref().map_or(0, Vec::len),
            _ => 0,
        };
        let bytes = BYTES.min(EVENT_BYTES + content) as u32;
        if let Ok(room) = Arc::clone(&self.room).acquire_many_owned(bytes).await {
            _ = self.events.send((event, room));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    fn megabyte() -> Event {
        Event::Message(Message { payload: Some(vec![0; (1 << 20) - EVENT_BYTES]), ..Message::with_id(None) })
    }

    #[tokio::test]
    async fn a_full_inbox_takes_nothing_until_an_event_leaves() {
        let (inbox, receiver) = Inbox::new();
        let fits = || async { tokio::time::timeout(Duration::ZERO, inbox.push(megabyte())).await.is_ok() };
        for _ in 0..32 {
            assert!(fits().await);
        }
        assert!(!fits().await);
        drop(receiver.recv().unwrap());
        assert!(fits().await);
    }
}
