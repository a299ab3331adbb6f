//! Files of known entropy, from a finite-state model (Arnold and Bell, section 3.4).

mod entropy;
mod format;
mod model;
mod walk;

use std::path::Path;

pub use entropy::Entropy;
pub use model::SourceModel;
pub use walk::{Seed, Walk};

use ltcb_files::{TextFile, TextKind};

use crate::Result;

const MARKOV_MODEL: &str =
    include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("LTCB_CORPORA"), "/markov.model"));

impl SourceModel {
    /// The model of the paper's Figure 1, which makes the corpus `markov`.
    pub fn markov() -> Result<Self> {
        Self::parse(MARKOV_MODEL.as_bytes(), Path::new("corpora/markov.model"))
    }

    /// Reads a model in the format of the paper's Figure 2.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(format::parse(&TextKind::MODEL.read(path)?)?)
    }

    /// Like [`read`](Self::read), for a file's bytes. Errors call it `path`.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        Ok(format::parse(&TextFile::decode(bytes, path)?)?)
    }
}

/// A member of the corpus `markov`. It stops at 64 MiB, so a larger member fails its size check.
pub(crate) fn markov(bytes: u64) -> Vec<u8> {
    let bytes = bytes.min(1 << 26) as usize;
    let model = SourceModel::markov();
    model.map(|model| model.walk(Seed::FIRST).take(bytes).collect()).unwrap_or_default()
}
