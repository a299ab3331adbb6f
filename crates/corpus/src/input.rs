use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

/// A file that is ready to be measured.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// The corpus that it belongs to.
    pub corpus: String,
    /// Unique within the corpus, with `/` between folders.
    pub name: String,
    /// Where it is. Absolute.
    pub path: PathBuf,
    /// Its size.
    pub bytes: u64,
    /// Its SHA-256 in lower-case hex.
    pub sha256: String,
    /// Its MD5 in lower-case hex, if its manifest gives one.
    pub md5: Option<String>,
    /// Its SHA-1 in lower-case hex, if its manifest gives one.
    pub sha1: Option<String>,
}

impl Input {
    /// The bytes that were hashed, without any that have been appended since.
    pub fn open(&self) -> io::Result<io::Take<File>> {
        Ok(File::open(&self.path)?.take(self.bytes))
    }
}
