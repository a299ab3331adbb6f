//! The hash of a program's files, and a cheap way to notice that one has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use serde::{Deserialize, Serialize};

/// A file that is younger than this may change again and keep its time.
const COARSEST_CLOCK: Duration = Duration::from_secs(2);

/// The settings of a sweep share their files, which are then read only once.
static HASHES: Mutex<BTreeMap<Stamp, String>> = Mutex::new(BTreeMap::new());

/// Enough to notice cheaply that a file was rebuilt during a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Stamp {
    path: OsString,
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub fn of(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        let modified = metadata.modified().ok().filter(|time| *time >= SystemTime::UNIX_EPOCH);
        Ok(Self { path: path.into(), bytes: metadata.len(), modified })
    }

    pub fn path(&self) -> &Path {
        self.path.as_ref()
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn is_current(&self) -> bool {
        Self::of(self.path()).is_ok_and(|now| now == *self)
    }

    /// Makes it match no file.
    pub fn invalidate(&mut self) {
        self.bytes = u64::MAX;
    }

    fn sha256(&self) -> io::Result<String> {
        let mut hashes = HASHES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = hashes.get(self) {
            return Ok(known.clone());
        }
        let hash = ltcb_files::sha256_file(self.path())?;
        if self.modified.and_then(|time| time.elapsed().ok()) > Some(COARSEST_CLOCK) {
            hashes.insert(self.clone(), hash.clone());
        }
        Ok(hash)
    }
}

/// The hash that covers `files` and the values of `variables`, and the files' stamps.
///
/// It covers their `relative_names` too, so that to rename a file in a folder changes it.
pub fn identify<'a>(
    files: impl IntoIterator<Item = &'a Path>,
    relative_names: &BTreeMap<&Path, &Path>,
    variables: &BTreeMap<String, String>,
) -> Result<(String, Vec<Stamp>), String> {
    let (mut hashes, mut stamps) = (BTreeSet::new(), Vec::new());
    for path in BTreeSet::from_iter(files) {
        let unreadable = |error| format!("cannot read {}: {error}", path.display());
        let stamp = Stamp::of(path).map_err(unreadable)?;
        let hash = stamp.sha256().map_err(unreadable)?;
        hashes.insert(match relative_names.get(path) {
            Some(name) => ltcb_files::sha256_hex(format!("{} {hash}", name.display()).as_bytes()),
            None => hash,
        });
        stamps.push(stamp);
    }
    for (name, value) in variables {
        hashes.insert(ltcb_files::sha256_hex(format!("{name}={value}").as_bytes()));
    }
    let sha256 = match hashes.first() {
        Some(only) if hashes.len() == 1 => only.clone(),
        _ => ltcb_files::sha256_hex(String::from_iter(hashes).as_bytes()),
    };
    Ok((sha256, stamps))
}
