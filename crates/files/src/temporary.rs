//! Files and folders that must not outlive this process.
//!
//! A signal ends the whole process, so the list of them is global.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io, mem};

/// Another thread may add a file to a folder while it is being removed.
const TRIES_TO_REMOVE: usize = 10;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file or folder that is removed when this is dropped, or by [`remove_temporaries_before_exit`].
#[derive(Debug)]
pub struct Temporary(PathBuf);

impl Temporary {
    /// A new folder in the system's temporary folder.
    pub fn folder() -> io::Result<Self> {
        let make = || Ok(((), tempfile::Builder::new().prefix("ltcb-").tempdir()?.keep()));
        Self::make(make).map(|((), folder)| folder)
    }

    /// Takes charge of the path that `make` creates. No signal can come between the two.
    pub fn make<T>(make: impl FnOnce() -> io::Result<(T, PathBuf)>) -> io::Result<(T, Self)> {
        let mut paths = paths();
        let (made, path) = make()?;
        paths.push(path.clone());
        Ok((made, Self(path)))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Gives up the path, which is no longer this process's to remove.
    pub(super) fn disown(&self) {
        paths().retain(|path| *path != self.0);
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut paths = paths();
        if let Some(index) = paths.iter().position(|path| *path == self.0) {
            remove(&paths.swap_remove(index));
        }
    }
}

/// A temporary file that other processes can read. On Linux it has no name in any folder, so not
/// even `kill -9` leaves it behind.
#[derive(Debug)]
pub struct Anonymous {
    /// Open for writing.
    pub file: fs::File,
    /// It holds for as long as this exists.
    pub path: PathBuf,
    _name: Option<Temporary>,
}

impl Anonymous {
    /// An empty one.
    pub fn new() -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            let file = tempfile::tempfile()?;
            let number = std::os::fd::AsRawFd::as_raw_fd(&file);
            let path = format!("/proc/{}/fd/{number}", std::process::id()).into();
            Ok(Self { file, path, _name: None })
        }
        #[cfg(not(target_os = "linux"))]
        {
            let (file, name) = Temporary::make(|| Ok(tempfile::NamedTempFile::new()?.keep()?))?;
            Ok(Self { file, path: name.path().into(), _name: Some(name) })
        }
    }
}

/// Removes every [`Temporary`]. A thread that makes or drops one afterwards waits for ever.
pub fn remove_temporaries_before_exit() {
    let paths = paths();
    paths.iter().for_each(|path| remove(path));
    mem::forget(paths);
}

fn remove(path: &Path) {
    for _ in 0..TRIES_TO_REMOVE {
        if fs::remove_file(path).is_ok() || !path.is_dir() || fs::remove_dir_all(path).is_ok() {
            return;
        }
    }
}
