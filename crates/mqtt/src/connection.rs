//! One connection's packets.
//!
//! `rumqttc` encodes and decodes them. Its event loop is not used, since that cannot ping on demand, nor
//! while reading is held back, and a stream's clock needs both.

use futures_util::{FutureExt, SinkExt, StreamExt};
use rumqttc::{Codec, ConnectReturnCode, Packet};
use std::{io, time::Duration};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::codec::Framed;

/// The most that MQTT allows. Refusing less would drop the connection, and the broker would send it again.
const LARGEST_PACKET: usize = 268_435_455;
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a client may be silent before the broker drops it.
pub(crate) const KEEP_ALIVE_SECONDS: u16 = 30;
pub(crate) const LONGEST_PING_INTERVAL: Duration = Duration::from_secs(10);
/// How long a broker may leave a request unanswered.
pub(crate) const ANSWER_TIMEOUT: Duration = Duration::from_secs(20);

/// Why a connection failed, in a user's words.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("no answer")]
    NoAnswer,
    #[error("the broker closed the connection")]
    Closed,
    #[error("the answer is not MQTT 3.1.1")]
    NotMqtt,
    #[error("the broker refused the login")]
    LoginRefused,
    #[error("the broker refused the client id")]
    IdRefused,
    #[error("the broker takes no clients now")]
    Unavailable,
    #[error("the broker refused the topic")]
    TopicRefused,
}

impl Fault {
    pub fn of_return_code(code: ConnectReturnCode) -> Option<Self> {
        match code {
            ConnectReturnCode::Success => None,
            ConnectReturnCode::RefusedProtocolVersion => Some(Self::NotMqtt),
            ConnectReturnCode::BadClientId => Some(Self::IdRefused),
            ConnectReturnCode::ServiceUnavailable => Some(Self::Unavailable),
            ConnectReturnCode::BadUserNamePassword | ConnectReturnCode::NotAuthorized => {
                Some(Self::LoginRefused)
            }
        }
    }
}

impl From<rumqttc::Error> for Fault {
    fn from(error: rumqttc::Error) -> Self {
        match error {
            rumqttc::Error::Io(error) => Self::Io(error),
            _ => Self::NotMqtt,
        }
    }
}

impl From<tokio::time::error::Elapsed> for Fault {
    fn from(_: tokio::time::error::Elapsed) -> Self {
        Self::NoAnswer
    }
}

/// TCP, with or without TLS.
pub(crate) trait Socket: AsyncRead + AsyncWrite + Unpin {}

impl<T: AsyncRead + AsyncWrite + Unpin> Socket for T {}

pub(crate) struct Connection(Framed<Box<dyn Socket>, Codec>);

impl Connection {
    pub fn over(socket: Box<dyn Socket>) -> Self {
        let codec = Codec { max_incoming_size: LARGEST_PACKET, max_outgoing_size: LARGEST_PACKET };
        Self(Framed::new(socket, codec))
    }

    /// Cancelling it loses nothing.
    pub async fn receive(&mut self) -> Result<Packet, Fault> {
        Ok(self.0.next().await.ok_or(Fault::Closed)??)
    }

    /// `None` if no packet has come in full.
    pub fn try_receive(&mut self) -> Option<Result<Packet, Fault>> {
        self.receive().now_or_never()
    }

    pub async fn send(&mut self, packets: impl IntoIterator<Item = Packet>) -> Result<(), Fault> {
        let write = async {
            for packet in packets {
                self.0.feed(packet).await?;
            }
            self.0.flush().await
        };
        Ok(tokio::time::timeout(WRITE_TIMEOUT, write).await??)
    }
}
