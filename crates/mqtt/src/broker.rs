//! Connects to a broker, and explains why it cannot.

use crate::connection::{Connection, Fault, KEEP_ALIVE_SECONDS};
use crate::{address::Address, error::Error, tls::Tls};
use rumqttc::{Connect, Packet};
use std::{
    hash::{BuildHasher, RandomState},
    io,
    path::PathBuf,
    thread::{self, JoinHandle},
    time::Duration,
};
use tokio::{net::TcpStream, time::timeout};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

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
    pub client_id: String,
    login: Option<(String, String)>,
    tls: Option<Tls>,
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
        let tls = address.is_tls.then(|| Tls::trusting(access.ca.as_deref())).transpose()?;
        // Every broker must take an id of up to 23 letters and digits.
        let random_id = || format!("bettinet{:012x}", RandomState::new().hash_one(0) >> 16);
        let client_id = access.client_id.filter(|id| !id.is_empty()).unwrap_or_else(random_id);
        Ok(Self { address, client_id, login, tls })
    }

    /// Also says whether the broker still had this client's session.
    pub(crate) async fn connect(&self, id: &str, keeps_session: bool) -> Result<(Connection, bool), Fault> {
        let mut request = Connect::new(id);
        request.clean_session = !keeps_session;
        request.keep_alive = KEEP_ALIVE_SECONDS;
        if let Some((user, password)) = &self.login {
            request.set_credentials(user, password.clone());
        }
        timeout(CONNECT_TIMEOUT, self.open(request)).await?
    }

    async fn open(&self, request: Connect) -> Result<(Connection, bool), Fault> {
        let Address { host, port, .. } = &self.address;
        let socket = TcpStream::connect((host.as_str(), *port)).await?;
        socket.set_nodelay(true)?;
        let mut connection = Connection::over(match &self.tls {
            Some(tls) => tls.secure(host, socket).await?,
            None => Box::new(socket),
        });
        connection.send([Packet::Connect(request)]).await?;
        let Packet::ConnAck(answer) = connection.receive().await? else { return Err(Fault::NotMqtt) };
        match Fault::of_return_code(answer.code) {
            Some(refusal) => Err(refusal),
            None => Ok((connection, answer.session_present)),
        }
    }

    /// For a first connection that failed.
    pub(crate) fn unreachable(&self, fault: &Fault) -> Error {
        let address = &self.address;
        let advice = match fault {
            Fault::TopicRefused => {
                let advice = "check it, and this user's right to read it";
                return Error(format!("{address}: {fault} `{}`; {advice}", address.filter));
            }
            Fault::IdRefused => "give another `--mqtt-client-id`",
            Fault::LoginRefused => {
                "check `--mqtt-user`, and the password in BETTINET_MQTT_PASSWORD or `--mqtt-password-file`"
            }
            _ if fault.to_string().contains("certificate") => {
                "use the host name that is on the certificate, and name a private authority with `--mqtt-ca FILE`"
            }
            _ => "check that the broker runs, its host and port, and whether it wants mqtt:// or mqtts://",
        };
        Error(format!("{address}: cannot connect: {fault}; {advice}"))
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
