//! Follows a topic at QoS 1, in a session that outlasts its connections.

use crate::backoff::Backoff;
use crate::broker::{self, Broker, Connection};
use crate::error::Error;
use crate::inbox::{Event, Inbox, Message, Queued};
use rumqttc::{ConnectionError, Packet, PubAck, Publish, QoS, SubAck, Subscribe, SubscribeReasonCode};
use std::{
    collections::VecDeque,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    sync::mpsc,
    thread::JoinHandle,
    time::{Duration, Instant, SystemTime},
};
use tokio::time::{sleep, timeout, timeout_at};
use tokio_util::sync::CancellationToken;

/// How long a broker that is started together with the run may take to listen.
const START_WAIT: Duration = Duration::from_secs(3);
/// How long a broker may leave pings unanswered.
const PING_TIMEOUT: Duration = Duration::from_secs(20);
const LONGEST_HEARTBEAT: Duration = Duration::from_secs(10);
const DISCONNECT_TIMEOUT: Duration = Duration::from_secs(1);
/// More messages than a broker has under way at once.
const REMEMBERED: usize = 4096;

/// A subscription. Dropping it ends its session on the broker.
pub struct Subscriber {
    /// Whether the broker granted QoS 1. If not, it keeps nothing while the connection is down.
    pub is_reliable: bool,
    events: mpsc::Receiver<Queued>,
    stop: CancellationToken,
    thread: Option<JoinHandle<()>>,
}

impl Subscriber {
    /// Returns once the broker has granted the subscription. An [`Event::Alive`] comes each `heartbeat`.
    pub fn start(broker: &Broker, heartbeat: Duration, longest_payload: usize) -> Result<Self, Error> {
        let (inbox, events) = Inbox::new();
        let (started, start) = mpsc::channel();
        let mut session = Session {
            broker: broker.clone(),
            inbox,
            heartbeat: heartbeat.min(LONGEST_HEARTBEAT),
            longest_payload,
            started: Some(started),
            is_subscribed: false,
            down_because: None,
            ping_timeout: PING_TIMEOUT,
            pings: VecDeque::new(),
            queued: VecDeque::new(),
        };
        let stop = CancellationToken::new();
        let stopped = stop.clone();
        let thread = broker::spawn(|| async move {
            stopped.run_until_cancelled(session.follow()).await;
            if session.is_subscribed {
                _ = timeout(DISCONNECT_TIMEOUT, session.end()).await;
            }
        })?;
        let is_reliable = start.recv().map_err(|_| Error("the MQTT client failed".into()))??;
        Ok(Self { is_reliable, events, stop, thread: Some(thread) })
    }

    /// `None` if nothing happens in that time.
    pub fn receive(&self, wait: Duration) -> Result<Option<Event>, Error> {
        match self.events.recv_timeout(wait) {
            Ok((event, _room)) => Ok(Some(event)),
            Err(mpsc::RecvTimeoutError::Timeout) => Ok(None),
            Err(mpsc::RecvTimeoutError::Disconnected) => Err(Error("the MQTT client failed".into())),
        }
    }
}

impl Drop for Subscriber {
    fn drop(&mut self) {
        self.stop.cancel();
        _ = self.thread.take().map(JoinHandle::join);
    }
}

enum Fault {
    Connection(Box<ConnectionError>),
    SubscriptionRefused,
}

impl From<ConnectionError> for Fault {
    fn from(error: ConnectionError) -> Self {
        Self::Connection(Box::new(error))
    }
}

struct Session {
    broker: Broker,
    inbox: Inbox,
    heartbeat: Duration,
    longest_payload: usize,
    /// Until the first subscription is granted or fails.
    started: Option<mpsc::Sender<Result<bool, Error>>>,
    is_subscribed: bool,
    down_because: Option<String>,
    ping_timeout: Duration,
    /// When each unanswered ping was sent.
    pings: VecDeque<Instant>,
    /// A hash of each of the latest messages, with its packet id.
    queued: VecDeque<u64>,
}

impl Session {
    /// Returns only if the first subscription fails.
    async fn follow(&mut self) {
        let began = Instant::now();
        let mut backoff = Backoff::new();
        loop {
            let tried = Instant::now();
            let (fault, uptime) = match self.broker.connect(&self.broker.client_id, true).await {
                Ok(connection) => (self.serve(connection).await, tried.elapsed()),
                Err(error) => (error.into(), Duration::ZERO),
            };
            match &self.started {
                None => self.report_down(&fault).await,
                Some(_) if is_not_listening(&fault) && began.elapsed() < START_WAIT => {}
                Some(started) => {
                    _ = started.send(Err(self.start_error(&fault)));
                    return;
                }
            }
            sleep(backoff.pause_after(uptime)).await;
        }
    }

    fn start_error(&self, fault: &Fault) -> Error {
        let address = &self.broker.address;
        match fault {
            Fault::Connection(error) => self.broker.unreachable(error),
            Fault::SubscriptionRefused => Error(format!(
                "{address}: the broker refused the topic `{}`; check it, and this user's right to read it",
                address.filter
            )),
        }
    }

    async fn report_down(&mut self, fault: &Fault) {
        let cause = match fault {
            Fault::Connection(error) => broker::cause(error),
            Fault::SubscriptionRefused => "the broker refused the topic".into(),
        };
        if self.down_because.as_ref() != Some(&cause) {
            self.down_because = Some(cause.clone());
            self.inbox.push(Event::Down(cause)).await;
        }
    }

