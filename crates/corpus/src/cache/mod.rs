//! From a manifest to verified files.

mod fetcher;
mod hub;
mod layout;
mod verifier;

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::check::{Fault, check_file};
use crate::digest::{Hasher, WhichChecksums};
use crate::download::Downloader;
use crate::manifest::{Origin, Parent};
use crate::observer::Task;
use crate::{Error, Event, Input, Manifest, Member, Observer, Result};
use fetcher::{Fetcher, Network, ParentCorpora};
pub use hub::{Content, HubFile, Repository, Revision};
use layout::Layout;

/// The folder where corpora are kept, and the settings for fetching them.
///
/// A member gets its name only after it has passed every checksum, so several processes may share
/// a cache and any of them may be killed. Nothing is written while nothing is missing.
#[derive(Debug)]
pub struct Cache {
    root: PathBuf,
    network: Network,
}

impl Cache {
    /// A cache at `root`, or in the platform's cache folder.
    ///
    /// A `mirror` is a folder or URL that replaces every URL in a manifest. With
    /// `offline` no connection is made, though a folder still serves as a mirror.
    pub fn new(root: Option<PathBuf>, mirror: Option<String>, offline: bool) -> Cache {
        let root = root
            .filter(|root| !root.as_os_str().is_empty())
            .or_else(layout::platform_root)
            .or_else(|| layout::fallback_root().ok())
            .unwrap_or_else(|| ".ltcb-cache".into());
        let mirror = mirror.filter(|mirror| !mirror.trim().is_empty());
        let downloader = Downloader::new(Duration::from_secs(30), Duration::from_secs(1));
        let network = Network { mirror, offline, downloader };
        Cache { root: std::path::absolute(&root).unwrap_or(root), network }
    }

    /// Sets how long a server may stay silent (30 s), and the first pause before a retry (1 s).
    #[must_use]
    pub fn with_timeout(mut self, stall_timeout: Duration, first_back_off: Duration) -> Cache {
        self.network.downloader = Downloader::new(stall_timeout, first_back_off);
        self
    }

    /// The members, verified, in the manifest's order. Fetches those that are missing. A member
    /// that has changed gets a warning and is fetched again.
    pub fn fetch(&self, manifest: &Manifest, observer: &dyn Observer) -> Result<Vec<Input>> {
        warn_of_name_clash(manifest, observer);
        if manifest.in_place().is_some() {
            return self.verify(manifest, observer);
        }
        match self.fetch_into(&self.root, manifest, observer) {
            Err(error @ Error::CacheWrite(..)) if manifest.is_generated() => {
                self.fetch_into(&layout::fallback_root().map_err(|_| error)?, manifest, observer)
            }
            outcome => outcome,
        }
    }

    /// The members, checked against every checksum. Never downloads or repairs; the error lists
    /// all members at fault.
    pub fn verify(&self, manifest: &Manifest, observer: &dyn Observer) -> Result<Vec<Input>> {
        let folder = self.folder(manifest);
        let members = members_with_checksums(manifest, &|parent| self.verify(parent, observer))?;
        let checked = check_all(manifest, &members, &folder, WhichChecksums::All, observer);
        inputs(manifest, &folder, checked)
    }

    /// The members, with nothing downloaded. They have no checksum unless all are there and verified.
    pub fn preview(&self, manifest: &Manifest, observer: &dyn Observer) -> Vec<Input> {
        if self.is_present(manifest)
            && let Ok(inputs) = self.verify(manifest, observer)
        {
            return inputs;
        }
        let unfetched = |Member { name, bytes, .. }: &Member| {
            let (corpus, path) = (manifest.name().into(), self.folder(manifest).join(name));
            Input { corpus, name: name.clone(), path, bytes: *bytes, ..Input::default() }
        };
        manifest.members().iter().map(unfetched).collect()
    }

    /// Whether a mirror replaces the addresses in manifests.
    pub fn has_mirror(&self) -> bool {
        self.network.mirror.is_some()
    }

    /// The folder that holds every corpus.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Where the members are, or will be, under their own names.
    pub fn folder(&self, manifest: &Manifest) -> PathBuf {
        let usual = Layout::new(&self.root, manifest).members;
        if !manifest.is_generated() || has_sizes(manifest, &usual) {
            return usual;
        }
        let fallback =
            layout::fallback_root().ok().map(|root| Layout::new(&root, manifest).members);
        fallback.filter(|fallback| has_sizes(manifest, fallback)).unwrap_or(usual)
    }

    /// Whether all that [`verify`](Cache::verify) would read is there. Looks at sizes only.
    pub fn is_present(&self, manifest: &Manifest) -> bool {
        let mut seen = HashSet::new();
        has_sizes(manifest, &self.folder(manifest))
            && manifest.members().iter().all(|member| match &member.origin {
                Origin::Prefix(Parent { corpus, .. }) if member.checksums.is_empty() => {
                    let is_repeat = !seen.insert(Arc::as_ptr(corpus));
                    is_repeat || self.is_present(corpus)
                }
                _ => true,
            })
    }

