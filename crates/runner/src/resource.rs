//! A library, a dictionary or a model, which must stay what it was when the run began.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path};

use ltcb_codec::{ModelFolder, StageText};
use ltcb_corpus::Input;
use ltcb_results::{NamedFile, UsedFile};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

/// A container calls its dictionary or its model by this many digits of its hash.
const HASH_DIGITS: usize = 16;

/// A named and hashed file. A folder stands for its files, joined in the order of their names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Resource {
    pub name: String,
    typed: String,
    /// Absolute, so that a worker finds it from any folder, and `dlopen` does not search for it.
    path: OsString,
    pub bytes: u64,
    pub sha256: String,
}

impl Resource {
    pub fn named(NamedFile { name, path }: &NamedFile) -> Result<Self, String> {
        Ok(Self { name: valid_name(name)?, ..Self::unnamed(path)? })
    }

    /// Results have the corpus's name in place of the path in the cache.
    pub fn of_corpus(
        name: &str,
        Input { corpus, path, bytes, sha256, .. }: Input,
    ) -> Result<Self, String> {
        Ok(Self { name: valid_name(name)?, typed: corpus, path: path.into(), bytes, sha256 })
    }

    /// Its codec says which files count, and tests them against the hash.
    pub fn of_model(named: &NamedFile, folder: ModelFolder) -> Result<Self, String> {
        let ModelFolder { path, bytes, sha256 } = folder;
        let path = path::absolute(path).map_err(|error| error.to_string())?.into();
        Ok(Self {
            name: named.name.clone(),
            typed: named.path.display().to_string(),
            path,
            bytes,
            sha256,
        })
    }

    pub fn as_model(&self) -> ModelFolder {
        ModelFolder { path: self.path().into(), bytes: self.bytes, sha256: self.sha256.clone() }
    }

    pub fn unnamed(path: &Path) -> Result<Self, String> {
        let typed = path.display().to_string();
        let unreadable = |error| format!("cannot read {typed}: {error}");
        let metadata = fs::metadata(path).map_err(unreadable)?;
        if !metadata.is_file() && !metadata.is_dir() {
            return Err(format!("{typed} is not a regular file, which each job could read again"));
        }
        let (bytes, sha256) = read_into(path, &mut io::sink()).map_err(unreadable)?;
        if bytes == 0 {
            return Err(format!("{typed} is empty"));
        }
        let path = path::absolute(path).map_err(unreadable)?.into();
        Ok(Self { name: String::new(), typed, path, bytes, sha256 })
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    /// What stands for it in a container, where the user's name for it would mean nothing.
    pub fn stored_name(&self) -> &str {
        Self::stored_name_of(&self.sha256)
    }

    pub fn stored_name_of(sha256: &str) -> &str {
        sha256.get(..HASH_DIGITS).unwrap_or_default()
    }

    pub fn path(&self) -> &Path {
        self.path.as_ref()
    }

    pub fn info(&self) -> UsedFile {
        UsedFile { path: self.typed.clone(), sha256: self.sha256.clone() }
    }

    pub fn has_changed(&self) -> bool {
        !read_into(self.path(), &mut io::sink()).is_ok_and(|(_, sha256)| sha256 == self.sha256)
    }

    pub fn read(&self) -> Result<Vec<u8>, String> {
        let (typed, mut bytes) = (&self.typed, Vec::new());
        match read_into(self.path(), &mut bytes) {
            Ok((_, sha256)) if sha256 == self.sha256 => Ok(bytes),
            Ok(_) => Err(format!("{typed} changed during the run")),
            Err(error) => Err(format!("cannot read {typed}: {error}")),
        }
    }
}

pub fn valid_name(name: &str) -> Result<String, String> {
    let rule = "a name starts with a letter or a digit, and has only those, `-`, `_` and `.`. The name comes before the file";
    if StageText::is_name(name) { Ok(name.into()) } else { Err(rule.into()) }
}

/// Returns the length and the SHA-256 of what it wrote.
fn read_into(path: &Path, output: &mut dyn Write) -> io::Result<(u64, String)> {
    let (mut hasher, mut bytes, mut buffer) = (Sha256::new(), 0, vec![0; 64 << 10]);
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            let mut file = File::open(entry.path())?;
            while let length @ 1.. = io::Read::read(&mut file, &mut buffer)? {
                hasher.update(&buffer[..length]);
                output.write_all(&buffer[..length])?;
                bytes += length as u64;
            }
        }
    }
    Ok((bytes, hex::encode(hasher.finalize())))
}
