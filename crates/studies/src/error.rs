use std::io;

/// The result of a study.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a study has no answer. A codec that fails is part of the answer, never one of these.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A run could not start or go on, or was cancelled.
    #[error(transparent)]
    Run(#[from] ltcb_runner::Error),
    /// The data could not be had.
    #[error(transparent)]
    Corpus(#[from] ltcb_corpus::Error),

    /// What was asked for cannot be done, for this reason.
    #[error("{0}")]
    Request(String),
    /// The work was begun and could not be finished, for this reason.
    #[error("{0}")]
    Failed(String),
}

impl From<ltcb_results::Error> for Error {
    fn from(error: ltcb_results::Error) -> Self {
        Self::Run(error.into())
    }
}

impl Error {
    /// Whether the request, or a file that the user wrote, is at fault.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::Run(error) => error.is_usage(),
            Self::Corpus(error) => error.is_usage(),
            Self::Request(_) => true,
            Self::Failed(_) => false,
        }
    }

    pub(crate) fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| ltcb_runner::Error::io(action)(cause).into()
    }
}
