//! Connects to a broker, and explains why it cannot.

use crate::{address::Address, error::Error, tls};
use rumqttc::{
    AsyncClient, ConnectReturnCode, ConnectionError, Event, EventLoop, MqttOptions, Packet, StateError,
    Transport,
};
use std::{
    hash::{BuildHasher, RandomState},
    io,
    path::PathBuf,
    thread::{self, JoinHandle},
    time::Duration,
};

/// The most that MQTT allows. Refusing less would drop the connection, and the broker would send it again.
const LARGEST_PACKET: usize = 268_435_455;
const KEEP_ALIVE: Duration = Duration::from_secs(30);
const CONNECT_SECONDS: u64 = 10;

/// What it takes to be let in. It has no `Debug`, so that the password cannot reach a log.
#[derive(Default)]
pub struct Access {
    pub user: Option<String>,
    pub password: Option<String>,
    /// The PEM file of a private certificate authority.
    pub ca: Option<PathBuf>,
    /// By default a random one.
    pub client_id: Option<String>,
}

/// A broker, and the means to connect to it.
#[derive(Clone)]
pub struct Broker {
    pub address: Address,
    pub(crate) client_id: String,
    login: Option<(String, String)>,
    transport: Transport,
}

pub(crate) struct Connection {
    pub client: AsyncClient,
    pub events: EventLoop,
    /// Whether the broker still had this client's session.
    pub is_resumed: bool,
}

impl Broker {
    pub fn new(address: Address, access: Access) -> Result<Self, Error> {
        if access.ca.is_some() && !address.is_tls {
            return Err(Error("`--mqtt-ca` does nothing without TLS; start the URL with mqtts://".into()));
        }
        let login = match (access.user.or(address.user.clone()), access.password) {
            (None, Some(_)) => return Err(Error("a password needs a user; add `--mqtt-user NAME`".into())),
            (user, password) => user.map(|user| (user, password.unwrap_or_default())),
        };
        let transport = if address.is_tls { tls::transport(access.ca.as_deref())? } else { Transport::Tcp };
        // Every broker must take an id of up to 23 letters and digits.
        let random_id = || format!("bettinet{:012x}", RandomState::new().hash_one(0) >> 16);
        let client_id = access.client_id.filter(|id| !id.is_empty()).unwrap_or_else(random_id);
        Ok(Self { address, client_id, login, transport })
    }

    pub(crate) async fn connect(&self, id: &str, keeps_session: bool) -> Result<Connection, ConnectionError> {
        let mut options = MqttOptions::new(id, &self.address.host, self.address.port);
        options.set_transport(self.transport.clone());
        options.set_clean_session(!keeps_session);
        options.set_keep_alive(KEEP_ALIVE);
        options.set_manual_acks(true);
        options.set_max_packet_size(LARGEST_PACKET, LARGEST_PACKET);
        if let Some((user, password)) = &self.login {
            options.set_credentials(user, password);
        }
        let (client, mut events) = AsyncClient::new(options, 1);
        events.network_options.set_tcp_nodelay(true);
        events.network_options.set_connection_timeout(CONNECT_SECONDS);
        let answer = events.poll().await?;
        let is_resumed = matches!(answer, Event::Incoming(Packet::ConnAck(ack)) if ack.session_present);
        Ok(Connection { client, events, is_resumed })
    }

    /// For a first connection that failed.
    pub(crate) fn unreachable(&self, error: &ConnectionError) -> Error {
        let cause = cause(error);
        let advice = match error {
            ConnectionError::ConnectionRefused(ConnectReturnCode::BadClientId) => {
                "give another `--mqtt-client-id`"
            }
            _ if is_login_refused(error) => {
                "check `--mqtt-user`, and the password in BETTINET_MQTT_PASSWORD or `--mqtt-password-file`"
            }
            _ if cause.contains("certificate") => {
                "use the host name that is on the certificate, and name a private authority with `--mqtt-ca FILE`"
            }
            _ => "check that the broker runs, its host and port, and whether it wants mqtt:// or mqtts://",
        };
        Error(format!("{}: cannot connect: {cause}; {advice}", self.address))
    }
}

impl Connection {
    /// Writes a packet at once. The client's own queue has no pings, and takes a system call for each packet.
    pub async fn send(&mut self, packets: impl IntoIterator<Item = Packet>) -> Result<(), ConnectionError> {
        let network = self.events.network.as_mut().ok_or(StateError::ConnectionAborted)?;
        let write = async {
            for packet in packets {
                network.write(packet).await?;
            }
            network.flush().await
        };
        Ok(tokio::time::timeout(KEEP_ALIVE, write).await.map_err(|_| ConnectionError::FlushTimeout)??)
    }
}

fn is_login_refused(error: &ConnectionError) -> bool {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
    matches!(error, ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized))
}

/// In a user's words.
pub(crate) fn cause(error: &ConnectionError) -> String {
    match error {
        _ if is_login_refused(error) => "the broker refused the login".into(),
        ConnectionError::NetworkTimeout | ConnectionError::FlushTimeout => "no answer".into(),
        ConnectionError::MqttState(StateError::ConnectionAborted) => {
            "the broker closed the connection".into()
        }
        ConnectionError::MqttState(StateError::Deserialization(rumqttc::Error::Io(error)))
        | ConnectionError::Io(error) => error.to_string(),
        ConnectionError::MqttState(_) | ConnectionError::NotConnAck(_) => {
            "the answer is not MQTT 3.1.1".into()
        }
        _ => error.to_string().replace("I/O: ", ""),
    }
}

/// Runs a connection's work on a thread of its own.
pub(crate) fn spawn<F: Future<Output = ()>>(
    work: impl FnOnce() -> F + Send + 'static,
) -> Result<JoinHandle<()>, Error> {
    let unstarted = |error: io::Error| Error(format!("the MQTT client cannot start: {error}"));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(unstarted)?;
    let run = move || {
        runtime.block_on(work());
        // A look-up of the host may still be waiting.
        runtime.shutdown_background();
    };
    thread::Builder::new().name("mqtt".into()).spawn(run).map_err(unstarted)
}
