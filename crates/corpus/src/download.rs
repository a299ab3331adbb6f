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

/// Tries in a row that may bring no new byte before an address is given up.
const MAX_FRUITLESS_TRIES: u32 = 4;
const MAX_REDIRECTS: usize = 10;

#[derive(Debug)]
pub(crate) struct Downloader {
    stall_timeout: Duration,
    first_back_off: Duration,
    /// Made on first use: it starts a thread and reads the system's certificates.
    client: OnceLock<Result<Client, String>>,
}

/// Why one try ended early.
enum Setback {
    Passing(String),
    Lasting(Failure),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Setback {
        Setback::Lasting(error.into())
    }
}

/// One file on its way.
struct Transfer<'a> {
    url: &'a Url,
    path: &'a Path,
    file: File,
    /// The length of `file`.
    held: u64,
    limit: u64,
    /// Whether `file` is pieced together from more than one response.
    resumed: bool,
    observer: &'a dyn Observer,
}

impl Downloader {
    pub(crate) fn new(stall_timeout: Duration, first_back_off: Duration) -> Downloader {
        Downloader { stall_timeout, first_back_off, client: OnceLock::new() }
    }

    /// Completes the file at `path`, which may hold the start of an earlier download, and says
    /// whether any such start was kept. Refuses more than `limit` bytes.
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
        let held = file.metadata().map_err(Error::writing(path))?.len();
        let mut transfer = Transfer { url, path, file, held, limit, resumed: false, observer };

        let (mut furthest, mut fruitless) = (held, 0);
        loop {
            let cause = match transfer.try_once(client) {
                Ok(()) => return Ok(transfer.resumed),
                Err(Setback::Lasting(failure)) => return Err(failure),
                Err(Setback::Passing(cause)) => cause,
            };
            fruitless = if transfer.held > furthest { 0 } else { fruitless + 1 };
            furthest = furthest.max(transfer.held);
            if fruitless == MAX_FRUITLESS_TRIES {
                return Err(Failure::Source(format!("{cause} (tried {fruitless} times)")));
            }
            let pause = self.first_back_off.saturating_mul(1 << fruitless.saturating_sub(1));
            let address = Address::Remote(url.clone());
            observer
                .event(Event::Warning(&format!("{address}: {cause}; trying again in {pause:?}")));
            std::thread::sleep(pause);
        }
    }

    fn client(&self) -> Result<&Client, String> {
        let built = self.client.get_or_init(|| {
            // This fails only if the program has already chosen a provider, which then serves.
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
    fn try_once(&mut self, client: &Client) -> Result<(), Setback> {
        let mut request = client.get(self.url.clone());
        if self.held > 0 {
            request = request.header(RANGE, format!("bytes={}-", self.held));
        }
        let response = request.send().map_err(|error| {
            let cause = root_cause(&error);
            if error.is_redirect() { lasting(cause) } else { Setback::Passing(cause) }
        })?;

        let status = response.status();
        let answer = format!("the server answered {status}");
        let mut total = None;
        match status {
            StatusCode::OK => self.start_over()?,
            StatusCode::PARTIAL_CONTENT => match content_range(&response) {
                Some((first, whole)) if first == self.held => {
                    self.resumed |= first > 0;
                    total = whole;
                }
                _ => {
                    self.start_over()?;
                    return Err(Setback::Passing("the server sent the wrong range".into()));
                }
            },
            // Nothing lies beyond what is held. The checksums will tell whether it is right.
            StatusCode::RANGE_NOT_SATISFIABLE if self.held > 0 => {
                self.resumed = true;
                return Ok(());
            }
            StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => {
                return Err(Setback::Passing(answer));
            }
            _ if status.is_server_error() => return Err(Setback::Passing(answer)),
            _ => return Err(lasting(answer)),
        }
        let total = total.or(response.content_length().map(|rest| rest.saturating_add(self.held)));
        self.receive(response, total)
    }

    fn receive(&mut self, response: Response, total: Option<u64>) -> Result<(), Setback> {
        let limit = self.limit;
        if let Some(total) = total.filter(|&total| total > limit) {
            return Err(lasting(format!("offers {total} bytes, over the limit of {limit}")));
        }
        let name = Address::Remote(self.url.clone()).file_name();
        let mut task = Task::start(self.observer, &format!("downloading {name}"), total);
        task.advance(self.held);
        let mut chunks = Chunks::new(response);
        let broke_off =
            |held, cause| Setback::Passing(format!("broke off after {held} bytes: {cause}"));
        while let Some(chunk) =
            chunks.next().map_err(|error| broke_off(self.held, root_cause(&error)))?
        {
            if self.held + chunk.len() as u64 > limit {
                self.start_over()?;
                return Err(lasting(format!("sent more than the limit of {limit} bytes")));
            }
            self.file.write_all(chunk).map_err(Error::writing(self.path))?;
            self.held += chunk.len() as u64;
            task.advance(chunk.len() as u64);
        }
        match total {
            Some(total) if self.held < total => {
                Err(broke_off(self.held, format!("expected {total}")))
            }
            _ => Ok(()),
        }
    }

    fn start_over(&mut self) -> Result<(), Error> {
        self.file = File::create(self.path).map_err(Error::writing(self.path))?;
        self.held = 0;
        self.resumed = false;
        Ok(())
    }
}

fn lasting(cause: String) -> Setback {
    Setback::Lasting(Failure::Source(cause))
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
