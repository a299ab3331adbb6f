//! Files that are known by their SHA-256.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};

use crate::pipe::Chunks;

/// A file that is ready to be measured.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    /// The corpus that it belongs to.
    pub corpus: String,
    /// Unique within the corpus, with `/` between folders.
    pub name: String,
    /// Where it is. Absolute.
    #[serde(serialize_with = "write_path", deserialize_with = "read_path")]
    pub path: PathBuf,
    /// Its size.
    pub bytes: u64,
    /// Its SHA-256 in lower-case hex.
    pub sha256: String,
    /// Its MD5 in lower-case hex, if its manifest gives one.
    pub md5: Option<String>,
    /// Its SHA-1 in lower-case hex, if its manifest gives one.
    pub sha1: Option<String>,
    /// The format of the file on disk, if it is one of the user's and is compressed.
    pub packed_as: Option<String>,
    /// Whether it stands for what that decompresses to, which its size and its hash are then of.
    pub is_unpacked: bool,
    /// Its own block size, in a run that has several.
    pub block_size: Option<u64>,
    /// Whether it is a sample of messages, whose lengths are listed behind its bytes.
    pub lists_messages: bool,
}

impl Input {
    /// The bytes that were hashed, without any that have been appended since. It is not unpacked.
    pub fn open(&self) -> io::Result<io::Take<File>> {
        Ok(File::open(&self.path)?.take(self.bytes))
    }
}

/// Serde refuses a `Path` that is not UTF-8.
fn write_path<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_os_str().serialize(serializer)
}

fn read_path<'de, D: Deserializer<'de>>(deserializer: D) -> Result<PathBuf, D::Error> {
    std::ffi::OsString::deserialize(deserializer).map(Into::into)
}

/// The SHA-256 of some bytes, in lower-case hex.
pub fn sha256_hex(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// The SHA-256 of a file, in lower-case hex. The file is not held in memory.
pub fn sha256_file(path: &Path) -> io::Result<String> {
    let (mut chunks, mut hasher) = (Chunks::new(File::open(path)?), Sha256::new());
    while let Some(chunk) = chunks.read()? {
        hasher.update(chunk);
    }
    Ok(hex::encode(hasher.finalize()))
}

/// The hash of the running executable. On Linux it is right even after a rebuild replaces the file.
pub fn executable_sha256() -> io::Result<String> {
    sha256_file("/proc/self/exe".as_ref()).or_else(|_| sha256_file(&std::env::current_exe()?))
}