    async fn report_up(&mut self, is_resumed: bool) {
        if self.down_because.take().is_some() {
            self.inbox.push(Event::Up { is_resumed }).await;
        }
    }

    async fn serve(&mut self, mut connection: Connection) -> Fault {
        let Err(fault) = self.listen(&mut connection).await;
        // What was read together with the failure. At QoS 0 it would not come again.
        for event in std::mem::take(&mut connection.events.state.events) {
            if let rumqttc::Event::Incoming(Packet::Publish(publish)) = event {
                let message = self.message_of(publish);
                self.inbox.push(Event::Message(message)).await;
            }
        }
        fault
    }

    async fn listen(&mut self, connection: &mut Connection) -> Result<std::convert::Infallible, Fault> {
        // The heartbeats take the place of the client's own pings, which leaves `poll` safe to cancel.
        connection.events.mqtt_options.set_keep_alive(Duration::ZERO);
        self.pings.clear();
        self.is_subscribed &= connection.is_resumed;
        if self.is_subscribed {
            self.report_up(true).await;
        } else {
            let mut request = Subscribe::new(&self.broker.address.filter, QoS::AtLeastOnce);
            request.pkid = 1;
            connection.send([Packet::Subscribe(request)]).await?;
        }
        let mut acks = Vec::new();
        let mut last_heard = Instant::now();
        let mut next_ping = last_heard + self.heartbeat;
        loop {
            if Instant::now() >= next_ping {
                self.check_pings(last_heard)?;
                self.pings.push_back(Instant::now());
                connection.send([Packet::PingReq]).await?;
                next_ping = Instant::now() + self.heartbeat;
            }
            let Ok(event) = timeout_at(next_ping.into(), connection.events.poll()).await else { continue };
            match event? {
                rumqttc::Event::Incoming(Packet::Publish(publish)) => {
                    let ack = (publish.qos != QoS::AtMostOnce).then(|| PubAck::new(publish.pkid));
                    let message = self.message_of(publish);
                    self.queue(Event::Message(message), connection).await;
                    acks.extend(ack.map(Packet::PubAck));
                }
                rumqttc::Event::Incoming(Packet::PingResp) => {
                    self.ping_timeout = PING_TIMEOUT;
                    if let Some(sent) = self.pings.pop_front() {
                        self.queue(Event::Alive(sent), connection).await;
                    }
                }
                rumqttc::Event::Incoming(Packet::SubAck(answer)) => self.note_subscription(&answer).await?,
                _ => {}
            }
            last_heard = Instant::now();
            if connection.events.state.events.is_empty() && !acks.is_empty() {
                connection.send(acks.drain(..)).await?;
            }
        }
    }

    fn check_pings(&mut self, last_heard: Instant) -> Result<(), Fault> {
        if self.pings.front().is_none_or(|&sent| sent.max(last_heard).elapsed() < self.ping_timeout) {
            return Ok(());
        }
        // The answer may be stuck behind a huge message, which must get through in the end.
        self.ping_timeout = self.ping_timeout.saturating_mul(2);
        Err(ConnectionError::NetworkTimeout.into())
    }

    async fn note_subscription(&mut self, answer: &SubAck) -> Result<(), Fault> {
        let Some(&SubscribeReasonCode::Success(granted)) = answer.return_codes.first() else {
            return Err(Fault::SubscriptionRefused);
        };
        self.is_subscribed = true;
        if let Some(started) = self.started.take() {
            _ = started.send(Ok(granted != QoS::AtMostOnce));
        }
        self.report_up(false).await;
        Ok(())
    }

    /// While the inbox is full nothing is read or acknowledged, and pings keep the connection open.
    async fn queue(&mut self, event: Event, connection: &mut Connection) {
        let mut pushed = std::pin::pin!(self.inbox.push(event));
        while timeout(LONGEST_HEARTBEAT, &mut pushed).await.is_err() {
            // A failure shows again at the next read.
            if connection.send([Packet::PingReq]).await.is_ok() {
                self.pings.push_back(Instant::now());
            }
        }
    }

    fn message_of(&mut self, publish: Publish) -> Message {
        let mut hasher = DefaultHasher::new();
        (publish.pkid, &publish.topic, &publish.payload).hash(&mut hasher);
        let hash = hasher.finish();
        let is_redelivered = publish.dup && self.queued.contains(&hash);
        if self.queued.len() == REMEMBERED {
            self.queued.pop_front();
        }
        self.queued.push_back(hash);
        Message {
            payload: (publish.payload.len() <= self.longest_payload).then(|| publish.payload.to_vec()),
            topic: publish.topic,
            arrival: SystemTime::now(),
            is_retained: publish.retain,
            is_redelivered,
        }
    }

    /// A clean connection makes the broker forget the session, for which it would else store messages for ever.
    async fn end(&self) -> Result<(), ConnectionError> {
        self.broker.connect(&self.broker.client_id, false).await?.send([Packet::Disconnect]).await
    }
}

fn is_not_listening(fault: &Fault) -> bool {
    let Fault::Connection(error) = fault else { return false };
    matches!(&**error, ConnectionError::Io(error) if error.kind() == io::ErrorKind::ConnectionRefused)
}
