use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use ltcb_files::FileError;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a corpus could not be read or fetched. Each message includes its cause.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// No built-in corpus has this name.
    #[error("there is no corpus `{name}`{hint}")]
    UnknownCorpus {
        /// The name as typed.
        name: String,
        /// The nearest name, or all of them.
        hint: String,
    },
    /// A file or folder that the user named cannot be used, or is wrong.
    #[error(transparent)]
    File(#[from] FileError),
    /// A pattern of `--exclude` cannot be used.
    #[error("cannot exclude `{pattern}`: {cause}")]
    Pattern {
        /// The pattern as typed.
        pattern: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The user's paths hold only what is left out.
    #[error("no file remains to be measured. Left out: {0}")]
    AllLeftOut(String),
    /// Members are missing or differ from their manifest.
    #[error("corpus `{corpus}` in {} fails verification:{}", folder.display(), list(faults))]
    Damaged {
        /// The corpus's name.
        corpus: String,
        /// Where its members belong.
        folder: PathBuf,
        /// One line for each member at fault.
        faults: Vec<String>,
    },
    /// No source gave the right members.
    #[error("cannot get corpus `{corpus}`:{}\n{advice}", list(attempts))]
    Unavailable {
        /// The corpus's name.
        corpus: String,
        /// What was expected of each source, and what came.
        attempts: Vec<String>,
        /// How to supply the files by hand.
        advice: String,
    },
    /// A model could not be had from the Hugging Face Hub.
    #[error("cannot get the model {repository}: {cause}")]
    ModelUnavailable {
        /// Its `OWNER/REPOSITORY`.
        repository: String,
        /// What went wrong.
        cause: String,
    },
    /// There is no room for this file, which is outside the cache.
    #[error("cannot write {path}: {1}", path = .0.display())]
    NoRoom(PathBuf, io::Error),
    /// This file or folder in the cache could not be written.
    #[error("cannot write {path}: {1}; {advice}", path = .0.display(), advice = cache_advice(.1))]
    CacheWrite(PathBuf, io::Error),
}

impl Error {
    /// Whether the command line or a file that the user wrote is wrong (exit status 2, not 1).
    pub fn is_usage(&self) -> bool {
        use Error::{AllLeftOut, File, Pattern, UnknownCorpus};
        matches!(self, UnknownCorpus { .. } | File(_) | Pattern { .. } | AllLeftOut(_))
    }

    pub(crate) fn path(path: &Path, cause: impl std::fmt::Display) -> Error {
        FileError::new(path, cause).into()
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Error {
        move |cause| Error::CacheWrite(path.to_owned(), cause)
    }
}

/// Why fetching from one source failed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The source is at fault, so another may do better.
    #[error("{0}")]
    Source(String),
    /// No other source would help.
    #[error(transparent)]
    Fatal(#[from] Error),
}

fn list(lines: &[String]) -> String {
    lines.iter().flat_map(|line| line.lines()).flat_map(|line| ["\n  ", line]).collect()
}

fn cache_advice(cause: &io::Error) -> &'static str {
    match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full: free some space and run again, or move the cache with --cache or \
             LTCB_CACHE"
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "the cache is read-only and lacks this corpus: have its owner fetch it, or choose \
             another cache with --cache or LTCB_CACHE"
        }
        _ => "choose another cache with --cache or LTCB_CACHE",
    }
}
