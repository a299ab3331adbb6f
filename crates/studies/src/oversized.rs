//! Finds, from sizes alone, a file that no codec of a run takes.

use ltcb_corpus::Manifest;
use ltcb_results::RunDescription;
use ltcb_runner::Harness;

use crate::error::{Error, Result};

/// Fails if a file is over the limit of every codec, before any is downloaded or hashed. A file
/// that some codec takes gets a failed row from each of the others.
pub fn refuse_oversized_files(harness: Harness, description: &RunDescription) -> Result<()> {
    let Some(limit) = harness.registry.largest_file(description) else { return Ok(()) };
    // A corpus that cannot be found is reported when it is fetched.
    let mut manifests = description.corpora.iter().filter_map(|name| Manifest::find(name).ok());
    let member = manifests.find_map(|manifest| {
        let member = manifest.members().iter().find(|member| member.bytes() > limit)?;
        Some(format!("{}/{}", manifest.name(), member.name()))
    });
    let file = || {
        let files = harness.list(description, None).ok()?.files;
        Some(files.iter().find(|file| file.bytes > limit)?.path.display().to_string())
    };
    match member.or_else(file) {
        None => Ok(()),
        Some(name) => Err(Error::Failed(format!(
            "{name} is over the limit of every codec of this run, {limit} bytes at most: \
                 leave it out, or use --block-size"
        ))),
    }
}
