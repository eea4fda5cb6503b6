//! Follows a topic at QoS 1, by way of a session on a thread of its own.

use crate::broker::{self, Broker};
use crate::connection::LONGEST_PING_INTERVAL;
use crate::error::Error;
use crate::inbox::{Event, Inbox, Queued};
use crate::session::Session;
use crate::spool::Spool;
use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc,
    },
    thread::JoinHandle,
    time::Duration,
};
use tokio_util::sync::CancellationToken;

/// How a topic is followed.
pub struct Subscription {
    /// Only then is a session taken up that the broker holds for the client id.
    pub resumes: bool,
    /// An [`Event::Alive`] comes this often.
    pub heartbeat: Duration,
    pub longest_payload: usize,
    /// That of the message before the first.
    pub last_serial: u64,
    pub spool: Option<Spool>,
}

/// What a broker has granted.
#[derive(Clone, Copy)]
pub struct Grant {
    /// Without QoS 1 it keeps nothing while the connection is down.
    pub has_qos_1: bool,
    /// It still had the session that was asked for.
    pub is_resumed: bool,
}

/// A subscription. Dropping it ends its session on the broker, unless it had resumed that.
pub struct Subscriber {
    pub grant: Grant,
    events: mpsc::Receiver<Queued>,
    stop: CancellationToken,
    keeps_session: Arc<AtomicBool>,
    saved: Arc<AtomicU64>,
    thread: Option<JoinHandle<()>>,
}

impl Subscriber {
    /// Returns once the broker has granted the subscription.
    pub fn start(broker: &Broker, mut subscription: Subscription) -> Result<Self, Error> {
        subscription.heartbeat = subscription.heartbeat.min(LONGEST_PING_INTERVAL);
        let saved = subscription.spool.as_ref().map(|spool| Arc::clone(&spool.saved)).unwrap_or_default();
        let keeps_session = Arc::new(AtomicBool::new(subscription.resumes));
        let (inbox, events) = Inbox::new();
        let (started, start) = mpsc::channel();
        let session = Session::new(broker.clone(), subscription, inbox, started);
        let stop = CancellationToken::new();
        let stopped = stop.clone();
        let is_kept = Arc::clone(&keeps_session);
        let thread = broker::spawn(move || session.run(stopped, is_kept))?;
        let grant = start.recv().map_err(|_| Error("the MQTT client failed".into()))??;
        Ok(Self { grant, events, stop, keeps_session, saved, thread: Some(thread) })
    }

    /// `None` if nothing happens in that time.
    pub fn receive(&self, wait: Duration) -> Result<Option<Event>, Error> {
        match self.events.recv_timeout(wait) {
            Ok((event, _room)) => Ok(Some(event)),
            Err(mpsc::RecvTimeoutError::Timeout) => Ok(None),
            Err(mpsc::RecvTimeoutError::Disconnected) => Err(Error("the MQTT client failed".into())),
        }
    }

    /// The spool need no longer keep the messages up to this serial number.
    pub fn release(&self, serial: u64) {
        self.saved.store(serial, Ordering::SeqCst);
    }

    /// Disconnects, and gives the events that were still queued. The broker will not send those again.
    pub fn leave(&mut self, keeps_session: bool) -> Vec<Event> {
        self.keeps_session.store(keeps_session, Ordering::SeqCst);
        self.disconnect();
        self.events.try_iter().map(|(event, _room)| event).collect()
    }

    fn disconnect(&mut self) {
        self.stop.cancel();
        _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Drop for Subscriber {
    fn drop(&mut self) {
        self.disconnect();
    }
}
