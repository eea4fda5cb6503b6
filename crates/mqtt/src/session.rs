//! A subscriber's session on the broker, which outlasts its connections.

use crate::backoff::Backoff;
use crate::broker::Broker;
use crate::connection::{ANSWER_TIMEOUT, Connection, Fault, LONGEST_PING_INTERVAL};
use crate::error::Error;
use crate::inbox::{Event, Inbox, Message};
use crate::losses::IN_FLIGHT;
use crate::spool::Spool;
use crate::subscriber::{Grant, Subscription};
use rumqttc::{Packet, PubAck, Publish, QoS, SubAck, Subscribe, SubscribeReasonCode};
use std::{
    collections::VecDeque,
    convert::Infallible,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
    time::{Duration, Instant, SystemTime},
};
use tokio::time::{sleep, timeout, timeout_at};
use tokio_util::sync::CancellationToken;

/// How long a broker that is started together with the run may take to listen.
const START_WAIT: Duration = Duration::from_secs(3);
const DISCONNECT_TIMEOUT: Duration = Duration::from_secs(1);

pub(crate) struct Session {
    broker: Broker,
    inbox: Inbox,
    subscription: Subscription,
    /// Until the first subscription is granted or fails.
    started: Option<mpsc::Sender<Result<Grant, Error>>>,
    has_subscribed: bool,
    down_because: Option<String>,
    ping_timeout: Duration,
    /// When each unanswered ping was sent.
    pings: VecDeque<Instant>,
    /// A hash of each of the latest messages, with its packet id.
    queued: VecDeque<u64>,
}

impl Session {
    pub fn new(
        broker: Broker,
        subscription: Subscription,
        inbox: Inbox,
        started: mpsc::Sender<Result<Grant, Error>>,
    ) -> Self {
        Self {
            broker,
            inbox,
            subscription,
            started: Some(started),
            has_subscribed: false,
            down_because: None,
            ping_timeout: ANSWER_TIMEOUT,
            pings: VecDeque::new(),
            queued: VecDeque::new(),
        }
    }

    /// Until `stop` is cancelled. The broker then forgets the session, unless it `is_kept`.
    pub async fn run(mut self, stop: CancellationToken, is_kept: Arc<AtomicBool>) {
        stop.run_until_cancelled(self.follow()).await;
        if self.has_subscribed && !is_kept.load(Ordering::SeqCst) {
            _ = timeout(DISCONNECT_TIMEOUT, self.end()).await;
        }
    }

    /// Returns only if the first subscription fails.
    async fn follow(&mut self) {
        let began = Instant::now();
        let mut backoff = Backoff::new();
        loop {
            let tried = Instant::now();
            let (fault, uptime) = match self.connect().await {
                Ok((mut connection, is_resumed)) => {
                    let Err(fault) = self.listen(&mut connection, is_resumed).await;
                    self.drain(connection).await;
                    (fault, tried.elapsed())
                }
                Err(fault) => (fault, Duration::ZERO),
            };
            match &self.started {
                None => self.report_down(&fault).await,
                Some(_) if is_not_listening(&fault) && began.elapsed() < START_WAIT => {}
                Some(started) => {
                    _ = started.send(Err(self.broker.unreachable(&fault)));
                    return;
                }
            }
            sleep(backoff.pause_after(uptime)).await;
        }
    }

    /// A session that is there at the start has another run's subscriptions and messages, so it is ended first.
    async fn connect(&self) -> Result<(Connection, bool), Fault> {
        if self.started.is_some() && !self.subscription.resumes {
            self.end().await?;
        }
        self.broker.connect(&self.broker.client_id, true).await
    }

    fn report_start(&mut self, grant: Grant) {
        self.has_subscribed = true;
        if let Some(started) = self.started.take() {
            _ = started.send(Ok(grant));
        }
    }

