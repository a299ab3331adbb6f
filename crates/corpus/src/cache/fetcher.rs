//! Tries a member's sources in turn: the archive kept in the cache, then each address.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use ltcb_files::{Lock, Temporary, hide_credentials};
use url::Url;

use super::layout::{Layout, short_id};
use super::verifier::{MemberVerifier, move_into_place};
use crate::address::Address;
use crate::download::Downloader;
use crate::downloaded::{self, Downloaded};
use crate::error::Failure;
use crate::manifest::{Origin, Parent};
use crate::observer::Task;
use crate::{Error, Event, Manifest, Member, Observer, Result};

const MAX_ARCHIVE_BYTES: u64 = 64 << 30;

/// How URLs are fetched.
#[derive(Debug)]
pub(super) struct Network {
    /// A folder or URL that replaces every URL in a manifest.
    pub mirror: Option<String>,
    pub offline: bool,
    pub downloader: Downloader,
}

/// Gives access to the corpora that members are derived from.
pub(super) trait ParentCorpora {
    /// The parent's verified file. Fetches its corpus if need be.
    fn path_of(&self, parent: &Parent, observer: &dyn Observer) -> Result<PathBuf>;

    /// Whether the corpus is in the cache, or can be derived from what is there.
    fn is_cached_or_derivable(&self, manifest: &Manifest) -> bool;
}

/// Fills the cache for one corpus.
pub(super) struct Fetcher<'a> {
    pub network: &'a Network,
    pub parents: &'a dyn ParentCorpora,
    pub corpus: &'a str,
    pub layout: &'a Layout,
    pub observer: &'a dyn Observer,
}

/// A file to get from any of several addresses, and what to do with it.
struct FileRequest<'a> {
    /// The name of the lock that is held.
    key: &'a str,
    /// The most bytes to download.
    limit: u64,
    /// Where to keep a download that `consume` accepts.
    keep_at: Option<&'a Path>,
    consume: &'a mut dyn FnMut(&Path) -> Result<(), Failure>,
}

