//! Publishes to one topic at QoS 1, in order.

use crate::backoff::Backoff;
use crate::broker::{self, Broker};
use crate::connection::{ANSWER_TIMEOUT, Connection, Fault, LONGEST_PING_INTERVAL};
use crate::error::Error;
use rumqttc::{Packet, Publish, QoS};
use std::{
    sync::mpsc::{self as sync, Receiver},
    time::{Duration, Instant},
};
use tokio::sync::mpsc::{self, error::TrySendError};
use tokio::time::{sleep, timeout};

const QUEUE: usize = 256;
/// A broker hangs up on a message that it will not take, so after this many tries one is given up.
const TRIES: u32 = 5;

pub struct Publisher {
    queue: mpsc::Sender<Vec<u8>>,
    /// One for each message that the broker has acknowledged.
    acks: Receiver<()>,
    unacknowledged: u64,
}

impl Publisher {
    /// Refuses a topic that cannot be published to, or that is all that the subscription follows.
    pub fn check_topic(broker: &Broker, topic: &str) -> Result<(), Error> {
        if topic.is_empty() || topic.contains('\0') || topic.contains("://") || !rumqttc::valid_topic(topic) {
            return Err(Error(
                "`--publish` needs one topic, with no URL, `+` or `#`, such as bettinet/ticks".into(),
            ));
        }
        if topic == broker.address.filter {
            return Err(Error("`--publish` names the topic that the readings come on; give another".into()));
        }
        Ok(())
    }

    /// Returns once it is connected.
    pub fn start(broker: &Broker, topic: &str) -> Result<Self, Error> {
        let (queue, messages) = mpsc::channel(QUEUE);
        let (acknowledged, acks) = sync::channel();
        let (started, start) = sync::channel();
        let sender =
            Sender { broker: broker.clone(), topic: topic.into(), messages, acknowledged, held: None };
        broker::spawn(|| async move {
            match sender.connect().await {
                Ok(connection) => {
                    _ = started.send(Ok(()));
                    sender.run(connection).await;
                }
                Err(error) => _ = started.send(Err(sender.broker.unreachable(&error))),
            }
        })?;
        start.recv().map_err(|_| Error("the MQTT client failed".into()))??;
        Ok(Self { queue, acks, unacknowledged: 0 })
    }

    /// Gives the message back if the queue is full.
    pub fn try_publish(&mut self, message: Vec<u8>) -> Result<(), Vec<u8>> {
        self.unacknowledged -= self.acks.try_iter().count() as u64;
        if let Err(TrySendError::Full(message)) = self.queue.try_send(message) {
            return Err(message);
        }
        self.unacknowledged += 1;
        Ok(())
    }

    /// Sends what is queued, unless that stalls for `timeout`. Returns how many messages were never acknowledged.
    pub fn finish(mut self, timeout: Duration) -> u64 {
        drop(self.queue);
        while self.acks.recv_timeout(timeout).is_ok() {
            self.unacknowledged -= 1;
        }
        self.unacknowledged
    }
}

struct Sender {
    broker: Broker,
    topic: String,
    messages: mpsc::Receiver<Vec<u8>>,
    acknowledged: sync::Sender<()>,
    /// The one message that is under way, and how often it has been sent.
    held: Option<(Vec<u8>, u32)>,
}

impl Sender {
    async fn connect(&self) -> Result<Connection, Fault> {
        let (connection, _) = self.broker.connect(&format!("{}out", self.broker.client_id), false).await?;
        Ok(connection)
    }

    async fn run(mut self, first: Connection) {
        let mut backoff = Backoff::new();
        let mut connection = Some(first);
        loop {
            let began = Instant::now();
            if let Some(connection) = connection
                && self.serve(connection).await.is_ok()
            {
                return;
            }
            self.held.take_if(|(_, tries)| *tries >= TRIES);
            if self.held.is_none() && self.messages.is_closed() && self.messages.is_empty() {
                return;
            }
            sleep(backoff.pause_after(began.elapsed())).await;
            connection = self.connect().await.ok();
        }
    }

    /// Succeeds once the queue is closed and empty.
    async fn serve(&mut self, mut connection: Connection) -> Result<(), Fault> {
        let mut packet_id = 0;
        loop {
            let Some((message, tries)) = &mut self.held else {
                tokio::select! {
                    packet = connection.receive() => drop(packet?),
                    () = sleep(LONGEST_PING_INTERVAL) => connection.send([Packet::PingReq]).await?,
                    message = self.messages.recv() => match message {
                        Some(message) => self.held = Some((message, 0)),
                        None => return connection.send([Packet::Disconnect]).await,
                    },
                }
                continue;
            };
            *tries += 1;
            packet_id = packet_id % u16::MAX + 1;
            let mut publish = Publish::new(&self.topic, QoS::AtLeastOnce, message.clone());
            publish.pkid = packet_id;
            connection.send([Packet::Publish(publish)]).await?;
            while !matches!(timeout(ANSWER_TIMEOUT, connection.receive()).await??, Packet::PubAck(_)) {}
            self.held = None;
            _ = self.acknowledged.send(());
        }
    }
}