    async fn report_down(&mut self, fault: &Fault) {
        let cause = fault.to_string();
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

    /// Takes what had come before a write failed. At QoS 0 it would not come again.
    async fn drain(&mut self, mut connection: Connection) {
        while let Some(Ok(packet)) = connection.try_receive() {
            if let Packet::Publish(publish) = packet {
                let message = self.message_of(publish);
                self.inbox.push(Event::Message(message)).await;
            }
        }
    }

    async fn listen(&mut self, connection: &mut Connection, is_resumed: bool) -> Result<Infallible, Fault> {
        self.pings.clear();
        if is_resumed {
            // What the broker has stored may come before its answer to the subscription, and fill the inbox.
            if self.subscription.resumes {
                self.report_start(Grant { has_qos_1: true, is_resumed });
            }
            self.report_up(true).await;
        }
        // Even in a session that was kept, since another client with this id may have replaced it.
        let mut request = Subscribe::new(&self.broker.address.filter, QoS::AtLeastOnce);
        request.pkid = 1;
        connection.send([Packet::Subscribe(request)]).await?;
        let mut acks = Vec::new();
        let mut last_heard = Instant::now();
        let mut next_ping = last_heard + self.subscription.heartbeat;
        loop {
            if Instant::now() >= next_ping {
                self.check_pings(last_heard)?;
                self.pings.push_back(Instant::now());
                connection.send([Packet::PingReq]).await?;
                next_ping = Instant::now() + self.subscription.heartbeat;
            }
            let packet = match connection.try_receive() {
                Some(packet) => packet,
                None => {
                    // A full disk also fails the record, which ends the run.
                    _ = self.subscription.spool.as_mut().map(Spool::flush);
                    // One write acknowledges all that came together.
                    connection.send(acks.drain(..)).await?;
                    let Ok(packet) = timeout_at(next_ping.into(), connection.receive()).await else {
                        continue;
                    };
                    packet
                }
            };
            match packet? {
                Packet::Publish(publish) => {
                    let message = self.message_of(publish);
                    let ack = message.packet_id.map(PubAck::new);
                    // Brokers may send messages before they grant the subscription.
                    self.report_up(is_resumed).await;
                    self.queue(Event::Message(message), connection).await;
                    acks.extend(ack.map(Packet::PubAck));
                }
                Packet::PingResp => {
                    self.ping_timeout = ANSWER_TIMEOUT;
                    if let Some(sent) = self.pings.pop_front() {
                        self.queue(Event::Alive(sent), connection).await;
                    }
                }
                Packet::SubAck(answer) => self.note_subscription(&answer).await?,
                _ => {}
            }
            last_heard = Instant::now();
        }
    }

    fn check_pings(&mut self, last_heard: Instant) -> Result<(), Fault> {
        if self.pings.front().is_none_or(|&sent| sent.max(last_heard).elapsed() < self.ping_timeout) {
            return Ok(());
        }
        // The answer may be stuck behind a huge message, which must get through in the end.
        self.ping_timeout = self.ping_timeout.saturating_mul(2);
        Err(Fault::NoAnswer)
    }

    async fn note_subscription(&mut self, answer: &SubAck) -> Result<(), Fault> {
        let Some(&SubscribeReasonCode::Success(granted)) = answer.return_codes.first() else {
            return Err(Fault::TopicRefused);
        };
        self.report_start(Grant { has_qos_1: granted != QoS::AtMostOnce, is_resumed: false });
        self.report_up(false).await;
        Ok(())
    }

    /// While the inbox is full nothing is read or acknowledged, and pings keep the connection open.
    async fn queue(&mut self, event: Event, connection: &mut Connection) {
        let mut pushed = std::pin::pin!(self.inbox.push(event));
        while timeout(LONGEST_PING_INTERVAL, &mut pushed).await.is_err() {
            // A failure shows again at the next read.
            if connection.send([Packet::PingReq]).await.is_ok() {
                self.pings.push_back(Instant::now());
            }
        }
    }

    fn message_of(&mut self, mut publish: Publish) -> Message {
        let mut hasher = DefaultHasher::new();
        (publish.pkid, &publish.topic, &publish.payload).hash(&mut hasher);
        let hash = hasher.finish();
        let is_redelivered = publish.dup && self.queued.contains(&hash);
        if self.queued.len() == usize::from(IN_FLIGHT) {
            self.queued.pop_front();
        }
        self.queued.push_back(hash);
        let Subscription { longest_payload, last_serial, spool, .. } = &mut self.subscription;
        *last_serial += 1;
        // One byte more shows that it is too long.
        publish.payload.truncate(*longest_payload + 1);
        let message = Message::new(&publish, *last_serial, SystemTime::now(), *longest_payload);
        if let Some(spool) = spool {
            spool.add(&publish, message.serial, message.arrival);
        }
        Message { is_redelivered, ..message }
    }

    /// A clean connection makes the broker forget the session, for which it would else store messages for ever.
    async fn end(&self) -> Result<(), Fault> {
        let (mut connection, _) = self.broker.connect(&self.broker.client_id, false).await?;
        connection.send([Packet::Disconnect]).await
    }
}

fn is_not_listening(fault: &Fault) -> bool {
    matches!(fault, Fault::Io(error) if error.kind() == io::ErrorKind::ConnectionRefused)
}