impl Fetcher<'_> {
    /// Gets the members of one archive, or one other member, and gives their SHA-256 by name.
    pub(super) fn fetch(&self, group: &[&Member]) -> Result<BTreeMap<String, String>> {
        let Some(&first) = group.first() else { return Ok(BTreeMap::new()) };
        let archive_name = match &first.origin {
            Origin::Archive(addresses) => addresses.first().map(Address::file_name),
            _ => None,
        };
        // Corpora that share an archive share its lock, so it is downloaded once.
        let target = match &archive_name {
            Some(name) => self.layout.archives.join(name),
            None => self.layout.members.join(&first.name),
        };
        let key = self.key(&target);
        let _lock = self.lock(&key)?;

        let (mut verifier, mut attempts) =
            MemberVerifier::new(&self.layout.members, &key, group, self.observer);
        for member in group {
            if verifier.wants(member) {
                attempts.extend(self.try_shortcut(member, &mut verifier)?);
            }
        }
        if !verifier.is_done() {
            attempts.extend(self.try_origin(first, &target, &key, &mut verifier)?);
        }
        if verifier.is_done() {
            return Ok(verifier.into_checksums());
        }

        let folder = self.layout.members.display();
        let members = format!("put {} in {folder}", verifier.wanted_names());
        let ways = match archive_name {
            Some(_) => format!("save the archive as {}, or {members}", target.display()),
            None => members,
        };
        let advice = format!("To supply it by hand, {ways}, and run again.");
        Err(Error::Unavailable { corpus: self.corpus.to_owned(), attempts, advice })
    }

    /// Gets the member from its origin, along with the other wanted members if that is an archive.
    /// `target` is the archive's or the member's place in the cache. Gives a line for each failure.
    fn try_origin(
        &self,
        member: &Member,
        target: &Path,
        key: &str,
        verifier: &mut MemberVerifier<'_>,
    ) -> Result<Vec<String>> {
        let (source, outcome) = match &member.origin {
            Origin::Archive(addresses) => {
                let mut sources = self.apply_mirror(addresses)?;
                if target.exists() {
                    sources.insert(0, Address::Local(target.to_owned()));
                }
                let name = target.file_name().unwrap_or_default().to_string_lossy();
                let (limit, keep_at) = (MAX_ARCHIVE_BYTES, Some(target));
                let consume = &mut |path: &Path| verifier.unpack(path, &name);
                return self.try_each(&sources, FileRequest { key, limit, keep_at, consume });
            }
            Origin::File(addresses) => {
                let (sources, limit) = (self.apply_mirror(addresses)?, member.read_limit());
                let consume = &mut |path: &Path| verifier.copy(member, path, 0, u64::MAX);
                return self.try_each(&sources, FileRequest { key, limit, keep_at: None, consume });
            }
            Origin::Clean(parent) => {
                let dump = self.parents.path_of(parent, self.observer)?;
                (format!("the clean text of {}", dump.display()), verifier.clean(member, &dump))
            }
            Origin::Prefix(parent) => {
                let whole = self.parents.path_of(parent, self.observer)?;
                let outcome = verifier.copy(member, &whole, parent.offset, member.bytes);
                (format!("a part of {}", whole.display()), outcome)
            }
            Origin::Generated(generate) => {
                let outcome = verifier.store(member, &mut generate(member.bytes).as_slice());
                (format!("the generator of {}", member.name), outcome)
            }
        };
        Ok(Vec::from_iter(failure_line(&source, outcome)?))
    }

    /// Cuts the member from its shortcut, if that needs no download. Gives a line if it fails.
    fn try_shortcut(
        &self,
        member: &Member,
        verifier: &mut MemberVerifier<'_>,
    ) -> Result<Option<String>> {
        let Some(parent) = &member.shortcut else { return Ok(None) };
        if !self.parents.is_cached_or_derivable(&parent.corpus) {
            return Ok(None);
        }
        let outcome = match self.parents.path_of(parent, self.observer) {
            Ok(whole) => verifier.copy(member, &whole, 0, member.bytes),
            Err(error) => Err(Failure::Source(error.to_string())),
        };
        let failure = failure_line(&format!("the start of {}", parent.corpus.name()), outcome)?;
        if let Some(failure) = &failure {
            self.warn_of_next_source(failure);
        }
        Ok(failure)
    }

    fn warn_of_next_source(&self, failure: &str) {
        self.observer.event(Event::Warning(&format!("trying another source after {failure}")));
    }

    /// The name of the lock for `target`. It does not depend on how the cache's path is spelt.
    fn key(&self, target: &Path) -> String {
        let root = self.layout.partial.parent().unwrap_or(target);
        short_id(target.strip_prefix(root).unwrap_or(target).as_os_str().as_encoded_bytes())
    }

    fn lock(&self, key: &str) -> Result<Lock> {
        let folder = &self.layout.partial;
        fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        let path = folder.join(format!("{key}.lock"));
        lock_for_fetching(&path, self.corpus, self.observer).map_err(Error::writing(&path))
    }

    /// The addresses to try, with every URL replaced by the mirror's if there is one.
    fn apply_mirror(&self, addresses: &[Address]) -> Result<Vec<Address>> {
        let Some(mirror) = &self.network.mirror else { return Ok(addresses.to_vec()) };
        let mirror = Address::parse(mirror, Path::new(""))
            .map_err(|cause| Error::path(Path::new("the mirror"), cause))?;
        let mut replaced = Vec::new();
        for address in addresses {
            let address = match address {
                Address::Remote(_) => mirror.join(&address.file_name()),
                Address::Local(_) => address.clone(),
            };
            if !replaced.contains(&address) {
                replaced.push(address);
            }
        }
        Ok(replaced)
    }

    /// Tries the sources until one succeeds. Gives a line for each that did not.
    fn try_each(&self, sources: &[Address], mut request: FileRequest<'_>) -> Result<Vec<String>> {
        let mut attempts = Vec::new();
        for (index, source) in sources.iter().enumerate() {
            let outcome = match source {
                Address::Local(path) => (request.consume)(path),
                Address::Remote(_) if self.network.offline => {
                    attempts.push(format!("{source}: not asked, because of --offline"));
                    continue;
                }
                Address::Remote(url) => self.download(url, &mut request),
            };
            let Some(failure) = failure_line(&source.to_string(), outcome)? else {
                // Partial downloads from the other addresses are no longer needed.
                for source in sources {
                    if let Address::Remote(url) = source {
                        let _ = fs::remove_file(self.partial_file(request.key, url));
                    }
                }
                break;
            };
            if index + 1 < sources.len() {
                self.warn_of_next_source(&failure);
            }
            attempts.push(failure);
        }
        Ok(attempts)
    }

    fn download(&self, url: &Url, request: &mut FileRequest<'_>) -> Result<(), Failure> {
        let path = self.partial_file(request.key, url);
        let mut may_start_over = true;
        loop {
            let downloader = &self.network.downloader;
            let Downloaded { resumed, encoding } =
                downloader.download(url, &path, request.limit, self.observer)?;
            // Some servers call a `.gz` file encoded as it is, so it is tried that way first.
            let mut outcome = (request.consume)(&path);
            let mut decoded = None;
            if let (Err(Failure::Source(_)), Some(encoding)) = (&outcome, encoding) {
                outcome = downloaded::decode(&path, &encoding, request.limit)
                    .and_then(|file| (request.consume)(decoded.insert(file).path()));
            }
            match (&outcome, request.keep_at) {
                (Ok(()), Some(place)) => {
                    move_into_place(decoded.as_ref().map_or(&path, Temporary::path), place)?
                }
                // The download may well be right, so it stays for the next run.
                (Err(Failure::Fatal(_)), _) => {}
                _ => fs::remove_file(&path).map_err(Error::writing(&path))?,
            }
            // A resumed download may be wrong because the file changed on the server meanwhile,
            // so it is tried once more from the start.
            let is_wrong = matches!(outcome, Err(Failure::Source(_)));
            let start_over = is_wrong && resumed && may_start_over;
            if !start_over {
                return outcome;
            }
            may_start_over = false;
        }
    }

    /// Each URL has its own partial file, because two mirrors' archives need not be the same bytes.
    fn partial_file(&self, key: &str, url: &Url) -> PathBuf {
        let id = short_id(hide_credentials(url.as_str()).as_bytes());
        self.layout.partial.join(format!("{key}-{id}.download"))
    }
}

/// The line that a failed source adds to the error, if it failed.
fn failure_line(source: &str, outcome: Result<(), Failure>) -> Result<Option<String>> {
    match outcome {
        Ok(()) => Ok(None),
        Err(Failure::Source(cause)) => Ok(Some(format!("{source}: {cause}"))),
        Err(Failure::Fatal(error)) => Err(error),
    }
}

/// Locks `path`, which it makes, and tells `observer` if another fetch of `name` holds it.
pub(super) fn lock_for_fetching(
    path: &Path,
    name: &str,
    observer: &dyn Observer,
) -> std::io::Result<Lock> {
    let wait = || {
        let _waiting = Task::start(observer, &format!("waiting for another fetch of {name}"), None);
        Lock::wait_for(path)
    };
    File::create(path)?;
    Lock::try_take(path)?.map_or_else(wait, Ok)
}
