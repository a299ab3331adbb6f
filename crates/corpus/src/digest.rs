//! Checksums of bytes, streams and files.

use std::io::{self, Read};

use ltcb_files::pipe::Chunks;
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256};

/// The checksums that a manifest gives for a member, in lower-case hex.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checksums {
    pub md5: Option<String>,
    pub sha1: Option<String>,
    pub sha256: Option<String>,
}

impl Checksums {
    pub(crate) fn is_empty(&self) -> bool {
        self.md5.is_none() && self.sha1.is_none() && self.sha256.is_none()
    }
}

/// Which of the known checksums to compute.
#[derive(Clone, Copy, Debug)]
pub(crate) enum WhichChecksums {
    All,
    Strongest,
}

/// The size and checksums of a stream.
#[derive(Debug)]
pub(crate) struct Fingerprint {
    pub bytes: u64,
    pub md5: Option<String>,
    pub sha1: Option<String>,
    pub sha256: String,
}

/// Several checksums in one pass. SHA-256 is always one, since results record it.
#[derive(Default)]
pub(crate) struct Hasher {
    bytes: u64,
    md5: Option<Md5>,
    sha1: Option<Sha1>,
    sha256: Sha256,
}

impl Hasher {
    pub(crate) fn new(known: &Checksums, which: WhichChecksums) -> Hasher {
        let all = matches!(which, WhichChecksums::All);
        let sha1 = known.sha1.is_some() && (all || known.sha256.is_none());
        let md5 = known.md5.is_some() && (all || (known.sha256.is_none() && !sha1));
        Hasher { md5: md5.then(Md5::new), sha1: sha1.then(Sha1::new), ..Hasher::default() }
    }

    pub(crate) fn update(&mut self, chunk: &[u8]) {
        self.bytes += chunk.len() as u64;
        self.md5.iter_mut().for_each(|md5| md5.update(chunk));
        self.sha1.iter_mut().for_each(|sha1| sha1.update(chunk));
        self.sha256.update(chunk);
    }

    pub(crate) fn finish(self) -> Fingerprint {
        Fingerprint {
            bytes: self.bytes,
            md5: self.md5.map(|md5| hex::encode(md5.finalize())),
            sha1: self.sha1.map(|sha1| hex::encode(sha1.finalize())),
            sha256: hex::encode(self.sha256.finalize()),
        }
    }

    /// Hashes a whole stream, telling `advance` the length of each piece.
    pub(crate) fn read(
        mut self,
        reader: impl Read,
        mut advance: impl FnMut(u64),
    ) -> io::Result<Fingerprint> {
        let mut chunks = Chunks::new(reader);
        while let Some(chunk) = chunks.read()? {
            self.update(chunk);
            advance(chunk.len() as u64);
        }
        Ok(self.finish())
    }
}
