//! Which certificates a broker may show.

use crate::error::Error;
use rumqttc::Transport;
use std::path::Path;

/// Trusts only the authorities in the PEM file `ca`, or without one those of the system.
#[cfg(feature = "tls")]
pub(crate) fn transport(ca: Option<&Path>) -> Result<Transport, Error> {
    use rustls::pki_types::{CertificateDer, pem::PemObject};

    let unusable = |problem: String| Error(format!("{problem}; give `--mqtt-ca` a certificate in PEM form"));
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
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but aws-lc takes minutes to build")]
    let provider = rustls::crypto::ring::default_provider();
    let config = rustls::ClientConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .map_err(|error| Error(format!("TLS cannot be set up: {error}")))?
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(Transport::tls_with_config(config.into()))
}

#[cfg(not(feature = "tls"))]
pub(crate) fn transport(_: Option<&Path>) -> Result<Transport, Error> {
    Err(Error(
        "this bettinet was built without TLS, which mqtts:// needs; build it with `--features tls`".into(),
    ))
}
