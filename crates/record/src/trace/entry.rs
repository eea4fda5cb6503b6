use super::frame::{Collision, FrameOnAir};
use bettinet_node::{Held, Moment};
use bettinet_topology::SensorId;
use serde::{Deserialize, Serialize};
use std::fmt;

/// One thing that one sensor did or suffered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// By the sensor's own clock. Tick 0 is Init.
    pub tick: u32,
    pub slot: u32,
    /// Virtual time, where links take time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ms: Option<u64>,
    /// The same in microseconds, for what happens on a shared radio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub us: Option<u64>,
    pub sensor: SensorId,
    pub action: Action,
    /// The message's kind, the new state, the event's name, the fault, or the reading `on` or `off`.
    pub kind: String,
    /// The message that was sent, received or hit by a fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<MessageId>,
    /// A send's recipients, a receive's sender, or the other end of a faulty link.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub peers: Vec<SensorId>,
    /// The encoded message, without frame headers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bytes: Option<u32>,
    /// The decoded message, or the event.
    #[serde(default, skip_serializing_if = "serde_json::Value::is_null")]
    pub content: serde_json::Value,
    /// After a state change, what the sensor holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held: Option<Held>,
    /// On a shared radio, the frame that was transmitted or lost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame: Option<FrameOnAir>,
    /// The frame that destroyed it, unless many faint ones added up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub collided_with: Option<Collision>,
    /// What the sensor was handling.
    pub cause: Cause,
}

impl Entry {
    pub fn new(at: Moment, sensor: SensorId, action: Action, kind: &str, cause: Cause) -> Self {
        Self {
            tick: at.tick,
            slot: at.slot,
            ms: None,
            us: None,
            sensor,
            action,
            kind: kind.into(),
            message: None,
            peers: Vec::new(),
            bytes: None,
            content: serde_json::Value::Null,
            held: None,
            frame: None,
            collided_with: None,
            cause,
        }
    }
}

/// As a line of the log, whose span names the sensor and the tick.
impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "slot {} {} {}", self.slot, self.action.name(), self.kind)?;
        self.message.map_or(Ok(()), |message| write!(out, " #{message}"))?;
        if !self.peers.is_empty() {
            write!(out, " {} {:?}", if self.action == Action::Receive { "from" } else { "to" }, self.peers)?;
        }
        self.held.map_or(Ok(()), |held| write!(out, ", holding {held}"))?;
        let content = super::content::brief(&self.content);
        if content.is_empty() { Ok(()) } else { write!(out, " {content}") }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    /// The reading changed.
    Sample,
    /// A message left, for one or more neighbours.
    Send,
    /// A message reached the protocol.
    Receive,
    /// The state's name or the held value changed.
    State,
    /// The sensor worked out what its flip did.
    Event,
    /// Something went wrong with a frame, a link or the sensor.
    Fault,
    /// A frame went on the air of a shared radio.
    Transmit,
    /// A radio woke or went to sleep.
    Radio,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sample => "sample",
            Self::Send => "send",
            Self::Receive => "receive",
            Self::State => "state",
            Self::Event => "event",
            Self::Fault => "fault",
            Self::Transmit => "transmit",
            Self::Radio => "radio",
        }
    }

    /// Whether it is the MAC's doing, of which the protocol knows nothing.
    pub fn is_of_mac(self) -> bool {
        matches!(self, Self::Transmit | Self::Radio)
    }
}

/// Names a message within a run, as `sender:serial`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct MessageId {
    pub sender: SensorId,
    pub serial: u32,
}

impl fmt::Display for MessageId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.sender, self.serial)
    }
}

impl From<MessageId> for String {
    fn from(id: MessageId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for MessageId {
    type Error = String;
    fn try_from(text: String) -> Result<Self, String> {
        let parsed =
            text.split_once(':').and_then(|(sender, serial)| sender.parse().ok().zip(serial.parse().ok()));
        parsed
            .map(|(sender, serial)| Self { sender, serial })
            .ok_or_else(|| format!("`{text}` is not a message id"))
    }
}

/// The input that a sensor was handling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    Boot,
    /// The start of its tick.
    Sample,
    /// A slot that it had asked for.
    Alarm,
    /// The link layer.
    Link,
    #[serde(untagged)]
    Message(MessageId),
}
