use std::io;
use std::path::{Path, PathBuf};

use ltcb_files::FileError;

/// The result of reading or writing a stored file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a stored file cannot be read or written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It cannot be read, or is wrong.
    #[error(transparent)]
    File(#[from] FileError),
    /// The results file exists, and the user has not said what to do with it.
    #[error("{} exists: pass --resume to carry on with it, or --force to replace it", .0.display())]
    ResultsExist(PathBuf),
    /// Another run holds the results file.
    #[error("another run is writing {}", .0.display())]
    ResultsLocked(PathBuf),
    /// The operating system refused to write it.
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, io::Error),
}

impl Error {
    /// Whether the command line, or a file that the user wrote, is at fault.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::File(_) | Self::ResultsExist(_))
    }
}

pub(crate) fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> Error {
    |cause| Error::Write(path.into(), cause)
}
