//! The libraries and dictionaries that a user brings to a run.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// A library or a dictionary as typed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedFile {
    /// Its name in specs.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
}

impl NamedFile {
    /// The file at `path`, which specs call `name`.
    pub fn new(name: &str, path: impl Into<PathBuf>) -> Self {
        Self { name: name.to_owned(), path: path.into() }
    }

    /// Adds it to `files`, in place of any of the same name.
    pub(crate) fn set_in(&self, files: &mut Vec<Self>) {
        files.retain(|file| file.name.to_lowercase() != self.name.to_lowercase());
        files.push(self.clone());
    }
}

/// Exactly which library or dictionary was used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsedFile {
    /// As typed.
    pub path: String,
    /// Its SHA-256.
    pub sha256: String,
}