    fn fetch_into(
        &self,
        root: &Path,
        manifest: &Manifest,
        observer: &dyn Observer,
    ) -> Result<Vec<Input>> {
        let layout = Layout::new(root, manifest);
        let members = members_with_checksums(manifest, &|parent| self.fetch(parent, observer))?;
        let mut checked =
            check_all(manifest, &members, &layout.members, WhichChecksums::Strongest, observer);

        // The members of one archive are fetched together, any other on its own.
        let mut groups: BTreeMap<_, Vec<&Member>> = BTreeMap::new();
        for (index, (member, outcome)) in members.iter().zip(&checked).enumerate() {
            let Err(fault) = outcome else { continue };
            if let Fault::Wrong(cause) = fault {
                let path = layout.members.join(&member.name);
                let warning =
                    format!("{} has changed ({cause}); fetching it again", path.display());
                observer.event(Event::Warning(&warning));
            }
            let key = match &member.origin {
                Origin::Archive(addresses) => (Some(addresses), 0),
                _ => (None, index),
            };
            groups.entry(key).or_default().push(member);
        }

        let (network, corpus) = (&self.network, manifest.name());
        let fetcher = Fetcher { network, parents: self, corpus, layout: &layout, observer };
        let mut fetched = BTreeMap::new();
        for group in groups.values() {
            fetched.extend(fetcher.fetch(group)?);
        }
        for (member, outcome) in members.iter().zip(&mut checked) {
            if let Some(sha256) = fetched.remove(member.name()) {
                *outcome = Ok(sha256);
            }
        }
        inputs(manifest, &layout.members, checked)
    }
}

impl ParentCorpora for Cache {
    fn path_of(&self, parent: &Parent, observer: &dyn Observer) -> Result<PathBuf> {
        Ok(self.fetch(&parent.corpus, observer)?.swap_remove(parent.index).path)
    }

    fn is_cached_or_derivable(&self, manifest: &Manifest) -> bool {
        let mut seen = HashSet::new();
        self.is_present(manifest)
            || manifest.members().iter().all(|member| match &member.origin {
                Origin::Prefix(Parent { corpus, .. }) | Origin::Clean(Parent { corpus, .. }) => {
                    let is_repeat = !seen.insert(Arc::as_ptr(corpus));
                    is_repeat || self.is_cached_or_derivable(corpus)
                }
                Origin::Generated(_) => true,
                Origin::File(_) | Origin::Archive(_) => false,
            })
    }
}

/// Results show only a corpus's name, so other data under a standard name would mislead.
fn warn_of_name_clash(manifest: &Manifest, observer: &dyn Observer) {
    if let Ok(builtin) = Manifest::read_builtin(manifest.name())
        && layout::content_id(&builtin) != layout::content_id(manifest)
    {
        let name = builtin.name();
        let warning = format!("this manifest is not the built-in `{name}`, but has its name");
        observer.event(Event::Warning(&warning));
    }
}

/// The members, each with a checksum. For a prefix that has none, it is computed from the parent,
/// whose files `verified` gives.
fn members_with_checksums(
    manifest: &Manifest,
    verified: &dyn Fn(&Manifest) -> Result<Vec<Input>>,
) -> Result<Vec<Member>> {
    let mut members = manifest.members().to_vec();
    let mut parents = HashMap::new();
    for member in members.iter_mut().filter(|member| member.checksums.is_empty()) {
        if let Origin::Prefix(Parent { corpus, index, offset }) = &member.origin {
            let inputs = match parents.entry(Arc::as_ptr(corpus)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(verified(corpus)?),
            };
            let whole = &inputs[*index].path;
            let found = File::open(whole)
                .and_then(|mut file| file.seek(SeekFrom::Start(*offset)).map(|_| file))
                .and_then(|file| Hasher::default().read(file.take(member.bytes), |_| ()))
                .map_err(|cause| Error::path(whole, cause))?;
            member.checksums.sha256 = Some(found.sha256);
        }
    }
    Ok(members)
}

/// The SHA-256 or the fault of each member.
fn check_all(
    manifest: &Manifest,
    members: &[Member],
    folder: &Path,
    which: WhichChecksums,
    observer: &dyn Observer,
) -> Vec<Result<String, Fault>> {
    let total = members.iter().map(Member::bytes).fold(0, u64::saturating_add);
    let mut task = Task::start(observer, &format!("verifying {}", manifest.name()), Some(total));
    let check = |member: &Member| check_file(&folder.join(&member.name), member, which, &mut task);
    members.iter().map(check).collect()
}

fn inputs(
    manifest: &Manifest,
    folder: &Path,
    checked: Vec<Result<String, Fault>>,
) -> Result<Vec<Input>> {
    let corpus = manifest.name().to_owned();
    let (mut inputs, mut faults) = (Vec::new(), Vec::new());
    for (member, outcome) in manifest.members().iter().zip(checked) {
        match outcome {
            Ok(sha256) => inputs.push(Input {
                corpus: corpus.clone(),
                name: member.name.clone(),
                path: folder.join(&member.name),
                bytes: member.bytes,
                sha256,
                md5: member.checksums.md5.clone(),
                sha1: member.checksums.sha1.clone(),
                ..Input::default()
            }),
            Err(fault) => faults.push(format!("{}: {fault}", member.name)),
        }
    }
    if faults.is_empty() {
        Ok(inputs)
    } else {
        Err(Error::Damaged { corpus, folder: folder.to_owned(), faults })
    }
}

fn has_sizes(manifest: &Manifest, folder: &Path) -> bool {
    manifest.members().iter().all(|member| {
        let found = folder.join(&member.name).metadata();
        found.is_ok_and(|found| found.is_file() && found.len() == member.bytes)
    })
}
