//! A library or a dictionary, which must stay what it was when the run began.

use std::ffi::OsString;
use std::fs;
use std::path::{self, Path};

use ltcb_results::UsedFile;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HashedFile {
    typed: String,
    /// Absolute, so that a worker finds it from any folder, and `dlopen` does not search for it.
    path: OsString,
    pub bytes: u64,
    pub sha256: String,
}

impl HashedFile {
    pub fn new(typed: &Path) -> Result<Self, String> {
        let name = typed.display();
        let unreadable = |error| format!("cannot read {name}: {error}");
        let metadata = fs::metadata(typed).map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(format!("{name} is not a regular file, which each job could read again"));
        } else if metadata.len() == 0 {
            return Err(format!("{name} is empty"));
        }
        Ok(Self {
            typed: name.to_string(),
            path: path::absolute(typed).map_err(unreadable)?.into(),
            bytes: metadata.len(),
            sha256: ltcb_corpus::sha256_file(typed).map_err(unreadable)?,
        })
    }

    pub fn path(&self) -> &Path {
        self.path.as_ref()
    }

    pub fn info(&self) -> UsedFile {
        UsedFile::new(self.typed.clone(), self.sha256.clone())
    }

    pub fn has_changed(&self) -> bool {
        ltcb_corpus::sha256_file(self.path()).ok().as_ref() != Some(&self.sha256)
    }

    pub fn read(&self) -> Result<Vec<u8>, String> {
        let typed = &self.typed;
        let bytes =
            fs::read(self.path()).map_err(|error| format!("cannot read {typed}: {error}"))?;
        let is_same = ltcb_corpus::sha256_hex(&bytes) == self.sha256;
        is_same.then_some(bytes).ok_or_else(|| format!("{typed} changed during the run"))
    }
}
