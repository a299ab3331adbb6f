//! A part of the user's files that stands for all of them.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use ltcb_corpus::Input;
use ltcb_files::Temporary;
use ltcb_runner::Harness;

use crate::error::{Error, Result};

/// A file is taken whole or not at all up to this size, unless the whole sample is smaller.
const MAX_WHOLE_FILE_BYTES: u64 = 4 << 20;
/// A sample of many files has parts of about this many of them, or more.
const MIN_PARTS: u64 = 8;
/// An excerpt joins up to this many stretches of its file, evenly spaced.
const MAX_STRETCHES: u64 = 8;
const MIN_STRETCH_BYTES: u64 = 16 << 10;
/// The golden ratio less one. The fractions of its multiples spread evenly, and have no period.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// Copies of files and of excerpts, which last as long as this does.
pub struct Sample {
    pub inputs: Vec<Input>,
    /// The most times that a file is larger than its part here.
    pub max_shortening: f64,
    _folder: Temporary,
}

impl Sample {
    /// About `bytes` of `files`, which are not empty.
    pub fn take(harness: Harness, files: &[(PathBuf, u64)], bytes: u64) -> Result<Self> {
        let folder = Temporary::folder().map_err(Error::io("make a temporary folder"))?;
        let sizes = Vec::from_iter(files.iter().map(|(_, size)| *size));
        let (mut max_shortening, mut copies) = (1.0_f64, Vec::new());
        for (index, length) in parts(&sizes, bytes) {
            let (path, size) = &files[index];
            match excerpt(path, *size, length) {
                Ok(part) if part.is_empty() => {}
                Ok(part) => {
                    let copy = folder.path().join(format!("{index:09}"));
                    fs::write(&copy, part).map_err(Error::io("write a temporary file"))?;
                    max_shortening = max_shortening.max(*size as f64 / length as f64);
                    copies.push(copy);
                }
                Err(cause) => harness.warn(&format!("skipped {}: {cause}", path.display())),
            }
        }
        if copies.is_empty() {
            return Err(Error::Failed("none of the sampled files could be read".into()));
        }
        let inputs = ltcb_corpus::scan(&copies, harness.caller)?;
        Ok(Self { inputs, max_shortening, _folder: folder })
    }

    /// Whether some file is there only in part.
    pub fn has_excerpts(&self) -> bool {
        self.max_shortening > 1.0
    }

    pub fn bytes(&self) -> u64 {
        self.inputs.iter().map(|input| input.bytes).sum()
    }
}

/// The index of each file to take, and how much of it. Every byte is about as likely to be taken as
/// any other, so the sample's total ratio estimates that of all the files.
fn parts(sizes: &[u64], bytes: u64) -> Vec<(usize, u64)> {
    let total: f64 = sizes.iter().map(|size| *size as f64).sum();
    let share = (bytes as f64 / total).min(1.0);
    let shortest_excerpt = (bytes / MIN_PARTS).clamp(MIN_STRETCH_BYTES, MAX_WHOLE_FILE_BYTES);
    // Files of like size go together, so that each size gets its due to within one file.
    let mut by_size = Vec::from_iter(sizes.iter().copied().enumerate());
    by_size.sort_by_key(|(_, size)| size.checked_ilog2());
    let (mut parts, mut files_owed) = (Vec::new(), 0.0);
    for (place, (index, size)) in by_size.into_iter().enumerate() {
        let due = share * size as f64;
        let length = (due.ceil() as u64).max(shortest_excerpt).min(size);
        files_owed += due / length as f64;
        let is_last_chance = parts.is_empty() && place + 1 == sizes.len();
        // A fixed threshold would take every nth file, and so only one kind where kinds take turns.
        let threshold = (0.5 + GOLDEN_STEP * parts.len() as f64).fract();
        if files_owed >= threshold || is_last_chance {
            parts.push((index, length));
            files_owed -= 1.0;
        }
    }
    parts.sort_unstable();
    parts
}

fn excerpt(path: &Path, size: u64, length: u64) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    let count =
        if length < size { (length / MIN_STRETCH_BYTES).clamp(1, MAX_STRETCHES) } else { 1 };
    let (section, stretch) = (size / count, length / count);
    for index in 0..count {
        file.seek(SeekFrom::Start(index * section + (section - stretch) / 2))?;
        file.by_ref().take(stretch).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_that_fits_is_taken_whole() {
        assert_eq!(parts(&[5, 70_000_000, 3], 80_000_000), [(0, 5), (1, 70_000_000), (2, 3)]);
    }

    #[test]
    fn small_and_large_files_keep_their_shares() {
        let sizes = [vec![1000; 30_000], vec![1 << 40], vec![10_000_000]].concat();
        assert_eq!(parts(&sizes, 1 << 20).iter().map(|part| part.0).collect::<Vec<_>>(), [30_000]);

        let sizes = [vec![1000; 30_000], vec![10_000_000]].concat();
        let parts = parts(&sizes, 400_000);
        let (large, small) = parts.split_last().unwrap();
        assert_eq!((*large, small.len()), ((30_000, 100_000), 300));
        assert!(small.iter().enumerate().all(|(place, part)| part.0 / 100 == place));
    }

    #[test]
    fn kinds_of_file_that_take_turns_keep_their_shares() {
        for kinds in [2, 4, 5] {
            let parts = parts(&[1000; 4000], 200_000);
            for kind in 0..kinds {
                let taken = parts.iter().filter(|(index, _)| index % kinds == kind).count();
                assert!(taken.abs_diff(200 / kinds) <= 5, "{taken} of kind {kind} in {kinds}");
            }
        }
    }

    #[test]
    fn a_small_file_is_no_likelier_than_a_larger_one() {
        let sizes = Vec::from_iter((0..9000).map(|index| [400, 1000, 4000][index % 3]));
        let parts = parts(&sizes, 162_000);
        let taken = |size| parts.iter().filter(|(_, length)| *length == size).count();
        assert_eq!([400, 1000, 4000].map(taken), [30; 3]);
    }

    #[test]
    fn an_excerpt_spans_its_file() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, Vec::from_iter((0..8).flat_map(|byte| vec![byte; 100_000]))).unwrap();
        let mut bytes = excerpt(file.path(), 800_000, 160_000).unwrap();
        assert_eq!(bytes.len(), 160_000);
        bytes.dedup();
        assert_eq!(bytes, [0, 1, 2, 3, 4, 5, 6, 7]);
    }
}
