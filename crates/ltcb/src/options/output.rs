use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::streams::Output;

/// An output that replaces any earlier file, unless that is one of the command's `inputs`.
pub fn output_apart_from(inputs: &[&PathBuf], path: &Path) -> Result<Output> {
    inputs.iter().try_for_each(|input| Output::derived_from(input, path, true).map(drop))?;
    Output::create(path, true)
}
