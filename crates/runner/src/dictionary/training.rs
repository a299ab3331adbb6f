//! Makes a dictionary from a sample of some files.

use std::collections::BTreeMap;
use std::io::Read;

use ltcb_codec::Trainer;
use ltcb_corpus::Input;

use crate::error::{Error, Result};

/// libzstd's trainer needs seven samples, and a fold holds a fifth of the files back.
pub(super) const MIN_FILES: usize = 10;
/// A dictionary helps only the start of a message, so the zstd tool reads no more of one than this.
const MAX_SAMPLE: u64 = 128 << 10;
/// zstd's manual advises samples of a hundred times the dictionary's size. More only take longer.
const SAMPLE_BYTES_PER_BYTE: u64 = 100;
const MIN_SAMPLE_BYTES: u64 = 8 << 20;
const MAX_SAMPLE_BYTES: u64 = 1 << 30;

/// What a spec with `trained=SIZE` asks for.
#[derive(Clone, Copy, Debug)]
pub struct Training {
    pub(crate) family: &'static str,
    pub(crate) trainer: Trainer,
    pub(crate) max_bytes: usize,
}

/// One dictionary from all of `inputs`, to deploy. With a `block_size`, each block is a message.
pub fn train(training: Training, inputs: &[Input], block_size: Option<u64>) -> Result<Vec<u8>> {
    let files = distinct_files(inputs);
    check_count(files.len(), "the data")
        .and_then(|()| training.on(&files, block_size))
        .map_err(|cause| Error::Spec { spec: training.family.into(), cause })
}

/// One of each set of identical files that are not empty, in the order of their hashes. That order
/// has nothing to do with their names or kinds.
pub(super) fn distinct_files<'a>(inputs: impl IntoIterator<Item = &'a Input>) -> Vec<&'a Input> {
    let files = inputs.into_iter().filter(|input| input.bytes > 0);
    BTreeMap::from_iter(files.map(|input| (&input.sha256, input))).into_values().collect()
}

pub(super) fn check_count(files: usize, place: &str) -> Result<(), String> {
    if files >= MIN_FILES {
        return Ok(());
    }
    Err(format!(
        "too few files to train on: it takes {MIN_FILES} that differ and are not empty, and \
         {place} has {files}. Give a folder with each message in a file, or use --dictionary"
    ))
}

impl Training {
    pub(super) fn on(&self, files: &[&Input], block_size: Option<u64>) -> Result<Vec<u8>, String> {
        let wanted = self.max_bytes as u64 * SAMPLE_BYTES_PER_BYTE;
        let mut bytes_left = wanted.clamp(MIN_SAMPLE_BYTES, MAX_SAMPLE_BYTES);
        // Any block is as good a sample as the first, so large files share the sample equally.
        let share = block_size.map_or(0, |_| bytes_left / files.len().max(1) as u64);
        let mut starts = Vec::new();
        for file in files {
            let mut start = Vec::new();
            file.open()
                .and_then(|opened| {
                    opened.take(share.max(MAX_SAMPLE).min(bytes_left)).read_to_end(&mut start)
                })
                .map_err(|error| format!("cannot read {}: {error}", file.path.display()))?;
            bytes_left -= start.len() as u64;
            starts.push(start);
            if bytes_left == 0 {
                break;
            }
        }
        let sample_bytes = block_size.unwrap_or(u64::MAX).min(MAX_SAMPLE) as usize;
        let samples =
            Vec::from_iter(starts.iter().flat_map(|start| start.chunks(sample_bytes.max(1))));
        (self.trainer)(&samples, self.max_bytes).map_err(|error| {
            let bytes: usize = samples.iter().map(|sample| sample.len()).sum();
            format!("cannot train on {} samples of {bytes} bytes in all: {error}", samples.len())
        })
    }
}
