//! Source models and their seeds, as the command line names them.

use std::path::Path;

use anyhow::Result;
use ltcb_corpus::{Seed, SourceModel};
use ltcb_files::TextKind;

use crate::streams;

/// A model's file, `-`, or `markov` for the built-in one unless a file has that name.
pub fn read_model(path: &Path) -> Result<SourceModel> {
    Ok(if streams::is_standard(path) {
        let name = Path::new("standard input");
        SourceModel::parse(&TextKind::MODEL.read_stream(streams::open(path)?, name)?, name)?
    } else if path.as_os_str().eq_ignore_ascii_case("markov") && !path.is_file() {
        SourceModel::markov()?
    } else {
        SourceModel::read(path)?
    })
}

pub fn seed(text: &str) -> Result<Seed, String> {
    let seed = text.parse().ok().and_then(Seed::new);
    seed.ok_or_else(|| format!("write a number from 1 to {}", Seed::PERIOD))
}
