//! The HTTP client, which takes its proxy from the environment and its certificates from the system.

use std::time::Duration;

use reqwest::blocking::{self, RequestBuilder};
use reqwest::header::ACCEPT_ENCODING;
use reqwest::redirect::Policy;
use url::Url;

const MAX_REDIRECTS: usize = 10;

#[derive(Debug)]
pub(super) struct Client {
    client: blocking::Client,
    /// Why there are none, if so. Plain http works without them.
    missing_certificates: Option<String>,
}

impl Client {
    pub(super) fn new(stall_timeout: Duration) -> Result<Self, String> {
        // This fails only if the program has already chosen a provider, which is then used.
        #[allow(deprecated, reason = "ring has no post-quantum key exchange; corpora are public")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let builder = || {
            blocking::Client::builder()
                .user_agent(concat!("ltcb/", env!("CARGO_PKG_VERSION")))
                // The blocking client applies this to each read, not to the whole body.
                .timeout(stall_timeout)
                // It would tell the host that a redirect leads to of a token in the query.
                .referer(false)
                .redirect(Policy::limited(MAX_REDIRECTS))
        };
        let (client, missing_certificates) = match builder().build() {
            // This one trusts no server, so https fails.
            Err(error) => (builder().tls_certs_only([]).build(), Some(root_cause(&error))),
            client => (client, None),
        };
        let client =
            client.map_err(|error| format!("cannot start a download: {}", root_cause(&error)))?;
        Ok(Self { client, missing_certificates })
    }

    /// Asks for the file's own bytes: a server may otherwise compress them as it likes.
    pub(super) fn get(&self, url: &Url) -> RequestBuilder {
        self.client.get(url.clone()).header(ACCEPT_ENCODING, "identity")
    }

    /// The advice to give, if a request that failed for `cause` needed certificates and there are none.
    pub(super) fn lacked_certificates(&self, url: &Url, cause: &str) -> Option<String> {
        let missing = self.missing_certificates.as_ref()?;
        // A redirect or a proxy may lead from http to https.
        (url.scheme() == "https" || cause.contains("certificate")).then(|| {
            format!("https needs certificates ({missing}): install ca-certificates, or set SSL_CERT_FILE")
        })
    }
}

/// The outer layers of a network error only say that a request failed.
pub(super) fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source()).last().unwrap_or(error).to_string()
}
