//! Why a run cannot start or go on.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use ltcb_files::FileError;
use ltcb_results::{Baseline, RunDescription};

/// The result of planning or running.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A codec that fails is a row, never one of these.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A spec is malformed, or names something that does not exist.
    #[error("codec `{spec:.200}`: {cause}")]
    Spec {
        /// The spec as typed.
        spec: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A program, a library, a dictionary or a model cannot be used.
    #[error("{kind} `{name}`: {cause}")]
    Named {
        /// Which of those it is.
        kind: NamedKind,
        /// The name that the user gave it.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// Two inputs have one name, so their rows could not be told apart.
    #[error("two different files are both called `{0}`: rename one of their corpora")]
    DuplicateInput(String),
    /// A compressed file is damaged, too large, or needs a dictionary.
    #[error("cannot unpack {}: {cause}. --exclude leaves it out, and --no-unpack takes it as it is", path.display())]
    Unpack {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The data could not be had.
    #[error(transparent)]
    Corpus(#[from] ltcb_corpus::Error),
    /// A file of results, a baseline or a suite cannot be read or written.
    #[error(transparent)]
    Stored(#[from] ltcb_results::Error),
    /// Instructions are to be counted, and there is nothing to count them with.
    #[error(
        "counting instructions needs Valgrind on Linux: install it, as with `apt install valgrind` or `dnf install valgrind`"
    )]
    NoValgrind,
    /// Slurm is not installed, or an option for it cannot be used.
    #[error("{0}")]
    SlurmUsage(String),
    /// Slurm refused something, or an array task cannot go on.
    #[error("{0}")]
    Slurm(String),
    /// The operating system refused something.
    #[error("cannot {action}: {cause}")]
    Io {
        /// What was being done.
        action: String,
        /// The system's answer.
        cause: io::Error,
    },
    /// The run was asked to stop.
    #[error("interrupted")]
    Interrupted,
}

/// What the user has given a name to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamedKind {
    /// A pair of commands.
    Program,
    /// A shared object with a codec in it.
    Library,
    /// Bytes that a codec knows beforehand.
    Dictionary,
    /// A pretrained model.
    Model,
}

impl fmt::Display for NamedKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl NamedKind {
    /// For `map_err`: makes an error about the one called `name`.
    pub fn refusal(self, name: &str) -> impl Fn(String) -> Error {
        move |cause| Error::Named { kind: self, name: name.into(), cause }
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::Stored(error.into())
    }
}

impl Error {
    /// Whether the command line, or a file that the user wrote, is at fault.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::Corpus(error) => error.is_usage(),
            Self::Stored(error) => error.is_usage(),
            Self::Io { .. } | Self::Unpack { .. } | Self::Slurm(_) | Self::Interrupted => false,
            _ => true,
        }
    }

    /// For `map_err`: makes an [`Error::Io`] about `action`, which is worded to follow "cannot".
    pub fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io { action: action.into(), cause }
    }

    /// If it is about an entry of the suite at `path`, adds that file and line.
    #[must_use]
    pub fn located_in_suite(self, path: &Path) -> Self {
        let locate = |(list, name)| RunDescription::error_in_suite(path, list, name, &self);
        self.entry().and_then(locate).map_or(self, Self::from)
    }

    /// Likewise for a baseline.
    #[must_use]
    pub fn located_in_baseline(self, path: &Path) -> Self {
        let locate = |(list, name)| Baseline::error_in(path, list, name, &self);
        self.entry().and_then(locate).map_or(self, Self::from)
    }

    /// The list of a description that has what it is about, and the entry's name there.
    fn entry(&self) -> Option<(&'static str, &str)> {
        Some(match self {
            Self::Spec { spec, .. } => ("codecs", spec),
            Self::Named { kind: NamedKind::Program, name, .. } => ("programs", name),
            Self::Named { kind: NamedKind::Library, name, .. } => ("libraries", name),
            Self::Named { kind: NamedKind::Dictionary, name, .. } => ("dictionaries", name),
            Self::Named { kind: NamedKind::Model, name, .. } => ("models", name),
            Self::Corpus(ltcb_corpus::Error::UnknownCorpus { name, .. }) => ("corpora", name),
            Self::Corpus(ltcb_corpus::Error::Pattern { pattern, .. }) => ("exclude", pattern),
            _ => return None,
        })
    }
}
