//! A broker as a run's source of readings, and as the place that its ticks go to.

use super::{EarlierRun, Ending, journal::State};
use crate::cli::Failure;
use bettinet_input::limits::MESSAGE_BYTES;
use bettinet_input::stream::{Message, ReadingStream, StreamOptions};
use bettinet_mqtt::{
    Access, Address, Broker, Event, Loss, Losses, Publisher, Spool, Subscriber, Subscription,
};
use std::time::{Duration, Instant};

const PASSWORD_VARIABLE: &str = "BETTINET_MQTT_PASSWORD";
/// How long the last ticks may wait for a broker that does not answer.
const PUBLISH_TIMEOUT: Duration = Duration::from_secs(3);

pub struct BrokerLink {
    address: Address,
    client_id: String,
    /// The user chose it, and so will find the session again.
    is_id_given: bool,
    subscriber: Subscriber,
    pub publisher: Option<Publisher>,
    /// The topic of `--publish`, which the subscription may match too.
    own_topic: Option<String>,
    /// Why the connection is down, while it is.
    outage: Option<String>,
    reconnections: u64,
    unpublished: u64,
    last_serial: u64,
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

/// As the summary names it.
fn source_of(address: &Address) -> String {
    format!("{address}/{}", address.filter)
}

impl BrokerLink {
    pub fn open(
        address: Address,
        options: &StreamOptions,
        mut earlier: Option<&mut EarlierRun>,
        spool: Option<Spool>,
        readings: &mut ReadingStream,
        notes: &mut Vec<String>,
    ) -> Result<Self, Failure> {
        let at_same_source =
            earlier.as_deref_mut().filter(|earlier| earlier.state.counts.source == source_of(&address));
        let earlier_id = at_same_source.as_ref().and_then(|earlier| earlier.state.client_id.clone());
        let spooled = at_same_source.map_or(Vec::new(), |earlier| std::mem::take(&mut earlier.spooled));
        let access = Access {
            user: options.mqtt_user.clone(),
            password: password(options)?,
            ca: options.mqtt_ca.clone(),
            client_id: options.mqtt_client_id.clone().or(earlier_id.clone()),
        };
        if access.password.is_some() && !address.is_tls && !address.is_loopback() {
            notes.push("the password crosses the network unencrypted; mqtts:// would hide it".into());
        }
        let broker = Broker::new(address.clone(), access)?;
        if let Some(topic) = &options.publish {
            Publisher::check_topic(&broker, topic)?;
        }
        let publisher = options.publish.as_ref().map(|topic| Publisher::start(&broker, topic)).transpose()?;
        let resumes = earlier_id.as_ref() == Some(&broker.client_id);
        let saved_serial = earlier.as_ref().map_or(0, |earlier| earlier.state.last_serial);
        let last_serial = spooled.last().map_or(saved_serial, |message| message.serial);
        let heartbeat = readings.heartbeat();
        let subscription =
            Subscription { resumes, heartbeat, longest_payload: MESSAGE_BYTES, last_serial, spool };
        let subscriber = Subscriber::start(&broker, subscription)?;
        readings.set_filter(address.topics());
        notes.push(format!("subscribed to `{}` at {address}", address.filter));
        if !subscriber.grant.has_qos_1 {
            notes.push(
                "the broker grants only QoS 0, so it keeps nothing while the connection is down".into(),
            );
        }
        let mut link = Self {
            address,
            client_id: broker.client_id,
            is_id_given: options.mqtt_client_id.is_some(),
            subscriber,
            publisher,
            own_topic: options.publish.clone(),
            outage: None,
            reconnections: 0,
            unpublished: 0,
            last_serial,
            losses: Losses::default(),
            told: Vec::new(),
        };
        if let Some(earlier) = earlier {
            link.losses = earlier.state.losses.clone();
            for message in spooled {
                link.losses.expect_outage_before(&message);
                notes.extend(link.take(message, readings, earlier.ended_at));
            }
            notes.push(reconnected(&link.address, link.losses.reconnect(link.subscriber.grant.is_resumed)));
        }
        readings.reconnect(Instant::now());
        Ok(link)
    }

    /// Hands on what happens within `wait`. Returns what the user should hear of the connection.
    pub fn feed(&mut self, readings: &mut ReadingStream, wait: Duration) -> Result<Option<String>, Failure> {
        Ok(self.subscriber.receive(wait)?.and_then(|event| self.handle(event, readings)))
    }

    fn handle(&mut self, event: Event, readings: &mut ReadingStream) -> Option<String> {
        let address = &self.address;
        match event {
            Event::Message(message) => self.take(message, readings, Instant::now()),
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
                Some(reconnected(address, self.losses.reconnect(is_resumed)))
            }
        }
    }

    fn take(
        &mut self,
        message: bettinet_mqtt::Message,
        readings: &mut ReadingStream,
        now: Instant,
    ) -> Option<String> {
        self.last_serial = message.serial;
        let is_redelivered = message.is_redelivered || self.losses.has_received(&message);
        let loss = self.losses.receive(&message).filter(|loss| !self.told.contains(loss));
        self.told.extend(loss);
        let bettinet_mqtt::Message { topic, payload, arrival, is_retained, .. } = message;
        if self.address.covers(&topic) && Some(&topic) != self.own_topic.as_ref() {
            readings.offer_message(Message { topic, payload, arrival, is_retained, is_redelivered }, now);
        }
        loss.map(|loss| format!("readings may be missing: {} {loss}", self.address))
    }

    /// The journal now has all that has been taken in.
    pub fn release_spool(&self) {
        self.subscriber.release(self.last_serial);
    }

    pub fn add_to(&self, state: &mut State) {
        state.counts.source = source_of(&self.address);
        state.counts.reconnections += self.reconnections;
        state.counts.unpublished += self.unpublished;
        state.last_serial = self.last_serial;
        state.losses = self.losses.clone();
        state.client_id = Some(self.client_id.clone());
    }

    /// Publishes the last ticks, and leaves the broker. The session stays there only if it is likely to be resumed.
    pub fn close(&mut self, readings: &mut ReadingStream, ending: Ending, notes: &mut Vec<String>) {
        let keeps_session = ending.is_recorded && (ending.is_early || self.is_id_given);
        let rest = self.subscriber.leave(keeps_session);
        if keeps_session {
            for event in rest {
                self.handle(event, readings);
            }
            notes.push(format!("the session `{}` is left with the broker, for `--resume`", self.client_id));
        }
        notes.extend(
            self.outage
                .take()
                .map(|cause| format!("the run ended with no connection to the broker: {cause}")),
        );
        self.unpublished = self.publisher.take().map_or(0, |publisher| publisher.finish(PUBLISH_TIMEOUT));
    }
}

fn reconnected(address: &Address, loss: Option<Loss>) -> String {
    let outcome = loss.map_or("kept the session".into(), |loss| loss.to_string());
    format!("reconnected to {address}, which {outcome}")
}
