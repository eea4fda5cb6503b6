//! A broker's URL.

use crate::error::Error;
use std::{fmt, str::FromStr};

/// `mqtt://USER@HOST:PORT/TOPIC`, or the same with `mqtts`. The user and the port may be left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub is_tls: bool,
    pub user: Option<String>,
    pub host: String,
    pub port: u16,
    /// A topic, perhaps with the wildcards `+` and `#`.
    pub filter: String,
}

impl Address {
    pub fn is_loopback(&self) -> bool {
        self.host == "localhost" || self.host.parse::<std::net::IpAddr>().is_ok_and(|host| host.is_loopback())
    }

    /// The filter without the group of a shared subscription, which no topic has.
    pub fn topics(&self) -> &str {
        let in_group = self.filter.strip_prefix("$share/").and_then(|rest| Some(rest.split_once('/')?.1));
        in_group.or(self.filter.strip_prefix("$queue/")).unwrap_or(&self.filter)
    }

    /// Whether the filter covers a topic. A session may also hold subscriptions that another client made.
    pub fn covers(&self, topic: &str) -> bool {
        // The library matches no topic that starts with `$`, even to a filter that names it.
        rumqttc::matches(&format!("/{topic}"), &format!("/{}", self.topics()))
    }
}

/// No part of a faulty URL is repeated, since it may be a password.
fn faulty(problem: &str) -> Error {
    Error(format!("the URL of `--mqtt` {problem}"))
}

/// Fails if the text has a URL with a password, so that no later error can repeat it.
pub fn refuse_password(text: &str) -> Result<(), Error> {
    let Some((_, rest)) = text.split_once("://") else { return Ok(()) };
    let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
    let (user, server) = authority.rsplit_once('@').unwrap_or(("", authority));
    // A slash in the password makes its first part look like a port.
    let has_odd_port =
        server.rsplit_once(':').is_some_and(|(_, port)| !port.ends_with(']') && port.parse::<u16>().is_err());
    if user.contains(':') || (has_odd_port && path.contains('@')) || rest.to_lowercase().contains("password=")
    {
        return Err(Error(
            "a URL holds a password, which other users of this machine can read there; \
             put it in BETTINET_MQTT_PASSWORD, or in a file named by `--mqtt-password-file`"
                .into(),
        ));
    }
    Ok(())
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(url: &str) -> Result<Self, Error> {
        refuse_password(url)?;
        let (scheme, rest) = url.trim().split_once("://").unwrap_or_default();
        let is_tls = scheme.eq_ignore_ascii_case("mqtts");
        if !is_tls && !scheme.eq_ignore_ascii_case("mqtt") {
            return Err(faulty("must start with mqtt:// or mqtts://, as in mqtt://localhost:1883/readings"));
        }
        let (authority, filter) = rest.split_once('/').unwrap_or((rest, ""));
        // The Things Network has users such as `app@ttn`.
        let (user, server) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (host, port) = match server.rsplit_once(':').filter(|_| !server.ends_with(']')) {
            Some((host, port)) => (host, port.parse().ok().filter(|&port| port > 0)),
            None => (server, Some(if is_tls { 8883 } else { 1883 })),
        };
        let Some(port) = port.filter(|_| !host.is_empty()) else {
            return Err(faulty("has no host and port that can be read; write it as mqtt://HOST:1883/TOPIC"));
        };
        let filter = unescaped(filter);
        if !rumqttc::valid_filter(&filter) || filter.contains('\0') {
            return Err(faulty(
                "needs a topic after the host, in which `+` stands for one whole level and a last `#` for \
                 all further ones, as in mqtt://localhost/sensors/+/pm25",
            ));
        }
        let user = (!user.is_empty()).then(|| unescaped(user));
        Ok(Self { is_tls, user, host: host.trim_matches(['[', ']']).into(), port, filter })
    }
}

/// The signs that programs escape in a URL, although they may be written as they are here.
fn unescaped(text: &str) -> String {
    text.replace("%23", "#").replace("%2B", "+").replace("%2b", "+").replace("%40", "@")
}

/// Without the user or the topic.
impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.is_tls { "mqtts" } else { "mqtt" };
        if self.host.contains(':') {
            return write!(out, "{scheme}://[{}]:{}", self.host, self.port);
        }
        write!(out, "{scheme}://{}:{}", self.host, self.port)
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn a_user_and_a_topic_may_each_hold_an_at_sign() {
        let address: Address = "mqtts://smoke@ttn@localhost/v3/smoke@ttn/devices/+/up".parse().unwrap();
        assert_eq!(address.user.as_deref(), Some("smoke@ttn"));
        assert_eq!(address.filter, "v3/smoke@ttn/devices/+/up");
        assert_eq!(address.to_string(), "mqtts://localhost:8883");
    }

    #[test]
    fn ports_and_wildcards_are_read() {
        let address: Address = "mqtt://[::1]:2000/air/%23".parse().unwrap();
        assert_eq!(address.to_string(), "mqtt://[::1]:2000");
        assert_eq!(address.filter, "air/#");
        assert_eq!("mqtt://[::1]/#".parse::<Address>().unwrap().port, 1883);
    }

    #[test]
    fn a_filter_covers_its_topics_and_no_others() {
        for filter in ["air/+/pm25", "$share/group/air/+/pm25", "$queue/air/+/pm25"] {
            let address: Address = format!("mqtt://localhost/{filter}").parse().unwrap();
            assert!(address.covers("air/4/pm25") && !address.covers("air/4/battery"), "{filter}");
        }
        assert!("mqtt://localhost/$SYS/#".parse::<Address>().unwrap().covers("$SYS/load"));
    }

    #[test]
    fn no_refusal_repeats_a_password() {
        for url in [
            "mqtt://me:hunter2@localhost/air",
            "mqtt://me:hunter2/x@localhost/air",
            "mqtt://me:hunter2@x@localhost",
            "mqtt://localhost/air?password=hunter2",
            "ws://me:hunter2@localhost/air",
            "me:hunter2@localhost/air",
        ] {
            assert!(!url.parse::<Address>().unwrap_err().to_string().contains("hunter2"), "{url}");
        }
    }

    #[test]
    fn a_topic_is_needed_and_must_be_valid() {
        for url in ["mqtt://localhost", "mqtt://localhost/", "mqtt://localhost/a/#/b", "mqtt://localhost/a+"]
        {
            assert!(url.parse::<Address>().unwrap_err().to_string().contains("needs a topic"), "{url}");
        }
    }
}
