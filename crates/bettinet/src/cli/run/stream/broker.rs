//! A broker as a run's source of readings, and as the place that its ticks go to.

use crate::cli::Failure;
use bettinet_input::limits::MESSAGE_BYTES;
use bettinet_input::stream::{Message, ReadingStream, StreamOptions};
use bettinet_mqtt::{Access, Address, Broker, Event, Loss, Losses, Publisher, Subscriber};
use bettinet_record::StreamSummary;
use std::time::{Duration, Instant};

const PASSWORD_VARIABLE: &str = "BETTINET_MQTT_PASSWORD";
/// How long the last ticks may wait for a broker that does not answer.
const PUBLISH_TIMEOUT: Duration = Duration::from_secs(3);

pub struct BrokerLink {
    address: Address,
    subscriber: Subscriber,
    pub publisher: Option<Publisher>,
    /// The topic of `--publish`, which the subscription may match too.
    own_topic: Option<String>,
    /// Why the connection is down, while it is.
    outage: Option<String>,
    reconnections: u64,
    losses: Losses,
    /// Each is told once.
    told: Vec<Loss>,
}

/// The file's first line, or else the variable.
fn password(options: &StreamOptions) -> Result<Option<String>, Failure> {
    let Some(path) = &options.mqtt_password_file else {
        return Ok(std::env::var(PASSWORD_VARIABLE).ok().filter(|password| !password.is_empty()));
    };
    // The name is left out, since a password may have been typed in its place.
    let text = std::fs::read_to_string(path).map_err(|error| {
        Failure::Input(format!("the file of `--mqtt-password-file` cannot be read: {error}"))
    })?;
    Ok(Some(text.trim_start_matches('\u{feff}').lines().next().unwrap_or_default().into()))
}

impl BrokerLink {
    pub fn open(
        address: Address,
        options: &StreamOptions,
        readings: &mut ReadingStream,
        notes: &mut Vec<String>,
    ) -> Result<Self, Failure> {
        let access = Access {
            user: options.mqtt_user.clone(),
            password: password(options)?,
            ca: options.mqtt_ca.clone(),
            client_id: options.mqtt_client_id.clone(),
        };
        if access.password.is_some() && !address.is_tls && !address.is_loopback() {
            notes.push("the password crosses the network unencrypted; mqtts:// would hide it".into());
        }
        let broker = Broker::new(address.clone(), access)?;
        if let Some(topic) = &options.publish {
            Publisher::check_topic(&broker, topic)?;
        }
        let subscriber = Subscriber::start(&broker, readings.heartbeat(), MESSAGE_BYTES)?;
        let publisher = options.publish.as_ref().map(|topic| Publisher::start(&broker, topic)).transpose()?;
        readings.set_filter(address.topics());
        notes.push(format!("subscribed to `{}` at {address}", address.filter));
        if !subscriber.is_reliable {
            notes.push(
                "the broker grants only QoS 0, so it keeps nothing while the connection is down".into(),
            );
        }
        let own_topic = options.publish.clone();
        Ok(Self {
            address,
            subscriber,
            publisher,
            own_topic,
            outage: None,
            reconnections: 0,
            losses: Losses::default(),
            told: Vec::new(),
        })
    }

    /// Hands on what happens within `wait`. Returns what the user should hear of the connection.
    pub fn feed(&mut self, readings: &mut ReadingStream, wait: Duration) -> Result<Option<String>, Failure> {
        Ok(self.subscriber.receive(wait)?.and_then(|event| self.handle(event, readings)))
    }

    fn handle(&mut self, event: Event, readings: &mut ReadingStream) -> Option<String> {
        let address = &self.address;
        match event {
            Event::Message(message) => {
                let loss = self.losses.receive(&message).filter(|loss| !self.told.contains(loss));
                self.told.extend(loss);
                if address.covers(&message.topic) && Some(&message.topic) != self.own_topic.as_ref() {
                    let bettinet_mqtt::Message {
                        topic, payload, arrival, is_retained, is_redelivered, ..
                    } = message;
                    let message = Message { topic, payload, arrival, is_retained, is_redelivered };
                    readings.offer_message(message, Instant::now());
                }
                loss.map(|loss| format!("readings may be missing: {address} {loss}"))
            }
            Event::Alive(moment) => {
                readings.pass_time(moment);
                None
            }
            Event::Down(cause) => {
                let news = format!("no connection to {address}: {cause}; reconnecting, with growing pauses");
                self.outage = Some(cause);
                Some(news)
            }
            Event::Up { is_resumed } => {
                readings.reconnect(Instant::now());
                self.outage = None;
                self.reconnections += 1;
                let loss = self.losses.reconnect(is_resumed);
                let outcome = loss.map_or("kept the session".into(), |loss| loss.to_string());
                Some(format!("reconnected to {address}, which {outcome}"))
            }
        }
    }

    /// Publishes the last ticks, and leaves the broker.
    pub fn finish(self, summary: &mut StreamSummary, notes: &mut Vec<String>) {
        notes.extend(
            self.outage.map(|cause| format!("the run ended with no connection to the broker: {cause}")),
        );
        summary.source = format!("{}/{}", self.address, self.address.filter);
        summary.reconnections = self.reconnections;
        summary.sessions_lost = self.losses.count();
        summary.unpublished = self.publisher.map_or(0, |publisher| publisher.finish(PUBLISH_TIMEOUT));
    }
}
