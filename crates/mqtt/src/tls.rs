//! Which certificates a broker may show.

use crate::connection::{Fault, Socket};
use crate::error::Error;
use std::path::Path;
use tokio::net::TcpStream;

#[cfg(feature = "tls")]
#[derive(Clone)]
pub(crate) struct Tls(tokio_rustls::TlsConnector);

#[cfg(feature = "tls")]
impl Tls {
    /// Trusts only the authorities in the PEM file `ca`, or without one those of the system.
    pub fn trusting(ca: Option<&Path>) -> Result<Self, Error> {
        use rustls::pki_types::{CertificateDer, pem::PemObject};

        let unusable =
            |problem: String| Error(format!("{problem}; give `--mqtt-ca` a certificate in PEM form"));
        let certificates = match ca {
            Some(path) => CertificateDer::pem_file_iter(path)
                .and_then(Iterator::collect)
                .map_err(|error| unusable(format!("{}: cannot be read: {error}", path.display())))?,
            None => rustls_native_certs::load_native_certs().certs,
        };
        let mut roots = rustls::RootCertStore::empty();
        roots.add_parsable_certificates(certificates);
        if roots.is_empty() {
            let place = ca.map_or("this system".into(), |path| path.display().to_string());
            return Err(unusable(format!("{place} has no certificate to trust")));
        }
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but aws-lc takes minutes to build"
        )]
        let provider = rustls::crypto::ring::default_provider();
        let config = rustls::ClientConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .map_err(|error| Error(format!("TLS cannot be set up: {error}")))?
            .with_root_certificates(roots)
            .with_no_client_auth();
        Ok(Self(std::sync::Arc::new(config).into()))
    }

    pub async fn secure(&self, host: &str, socket: TcpStream) -> Result<Box<dyn Socket>, Fault> {
        let name = host.to_owned().try_into().map_err(std::io::Error::other)?;
        Ok(Box::new(self.0.connect(name, socket).await?))
    }
}

#[cfg(not(feature = "tls"))]
#[derive(Clone)]
pub(crate) enum Tls {}

#[cfg(not(feature = "tls"))]
impl Tls {
    pub fn trusting(_: Option<&Path>) -> Result<Self, Error> {
        Err(Error(
            "this bettinet was built without TLS, which mqtts:// needs; build it with `--features tls`"
                .into(),
        ))
    }

    pub async fn secure(&self, _: &str, _: TcpStream) -> Result<Box<dyn Socket>, Fault> {
        match *self {}
    }
}
