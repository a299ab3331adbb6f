use std::io;
use std::path::PathBuf;

use crate::named_file::FileKind;

/// The result of planning or running.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run cannot start or go on. A codec that fails is a row, never one of these.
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
    /// An external program's name or commands cannot be used.
    #[error("program `{name}`: {cause}")]
    Program {
        /// The name that the user gave it.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A library's or a dictionary's name or file cannot be used.
    #[error("{kind} `{name}`: {cause}")]
    NamedFile {
        /// Which of the two it is.
        kind: FileKind,
        /// The name that the user gave it.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// Two inputs have one name, so their rows could not be told apart.
    #[error("two different files are both called `{0}`: rename one of their corpora")]
    DuplicateInput(String),
    /// A suite or results file cannot be read, or is wrong.
    #[error(transparent)]
    File(#[from] ltcb_corpus::Error),
    /// The results file exists, and the user has not said what to do with it.
    #[error("{} exists: pass --resume to carry on with it, or --force to replace it", .0.display())]
    ResultsExist(PathBuf),
    /// Another run holds the results file.
    #[error("another run is writing {}", .0.display())]
    ResultsLocked(PathBuf),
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

impl Error {
    /// Whether the command line, or a file that the user wrote, is at fault.
    pub fn is_usage(&self) -> bool {
        !matches!(
            self,
            Self::Io { .. } | Self::ResultsLocked(_) | Self::Slurm(_) | Self::Interrupted
        )
    }

    /// For `map_err`: makes an [`Error::Io`] about `action`, which is worded to follow "cannot".
    pub fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io { action: action.into(), cause }
    }
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
