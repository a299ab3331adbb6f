//! Tries a member's sources in turn: the archive kept in the cache, then each address.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use url::Url;

use super::Cache;
use super::intake::{Intake, move_into_place};
use super::layout::{Layout, short_id};
use crate::address::Address;
use crate::error::Failure;
use crate::manifest::{Origin, Parent};
use crate::observer::Task;
use crate::{Error, Event, Member, Observer, Result};

const MAX_ARCHIVE_BYTES: u64 = 64 << 30;

/// Fills the cache for one corpus.
pub(super) struct Supply<'a> {
    pub cache: &'a Cache,
    pub corpus: &'a str,
    pub layout: &'a Layout,
    pub observer: &'a dyn Observer,
}

/// What to do with a file from an address.
struct Order<'a> {
    /// Stands for the lock that is held.
    key: &'a str,
    download_limit: u64,
    /// Where a download that proved right is kept.
    keep_at: Option<&'a Path>,
    consume: &'a mut dyn FnMut(&Path) -> Result<(), Failure>,
}

impl Supply<'_> {
    /// Gets the members of one archive, or one other member, and gives their SHA-256 by name.
    pub(super) fn obtain(&self, group: &[&Member]) -> Result<BTreeMap<String, String>> {
        let Some(&first) = group.first() else { return Ok(BTreeMap::new()) };
        let archive = match &first.origin {
            Origin::Archive(addresses) => addresses.first().map(Address::file_name),
            _ => None,
        };
        // Corpora that share an archive share its lock, so it is downloaded once.
        let target = match &archive {
            Some(name) => self.layout.archives.join(name),
            None => self.layout.members.join(&first.name),
        };
        let key = self.key(&target);
        let _lock = self.lock(&key)?;

        let (mut intake, mut attempts) =
            Intake::new(&self.layout.members, &key, group, self.observer);
        for member in group {
            if intake.wants(member) {
                attempts.extend(self.try_shortcut(member, &mut intake)?);
            }
        }
        if intake.is_done() {
            return Ok(std::mem::take(&mut intake.admitted));
        }
        match &first.origin {
            Origin::Archive(addresses) => {
                let name = archive.as_deref().unwrap_or_default();
                let mut sources = self.route(addresses)?;
                if target.exists() {
                    sources.insert(0, Address::Local(target.clone()));
                }
                let consume = &mut |path: &Path| intake.unpack(path, name);
                let keep_at = Some(target.as_path());
                let order =
                    Order { key: &key, download_limit: MAX_ARCHIVE_BYTES, keep_at, consume };
                self.try_each(&sources, order, &mut attempts)?;
            }
            Origin::File(addresses) => {
                let consume = &mut |path: &Path| intake.copy(first, path, u64::MAX);
                let download_limit = first.read_limit();
                let order = Order { key: &key, download_limit, keep_at: None, consume };
                self.try_each(&self.route(addresses)?, order, &mut attempts)?;
            }
            Origin::Clean(parent) => {
                let dump = self.path_of(parent)?;
                let outcome = intake.clean(first, &dump);
                attempts
                    .extend(complaint(&format!("the clean text of {}", dump.display()), outcome)?);
            }
            Origin::Prefix(parent) => {
                let whole = self.path_of(parent)?;
                let outcome = intake.copy(first, &whole, first.bytes);
                attempts.extend(complaint(&format!("the start of {}", whole.display()), outcome)?);
            }
            Origin::Generated(generate) => {
                let outcome = intake.take(first, &mut generate(first.bytes).as_slice());
                attempts.extend(complaint(&format!("the generator of {}", first.name), outcome)?);
            }
        }
        if intake.is_done() {
            return Ok(std::mem::take(&mut intake.admitted));
        }

        let members = format!("put {} in {}", intake.outstanding(), self.layout.members.display());
        let ways = match archive {
            Some(_) => format!("save the archive as {}, or {members}", target.display()),
            None => members,
        };
        let advice = format!("To supply it by hand, {ways}, and run again.");
        Err(Error::Unavailable { corpus: self.corpus.to_owned(), attempts, advice })
    }

    fn path_of(&self, Parent { source, index }: &Parent) -> Result<PathBuf> {
        Ok(self.cache.fetch(source, self.observer)?.swap_remove(*index).path)
    }

    /// Cuts the member from its shortcut, if that is at hand. Gives the complaint if that fails.
    fn try_shortcut(&self, member: &Member, intake: &mut Intake<'_>) -> Result<Option<String>> {
        let at_hand = |parent: &&Parent| self.cache.is_at_hand(&parent.source);
        let Some(parent) = member.shortcut.as_ref().filter(at_hand) else { return Ok(None) };
        let whole = self.path_of(parent).map_err(|error| Failure::Source(error.to_string()));
        let outcome = whole.and_then(|whole| intake.copy(member, &whole, member.bytes));
        let complaint = complaint(&format!("the start of {}", parent.source.name()), outcome)?;
        complaint.iter().for_each(|complaint| self.warn_of_next_source(complaint));
        Ok(complaint)
    }

    fn warn_of_next_source(&self, complaint: &str) {
        self.observer.event(Event::Warning(&format!("trying another source after {complaint}")));
    }

    /// Names a file of the cache in the same way however the cache's own path is spelt.
    fn key(&self, target: &Path) -> String {
        let root = self.layout.partial.parent().unwrap_or(target);
        short_id(target.strip_prefix(root).unwrap_or(target).as_os_str().as_encoded_bytes())
    }

    /// The system releases the lock when the file is closed or its holder dies.
    fn lock(&self, key: &str) -> Result<File> {
        let folder = &self.layout.partial;
        fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        let path = folder.join(format!("{key}.lock"));
        let file = File::create(&path).map_err(Error::writing(&path))?;
        match file.try_lock() {
            Ok(()) => Ok(()),
            Err(TryLockError::WouldBlock) => {
                let task = format!("waiting for another fetch of {}", self.corpus);
                let _waiting = Task::start(self.observer, &task, None);
                file.lock()
            }
            Err(TryLockError::Error(cause)) => Err(cause),
        }
        .map_err(Error::writing(&path))?;
        Ok(file)
    }

    /// The addresses to ask: a mirror stands in for every URL.
    fn route(&self, addresses: &[Address]) -> Result<Vec<Address>> {
        let Some(mirror) = &self.cache.mirror else { return Ok(addresses.to_vec()) };
        let mirror = Address::parse(mirror, Path::new(""))
            .map_err(|cause| Error::path(Path::new("the mirror"), cause))?;
        let mut routed = Vec::new();
        for address in addresses {
            let address = match address {
                Address::Remote(_) => mirror.join(&address.file_name()),
                Address::Local(_) => address.clone(),
            };
            if !routed.contains(&address) {
                routed.push(address);
            }
        }
        Ok(routed)
    }

    fn try_each(
        &self,
        sources: &[Address],
        mut order: Order<'_>,
        attempts: &mut Vec<String>,
    ) -> Result<()> {
        for (index, source) in sources.iter().enumerate() {
            let outcome = match source {
                Address::Local(path) => (order.consume)(path),
                Address::Remote(_) if self.cache.offline => {
                    attempts.push(format!("{source}: not asked, because of --offline"));
                    continue;
                }
                Address::Remote(url) => self.download(url, &mut order),
            };
            let Some(complaint) = complaint(&source.to_string(), outcome)? else {
                // Starts of downloads from the other addresses are of no more use.
                for source in sources {
                    if let Address::Remote(url) = source {
                        let _ = fs::remove_file(self.partial_file(order.key, url));
                    }
                }
                break;
            };
            if index + 1 < sources.len() {
                self.warn_of_next_source(&complaint);
            }
            attempts.push(complaint);
        }
        Ok(())
    }

    fn download(&self, url: &Url, order: &mut Order<'_>) -> Result<(), Failure> {
        let path = self.partial_file(order.key, url);
        let mut may_start_over = true;
        loop {
            let downloader = &self.cache.downloader;
            let resumed = downloader.download(url, &path, order.download_limit, self.observer)?;
            let outcome = (order.consume)(&path);
            match (&outcome, order.keep_at) {
                (Ok(()), Some(place)) => move_into_place(&path, place)?,
                // The download may well be right, so it stays for the next run.
                (Err(Failure::Fatal(_)), _) => {}
                _ => fs::remove_file(&path).map_err(Error::writing(&path))?,
            }
            // The file may have changed on the server between the pieces.
            if !(resumed && may_start_over && matches!(outcome, Err(Failure::Source(_)))) {
                return outcome;
            }
            may_start_over = false;
        }
    }

    /// Each URL has its own, because two mirrors' archives need not be the same bytes.
    fn partial_file(&self, key: &str, url: &Url) -> PathBuf {
        self.layout.partial.join(format!("{key}-{}.download", short_id(url.as_str().as_bytes())))
    }
}

/// The line that a failed source adds to the error, if it failed.
fn complaint(source: &str, outcome: Result<(), Failure>) -> Result<Option<String>> {
    match outcome {
        Ok(()) => Ok(None),
        Err(Failure::Source(cause)) => Ok(Some(format!("{source}: {cause}"))),
        Err(Failure::Fatal(error)) => Err(error),
    }
}
