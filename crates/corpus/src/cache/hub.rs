//! Files of a model on the Hugging Face Hub, in the cache that its own clients use.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use ltcb_files::sha256_file;
use serde::Deserialize;
use url::Url;

use super::Cache;
use super::fetcher::{Network, lock_for_fetching};
use crate::error::Failure;
use crate::{Error, Event, Observer, Result};

const ENDPOINT: &str = "https://huggingface.co";
const MAX_LISTING_BYTES: u64 = 16 << 20;

/// One `OWNER/REPOSITORY` of the Hub.
pub struct Repository<'a> {
    network: &'a Network,
    name: String,
    folder: PathBuf,
}

/// A commit of a repository.
#[derive(Deserialize)]
pub struct Revision {
    /// Its hash.
    #[serde(rename = "sha")]
    pub commit: String,
    /// Its files.
    #[serde(rename = "siblings")]
    pub files: Vec<HubFile>,
}

/// A file of a commit.
#[derive(Deserialize)]
pub struct HubFile {
    /// Its path in the repository.
    #[serde(rename = "rfilename")]
    pub name: String,
    /// What it must be. The Hub says this only of large files.
    #[serde(rename = "lfs")]
    pub content: Option<Content>,
}

/// The size and the hash of a file.
#[derive(Deserialize)]
pub struct Content {
    /// In bytes.
    pub size: u64,
    /// Its SHA-256.
    pub sha256: String,
}

impl Cache {
    /// None unless `name` has the form `OWNER/REPOSITORY`. A mirror does not serve it.
    pub fn repository(&self, name: &str) -> Option<Repository<'_>> {
        let (owner, repository) = name.split_once('/').filter(|(a, b)| is_name(a) && is_name(b))?;
        let cache = variable("XDG_CACHE_HOME").map(PathBuf::from);
        let cache = cache.unwrap_or_else(|| env::home_dir().unwrap_or_default().join(".cache"));
        let home = variable("HF_HOME").map_or(cache.join("huggingface"), PathBuf::from);
        let hub = variable("HF_HUB_CACHE").map_or(home.join("hub"), PathBuf::from);
        let folder = hub.join(format!("models--{owner}--{repository}"));
        Some(Repository { network: &self.network, name: name.into(), folder })
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// Such a name cannot lead out of a folder, or change a URL.
fn is_name(text: &str) -> bool {
    text.starts_with(|letter: char| letter.is_ascii_alphanumeric())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_.".contains(letter))
}

impl Repository<'_> {
    /// Where the files of `commit` are, or will be.
    pub fn snapshot(&self, commit: &str) -> PathBuf {
        self.folder.join("snapshots").join(commit)
    }

    /// The commit of the main branch that was last downloaded.
    pub fn cached_main(&self) -> Option<String> {
        fs::read_to_string(self.folder.join("refs/main")).ok().filter(|commit| is_name(commit))
    }

    /// Records that `commit` of the main branch has been downloaded.
    pub fn set_cached_main(&self, commit: &str) -> Result<()> {
        let refs = self.folder.join("refs");
        let written = fs::create_dir_all(&refs).and_then(|()| fs::write(refs.join("main"), commit));
        written.map_err(|error| self.unwritten(&refs, error))
    }

    /// Asks what the main branch has now.
    pub fn main(&self, observer: &dyn Observer) -> Result<Revision> {
        let address = format!("api/models/{}/revision/main?blobs=true", self.name);
        let listing = tempfile::NamedTempFile::new().map_err(|error| self.unavailable(error))?;
        self.download(&self.url(&address)?, listing.path(), MAX_LISTING_BYTES, observer)?;
        let json = fs::read(listing.path()).map_err(|error| self.unavailable(error))?;
        let revision =
            serde_json::from_slice(&json).ok().filter(|one: &Revision| is_name(&one.commit));
        revision
            .ok_or_else(|| self.unavailable("the server did not answer with a list of its files"))
    }

    /// Downloads a file of `commit`, unless it is there and right. It gets its name only when whole.
    pub fn fetch(&self, commit: &str, file: &HubFile, observer: &dyn Observer) -> Result<()> {
        let (snapshot, blobs) = (self.snapshot(commit), self.folder.join("blobs"));
        let (path, partial) =
            (snapshot.join(&file.name), blobs.join(format!("{commit}-{}.incomplete", file.name)));
        let is_right = |path: &Path| match &file.content {
            Some(content) => sha256_file(path).is_ok_and(|found| found == content.sha256),
            None => path.is_file(),
        };
        if !is_name(&file.name) {
            return Err(self.unavailable(format_args!("it has a file called `{}`", file.name)));
        } else if is_right(&path) {
            return Ok(());
        } else if path.exists() {
            observer.event(Event::Warning(&format!(
                "{} has changed; fetching it again",
                path.display()
            )));
        }
        let url = self.url(&format!("{}/resolve/{commit}/{}", self.name, file.name))?;
        let lock = || {
            [&snapshot, &blobs].into_iter().try_for_each(fs::create_dir_all)?;
            lock_for_fetching(&self.folder.join("ltcb.lock"), &self.name, observer)
        };
        let _lock = lock().map_err(|error| self.unwritten(&self.folder, error))?;
        // Another process may have fetched it meanwhile.
        if is_right(&path) {
            return Ok(());
        }
        self.download(
            &url,
            &partial,
            file.content.as_ref().map_or(u64::MAX, |content| content.size),
            observer,
        )?;
        if !is_right(&partial) {
            let _ = fs::remove_file(&partial);
            return Err(
                self.unavailable(format_args!("{} came with the wrong checksum", file.name))
            );
        }
        fs::rename(&partial, &path).map_err(|error| self.unwritten(&path, error))
    }

    fn url(&self, address: &str) -> Result<Url> {
        let is_offline =
            |value: String| ["1", "on", "yes", "true"].contains(&&*value.to_lowercase());
        if self.network.offline || variable("HF_HUB_OFFLINE").is_some_and(is_offline) {
            let folder = self.folder.display();
            return Err(self.unavailable(format_args!(
                "it is not whole in {folder}, and this run is offline"
            )));
        }
        let endpoint = variable("HF_ENDPOINT").unwrap_or(ENDPOINT.into());
        let url = Url::parse(&format!("{}/{address}", endpoint.trim_end_matches('/')));
        url.map_err(|error| self.unavailable(format_args!("HF_ENDPOINT is no URL: {error}")))
    }

    fn download(&self, url: &Url, path: &Path, limit: u64, observer: &dyn Observer) -> Result<()> {
        match self.network.downloader.download(url, path, limit, observer) {
            Ok(_) => Ok(()),
            Err(Failure::Fatal(Error::CacheWrite(path, error))) => {
                Err(self.unwritten(&path, error))
            }
            Err(failure) => Err(self.unavailable(format_args!("{url}: {failure}"))),
        }
    }

    fn unwritten(&self, path: &Path, error: std::io::Error) -> Error {
        self.unavailable(format_args!(
            "cannot write {}: {error}; HF_HOME moves the cache",
            path.display()
        ))
    }

    fn unavailable(&self, cause: impl ToString) -> Error {
        Error::ModelUnavailable { repository: self.name.clone(), cause: cause.to_string() }
    }
}
