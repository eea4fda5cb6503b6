use crate::options::CommonOptions;
use crate::positions::PositionOptions;
use crate::readings::ReadingsOptions;
use crate::units::{Span, stored_as_text};
use serde::{Deserialize, Serialize};
use std::{fmt, path::PathBuf, str::FromStr};

/// When a stream's ticks end, and how its broker is used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None)]
pub struct StreamOptions {
    /// End a tick only once the readings' times have passed its end by this much [default: 0]
    #[arg(long, value_name = "SPAN", help_heading = "Streams")]
    pub lateness: Option<Lateness>,
    /// End the ticks that hold readings once the broker has been silent for this long
    #[arg(long, value_name = "SPAN", help_heading = "Streams")]
    pub silence: Option<Span>,
    /// Publish each tick, as a line of JSON, to this topic of the same broker
    #[arg(long, value_name = "TOPIC", help_heading = "Streams")]
    pub publish: Option<String>,
    /// Use the values that the broker has retained from before the run, such as Home Assistant's states
    #[arg(long, help_heading = "Streams")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub use_retained: bool,
    /// Log in as this user, with the password in BETTINET_MQTT_PASSWORD or in --mqtt-password-file
    #[arg(long, value_name = "NAME", help_heading = "Streams")]
    pub mqtt_user: Option<String>,
    /// A file whose first line is the password
    #[arg(long, value_name = "FILE", help_heading = "Streams")]
    pub mqtt_password_file: Option<PathBuf>,
    /// For mqtts://, trust the certificates in this PEM file in place of the system's
    #[arg(long, value_name = "FILE", help_heading = "Streams")]
    pub mqtt_ca: Option<PathBuf>,
    /// The client id, where the broker demands a certain one [default: a random one]
    #[arg(long, value_name = "ID", help_heading = "Streams")]
    pub mqtt_client_id: Option<String>,
}

/// All the options that bear on a stream.
#[derive(Clone, Copy)]
pub struct StreamSettings<'a> {
    pub stream: &'a StreamOptions,
    pub readings: &'a ReadingsOptions,
    pub positions: &'a PositionOptions,
    pub common: &'a CommonOptions,
}

/// A span that may also be zero, which is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lateness(pub Option<Span>);

impl FromStr for Lateness {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().trim_end_matches(char::is_alphabetic).trim().parse() == Ok(0.0) {
            return Ok(Self(None));
        }
        text.parse().map(Some).map(Self)
    }
}

impl fmt::Display for Lateness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(span) => span.fmt(out),
            None => out.write_str("0"),
        }
    }
}

stored_as_text!(Lateness);
