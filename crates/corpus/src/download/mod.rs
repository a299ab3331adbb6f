//! One URL to one file, with retries and resuming.

mod answer;
mod client;

use std::collections::HashMap;
use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use reqwest::blocking::Response;
use reqwest::header::RANGE;
use url::{Origin, Url};

use self::answer::Answer;
use self::client::{Client, root_cause};
use crate::address::Address;
use crate::downloaded::Downloaded;
use crate::error::Failure;
use crate::observer::Task;
use crate::{Error, Event, Observer};
use ltcb_files::pipe::Chunks;

/// An address is given up after this many tries in a row that bring no new byte.
const MAX_TRIES_WITHOUT_PROGRESS: u32 = 4;
/// A server that asks for a longer wait is given up, since another source may be ready now.
const MAX_WAIT: Duration = Duration::from_secs(300);

#[derive(Debug)]
pub(crate) struct Downloader {
    stall_timeout: Duration,
    first_back_off: Duration,
    /// Made on first use: it starts a thread and reads the system's certificates.
    client: OnceLock<Result<Client, String>>,
    /// When each server last asked us to wait, and for how long.
    waits: Mutex<HashMap<Origin, (Instant, Duration)>>,
}

/// Why one try ended early.
enum TryError {
    /// Another try may succeed.
    Transient(String),
    /// The same, but the server has said how long to wait first.
    RetryAfter(String, Duration),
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
    downloaded: Downloaded,
    observer: &'a dyn Observer,
}

impl Downloader {
    pub(crate) fn new(stall_timeout: Duration, first_back_off: Duration) -> Downloader {
        let (client, waits) = Default::default();
        Downloader { stall_timeout, first_back_off, client, waits }
    }

    /// Completes the file at `path`, which may hold the start of an earlier download. Refuses more
    /// than `limit` bytes.
    pub(crate) fn download(
        &self,
        url: &Url,
        path: &Path,
        limit: u64,
        observer: &dyn Observer,
    ) -> Result<Downloaded, Failure> {
        let client = self.client.get_or_init(|| Client::new(self.stall_timeout));
        let client = client.as_ref().map_err(|cause| Failure::Source(cause.clone()))?;
        if !self.time_to_wait(url).is_zero() {
            self.pause(url, "the server is still busy", Duration::ZERO, observer)?;
        }
        let file = OpenOptions::new().create(true).append(true).open(path);
        let file = file.map_err(Error::writing(path))?;
        let length = file.metadata().map_err(Error::writing(path))?.len();
        let downloaded = Downloaded::default();
        let mut transfer = Transfer { url, path, file, length, limit, downloaded, observer };

        let (mut furthest, mut tries_without_progress) = (length, 0);
        loop {
            let cause = match transfer.try_once(client) {
                Ok(()) => return Ok(transfer.downloaded),
                Err(TryError::Permanent(failure)) => return Err(failure),
                Err(TryError::Transient(cause)) => cause,
                Err(TryError::RetryAfter(cause, wait)) => {
                    self.waits().insert(url.origin(), (Instant::now(), wait));
                    cause
                }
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
            self.pause(url, &cause, pause, observer)?;
        }
    }

    /// Waits for `least`, or for as long as the server has asked if that is longer.
    fn pause(
        &self,
        url: &Url,
        cause: &str,
        least: Duration,
        observer: &dyn Observer,
    ) -> Result<(), Failure> {
        let asked = self.time_to_wait(url);
        if asked > MAX_WAIT {
            let (asked, longest) = (asked.as_secs(), MAX_WAIT.as_secs());
            let cause =
                format!("{cause}, and asks for a wait of {asked} s, over the limit of {longest} s");
            return Err(Failure::Source(cause));
        }
        let (address, pause) = (Address::Remote(url.clone()), least.max(asked));
        observer.event(Event::Warning(&format!("{address}: {cause}; trying again in {pause:?}")));
        std::thread::sleep(pause);
        Ok(())
    }

    /// What is left of the wait that the server last asked for, rounded up to whole seconds.
    fn time_to_wait(&self, url: &Url) -> Duration {
        let left = |(since, wait): &(Instant, Duration)| wait.saturating_sub(since.elapsed());
        let left = self.waits().get(&url.origin()).map_or(Duration::ZERO, left);
        Duration::from_secs(left.as_secs().saturating_add((left.subsec_nanos() > 0).into()))
    }

    fn waits(&self) -> MutexGuard<'_, HashMap<Origin, (Instant, Duration)>> {
        self.waits.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Transfer<'_> {
    fn try_once(&mut self, client: &Client) -> Result<(), TryError> {
        let mut request = client.get(self.url);
        if self.length > 0 {
            request = request.header(RANGE, format!("bytes={}-", self.length));
        }
        let response = request.send().map_err(|error| {
            let cause = root_cause(&error);
            match client.lacked_certificates(self.url, &cause) {
                Some(advice) => permanent(advice),
                None if error.is_redirect() => permanent(cause),
                None => TryError::Transient(cause),
            }
        })?;

        let status = response.status();
        let answered = format!("the server answered {status}");
        match Answer::of(status, response.headers(), self.length, SystemTime::now()) {
            Answer::Body { first, total, encoding } => {
                if first == 0 {
                    self.start_over()?;
                }
                self.downloaded = Downloaded { resumed: first > 0, encoding };
                self.receive(response, total)
            }
            // The checksums will tell if it is right.
            Answer::Complete => {
                self.downloaded.resumed = true;
                Ok(())
            }
            Answer::WrongRange => {
                self.start_over()?;
                Err(TryError::Transient("the server sent the wrong range".into()))
            }
            Answer::Later(Some(wait)) => Err(TryError::RetryAfter(answered, wait)),
            Answer::Later(None) => Err(TryError::Transient(answered)),
            Answer::Refused => Err(permanent(answered)),
        }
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
            chunks.read().map_err(|error| broke_off(self.length, root_cause(&error)))?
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
        self.downloaded = Downloaded::default();
        Ok(())
    }
}

fn permanent(cause: String) -> TryError {
    TryError::Permanent(Failure::Source(cause))
}
