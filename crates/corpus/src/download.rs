//! One URL to one file, with retries and resuming.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use reqwest::StatusCode;
use reqwest::blocking::{Client, Response};
use reqwest::header::{CONTENT_RANGE, RANGE};
use reqwest::redirect::Policy;
use url::Url;

use crate::address::Address;
use crate::digest::Chunks;
use crate::error::Failure;
use crate::observer::Task;
use crate::{Error, Event, Observer};

/// An address is given up after this many tries in a row that bring no new byte.
const MAX_TRIES_WITHOUT_PROGRESS: u32 = 4;
const MAX_REDIRECTS: usize = 10;

#[derive(Debug)]
pub(crate) struct Downloader {
    stall_timeout: Duration,
    first_back_off: Duration,
    /// Made on first use: it starts a thread and reads the system's certificates.
    client: OnceLock<Result<Client, String>>,
}

/// Why one try ended early.
enum TryError {
    /// Another try may succeed.
    Transient(String),
    /// Another try would fail in the same way.
    Permanent(Failure),
}

impl From<Error> for TryError {
    fn from(error: Error) -> TryError {
        TryError::Permanent(error.into())
    }
}

/// One download in progress.
struct Transfer<'a> {
    url: &'a Url,
    path: &'a Path,
    file: File,
    /// The length of `file`.
    length: u64,
    limit: u64,
    /// Whether `file` is pieced together from more than one response.
    resumed: bool,
    observer: &'a dyn Observer,
}

impl Downloader {
    pub(crate) fn new(stall_timeout: Duration, first_back_off: Duration) -> Downloader {
        Downloader { stall_timeout, first_back_off, client: OnceLock::new() }
    }

    /// Completes the file at `path`, which may hold the start of an earlier download. Returns
    /// whether the download was resumed. Refuses more than `limit` bytes.
    pub(crate) fn download(
        &self,
        url: &Url,
        path: &Path,
        limit: u64,
        observer: &dyn Observer,
    ) -> Result<bool, Failure> {
        let client = self.client().map_err(Failure::Source)?;
        let file = OpenOptions::new().create(true).append(true).open(path);
        let file = file.map_err(Error::writing(path))?;
        let length = file.metadata().map_err(Error::writing(path))?.len();
        let mut transfer = Transfer { url, path, file, length, limit, resumed: false, observer };

        let (mut furthest, mut tries_without_progress) = (length, 0);
        loop {
            let cause = match transfer.try_once(client) {
                Ok(()) => return Ok(transfer.resumed),
                Err(TryError::Permanent(failure)) => return Err(failure),
                Err(TryError::Transient(cause)) => cause,
            };
            tries_without_progress =
                if transfer.length > furthest { 0 } else { tries_without_progress + 1 };
            furthest = furthest.max(transfer.length);
            if tries_without_progress == MAX_TRIES_WITHOUT_PROGRESS {
                let cause = format!("{cause} (tried {tries_without_progress} times)");
                return Err(Failure::Source(cause));
            }
            let pause =
                self.first_back_off.saturating_mul(1 << tries_without_progress.saturating_sub(1));
            let address = Address::Remote(url.clone());
            observer
                .event(Event::Warning(&format!("{address}: {cause}; trying again in {pause:?}")));
            std::thread::sleep(pause);
        }
    }

    fn client(&self) -> Result<&Client, String> {
        let built = self.client.get_or_init(|| {
            // This fails only if the program has already chosen a provider, which is then used.
            #[allow(
                deprecated,
                reason = "ring has no post-quantum key exchange; corpora are public"
            )]
            let _ = rustls::crypto::ring::default_provider().install_default();
            Client::builder()
                .user_agent(concat!("ltcb/", env!("CARGO_PKG_VERSION")))
                // The blocking client applies this to each read, not to the whole body.
                .timeout(self.stall_timeout)
                .redirect(Policy::limited(MAX_REDIRECTS))
                .build()
                .map_err(|error| format!("cannot start a download: {}", root_cause(&error)))
        });
        built.as_ref().map_err(String::clone)
    }
}

impl Transfer<'_> {
    fn try_once(&mut self, client: &Client) -> Result<(), TryError> {
        let mut request = client.get(self.url.clone());
        if self.length > 0 {
            request = request.header(RANGE, format!("bytes={}-", self.length));
        }
        let response = request.send().map_err(|error| {
            let cause = root_cause(&error);
            if error.is_redirect() { permanent(cause) } else { TryError::Transient(cause) }
        })?;

        let status = response.status();
        let answer = format!("the server answered {status}");
        let mut total = None;
        match status {
            StatusCode::OK => self.start_over()?,
            StatusCode::PARTIAL_CONTENT => match content_range(&response) {
                Some((first, whole)) if first == self.length => {
                    self.resumed |= first > 0;
                    total = whole;
                }
                _ => {
                    self.start_over()?;
                    return Err(TryError::Transient("the server sent the wrong range".into()));
                }
            },
            // The file is already as long as the server's. The checksums will tell if it is right.
            StatusCode::RANGE_NOT_SATISFIABLE if self.length > 0 => {
                self.resumed = true;
                return Ok(());
            }
            StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => {
                return Err(TryError::Transient(answer));
            }
            _ if status.is_server_error() => return Err(TryError::Transient(answer)),
            _ => return Err(permanent(answer)),
        }
        let total =
            total.or(response.content_length().map(|rest| rest.saturating_add(self.length)));
        self.receive(response, total)
    }

    fn receive(&mut self, response: Response, total: Option<u64>) -> Result<(), TryError> {
        let limit = self.limit;
        if let Some(total) = total.filter(|&total| total > limit) {
            return Err(permanent(format!("offers {total} bytes, over the limit of {limit}")));
        }
        let name = Address::Remote(self.url.clone()).file_name();
        let mut task = Task::start(self.observer, &format!("downloading {name}"), total);
        task.advance(self.length);
        let mut chunks = Chunks::new(response);
        let broke_off =
            |length, cause| TryError::Transient(format!("broke off after {length} bytes: {cause}"));
        while let Some(chunk) =
            chunks.next().map_err(|error| broke_off(self.length, root_cause(&error)))?
        {
            if self.length + chunk.len() as u64 > limit {
                self.start_over()?;
                return Err(permanent(format!("sent more than the limit of {limit} bytes")));
            }
            self.file.write_all(chunk).map_err(Error::writing(self.path))?;
            self.length += chunk.len() as u64;
            task.advance(chunk.len() as u64);
        }
        match total {
            Some(total) if self.length < total => {
                Err(broke_off(self.length, format!("expected {total}")))
            }
            _ => Ok(()),
        }
    }

    fn start_over(&mut self) -> Result<(), Error> {
        self.file = File::create(self.path).map_err(Error::writing(self.path))?;
        self.length = 0;
        self.resumed = false;
        Ok(())
    }
}

fn permanent(cause: String) -> TryError {
    TryError::Permanent(Failure::Source(cause))
}

/// The first byte and the whole length in `Content-Range: bytes FIRST-LAST/WHOLE`.
fn content_range(response: &Response) -> Option<(u64, Option<u64>)> {
    let value = response.headers().get(CONTENT_RANGE)?.to_str().ok()?;
    let (range, whole) = value.strip_prefix("bytes ")?.split_once('/')?;
    Some((range.split_once('-')?.0.parse().ok()?, whole.parse().ok()))
}

/// The outer layers of a network error only say that a request failed.
fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source()).last().unwrap_or(error).to_string()
}
