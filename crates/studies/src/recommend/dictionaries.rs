//! Dictionaries for small files, trained once on files that the search then leaves out.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use ltcb_corpus::Input;
use ltcb_files::Temporary;
use ltcb_results::NamedFile;
use ltcb_runner::Harness;

use super::sample::Sample;
use crate::error::{Error, Result};

/// The key of a candidate that has a dictionary. This is the `zstd` tool's default size.
pub const TRAINED: &str = ",trained=110K";
/// A larger file has enough history of its own.
const MAX_MESSAGE_BYTES: u64 = 128 << 10;
/// Dictionaries are tried if messages are at least this share of the bytes.
const MIN_SHARE_OF_MESSAGES: f64 = 0.75;
const MIN_MESSAGES: usize = 20;
const TRAINING_BYTES_PER_SECOND_OF_BUDGET: f64 = 100e3;

/// A dictionary for each family that can have one, under the family's name.
pub struct Dictionaries {
    pub named: Vec<NamedFile>,
    /// The hashes of the files that they were trained on.
    seen: HashSet<String>,
    _folder: Temporary,
}

impl Dictionaries {
    /// If `files` are mostly messages, takes up to half of those out, and trains on them.
    /// After `deadline`, no more families get a dictionary.
    pub fn train(
        harness: Harness,
        families: &[&str],
        files: &mut Vec<(PathBuf, u64)>,
        budget_seconds: f64,
        deadline: Instant,
    ) -> Result<Option<Self>> {
        let is_message = |file: &(PathBuf, u64)| file.1 <= MAX_MESSAGE_BYTES;
        let bytes = |files: &[(PathBuf, u64)]| files.iter().map(|file| file.1 as f64).sum::<f64>();
        let messages = Vec::from_iter(files.iter().filter(|file| is_message(file)).cloned());
        if messages.len() < MIN_MESSAGES || bytes(&messages) < MIN_SHARE_OF_MESSAGES * bytes(files)
        {
            return Ok(None);
        }
        // A file costs about as much to copy and hash as this many bytes cost to train on.
        let work = bytes(&messages) + 500.0 * messages.len() as f64;
        let stride =
            (work / (TRAINING_BYTES_PER_SECOND_OF_BUDGET * budget_seconds)).ceil() as usize;
        let stride = stride.min(2 * messages.len() / MIN_MESSAGES).max(2);
        let chosen = Vec::from_iter(messages.into_iter().step_by(stride));
        let sample = Sample::take(harness, &chosen, u64::MAX)?;
        let seen: HashSet<_> = sample.inputs.iter().map(|input| input.sha256.clone()).collect();

        let folder = Temporary::folder().map_err(Error::io("make a temporary folder"))?;
        let mut named = Vec::new();
        for family in families {
            harness.fail_if_cancelled()?;
            if !named.is_empty() && Instant::now() > deadline {
                break;
            }
            let spec = harness.registry.parse_one(&format!("{family}{TRAINED}"));
            let Some(training) = spec.ok().and_then(|spec| harness.registry.training(&spec)) else {
                continue;
            };
            match harness.registry.train(training, &sample.inputs, &Default::default()) {
                Ok(dictionary) => {
                    let path = folder.path().join(family);
                    fs::write(&path, dictionary).map_err(Error::io("write a temporary file"))?;
                    named.push(NamedFile::new(family, path));
                }
                Err(cause) => {
                    harness.warn(&format!("no dictionary is tried: {cause}"));
                    return Ok(None);
                }
            }
        }
        let chosen: HashSet<_> = chosen.into_iter().map(|(path, _)| path).collect();
        files.retain(|(path, _)| !chosen.contains(path));
        Ok(Some(Self { named, seen, _folder: folder }))
    }

    /// Whether `input` is a copy of a file that was trained on.
    pub fn have_seen(&self, input: &Input) -> bool {
        self.seen.contains(&input.sha256)
    }
}
