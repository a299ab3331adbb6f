use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why a model cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct ModelError {
    /// The file at fault, or the model's folder.
    pub path: PathBuf,
    /// What is wrong with it.
    pub cause: String,
}

impl ModelError {
    pub(crate) fn new(path: &Path, cause: impl Display) -> Self {
        Self { path: path.into(), cause: cause.to_string() }
    }

    pub(crate) fn of<E: Display>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| Self::new(path, cause)
    }
}

impl From<ModelError> for ltcb_codec::Error {
    fn from(error: ModelError) -> Self {
        Self::failed(error)
    }
}
