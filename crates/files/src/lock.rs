//! One writer at a time for a path, even while its file is replaced.

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::marker::Marker;
use crate::replacement::Replacement;

const RETRY_INTERVAL: Duration = Duration::from_millis(50);

/// The system's lock on a file or, where the file system has no locks, the file `PATH.lock`.
#[derive(Debug)]
pub struct Lock {
    path: PathBuf,
    file: Option<File>,
    marker: Option<Marker>,
}

impl Lock {
    /// None if another process holds it. A file that does not exist yet is locked by
    /// [`commit`](Self::commit).
    pub fn try_take(path: &Path) -> io::Result<Option<Self>> {
        let mut lock = Self { path: path.to_owned(), file: None, marker: None };
        let file = match File::options().read(true).write(true).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Some(lock)),
            opened => opened?,
        };
        // The holder may have put a new file under the name since we opened it.
        let is_ours = lock.cover(&file)? && is_same_file(&file.metadata()?, &fs::metadata(path)?);
        lock.file = Some(file);
        Ok(is_ours.then_some(lock))
    }

    /// Like [`try_take`](Self::try_take), but waits for the holder.
    pub fn wait_for(path: &Path) -> io::Result<Self> {
        loop {
            match Self::try_take(path)? {
                Some(lock) => return Ok(lock),
                None => thread::sleep(RETRY_INTERVAL),
            }
        }
    }

    /// Whether there is a file under the path.
    pub fn has_file(&self) -> bool {
        self.file.is_some()
    }

    /// Puts a new file under the path, locked before it takes the name, and returns it. If another
    /// process has created the file first, the error is of the kind `AlreadyExists`.
    pub fn commit(&mut self, mut replacement: Replacement) -> io::Result<File> {
        if !self.cover(replacement.file())? {
            return Err(ErrorKind::AlreadyExists.into());
        }
        let file = replacement.commit(self.has_file())?;
        // Where a file cannot be linked, what took the name is a copy.
        self.cover(&file)?;
        self.file = Some(file.try_clone()?);
        Ok(file)
    }

    /// Returns false if another process holds the lock.
    fn cover(&mut self, file: &File) -> io::Result<bool> {
        if self.marker.is_some() {
            return Ok(true);
        }
        match file.try_lock() {
            Ok(()) => Ok(true),
            Err(TryLockError::WouldBlock) => Ok(false),
            // Lustre answers ENOSYS, NFS with no lock daemon ENOLCK, and others EOPNOTSUPP or EINVAL.
            Err(TryLockError::Error(_)) => {
                self.marker = Marker::try_take(&self.path.with_added_extension("lock"))?;
                Ok(self.marker.is_some())
            }
        }
    }
}

#[cfg(unix)]
fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    a.created().ok() == b.created().ok()
}
