//! The user's data, as stretches of files that can be read in any order.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::time::Instant;

use ltcb_files::Anonymous;
use ltcb_results::RunDescription;
use ltcb_runner::{Cutting, Harness};

use crate::error::{Error, Result};

/// No more files are unpacked once their content takes this much of the temporary folder.
const MAX_STORED_BYTES: u64 = 1 << 30;
const MAX_USUAL_LINE: u64 = 32 << 10;

pub struct Data {
    /// None is empty.
    pub sources: Vec<Source>,
    pub files: usize,
    pub bytes: u64,
    /// That of ordinary lines is not known.
    pub longest_message: Option<u64>,
    pub cutting: Cutting,
    /// Whether it is all that the user named.
    pub is_complete: bool,
    /// The content of the compressed files, one after another.
    _unpacked: Option<Anonymous>,
}

/// A file or its content. A long line is one of its own, as are the lines on either side, so that a
/// sample has its share of each.
#[derive(Clone)]
pub struct Source {
    pub path: PathBuf,
    pub start: u64,
    pub bytes: u64,
    pub cutting: Cutting,
    pub ends_file: bool,
}

impl Data {
    /// Lists and unpacks the files of `description`, or as many as it can by `deadline`.
    pub fn gather(
        harness: Harness,
        description: &RunDescription,
        deadline: Instant,
    ) -> Result<Self> {
        let mut listing = harness.list(description, Some(deadline))?;
        listing.report(harness.caller)?;
        listing.files.retain(|file| file.bytes > 0);
        let (found, unpacks) = (listing.files.len(), description.settings.unpack == Some(true));
        let cutting = Cutting::new(&description.settings);
        // In an order that leaves a fair part of them if time runs out.
        let mut listed = Vec::from_iter(listing.files.into_iter().enumerate());
        listed.sort_by_key(|(place, _)| place.reverse_bits());

        let (mut files, mut names, mut store, mut stored) = (Vec::new(), Vec::new(), None, 0);
        for (place, file) in listed {
            if !files.is_empty() && (Instant::now() > deadline || stored > MAX_STORED_BYTES) {
                break;
            }
            let mut source =
                Source { path: file.path, start: 0, bytes: file.bytes, cutting, ends_file: true };
            if unpacks && harness.registry.packed_as(&source.path).is_some() {
                let store = match &mut store {
                    Some(store) => store,
                    None => {
                        store.insert(Anonymous::new().map_err(Error::io("make a temporary file"))?)
                    }
                };
                let bytes = harness.unpack_into(&source.path, &mut store.file)?;
                source = Source { path: store.path.clone(), start: stored, bytes, ..source };
                stored += bytes;
                names.push(file.name);
            }
            files.push((place, source));
        }
        names.sort();
        harness.tell_of_unpacked(&names);
        let is_complete = files.len() == found && !listing.is_cut_short;
        files.sort_by_key(|(place, _)| *place);
        let files = Vec::from_iter(files.into_iter().map(|(_, file)| file).filter(|f| f.bytes > 0));
        if files.is_empty() {
            return Err(Error::Request(
                "there is nothing to compress: no file has any bytes".into(),
            ));
        }
        let count = files.len();
        // A file that cannot be read is reported when it is sampled.
        let apart =
            |file: Source| file.with_long_lines_apart(deadline).unwrap_or_else(|_| vec![file]);
        let sources = Vec::from_iter(files.into_iter().flat_map(apart));
        Ok(Self {
            bytes: sources.iter().map(|file| file.bytes).fold(0, u64::saturating_add),
            longest_message: sources.iter().filter_map(Source::longest_message).max(),
            sources,
            files: count,
            cutting,
            is_complete,
            _unpacked: store,
        })
    }
}

impl Source {
    /// That of ordinary lines is not known.
    pub fn longest_message(&self) -> Option<u64> {
        let whole = Some(self.bytes).filter(|_| !self.cutting.at_lines);
        self.cutting.block_size.map(|size| size.min(self.bytes)).or(whole)
    }

    fn open_at(&self, offset: u64) -> io::Result<BufReader<io::Take<File>>> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.start + offset))?;
        Ok(BufReader::new(file.take(self.bytes.saturating_sub(offset))))
    }

    /// The `length` bytes from `offset` on. If they are to be `whole_lines`, those that start there.
    pub fn read(&self, offset: u64, length: u64, whole_lines: bool) -> io::Result<Vec<u8>> {
        let is_within_a_line = whole_lines && offset > 0;
        let mut file = self.open_at(offset - u64::from(is_within_a_line))?;
        let skipped = if is_within_a_line { file.skip_until(b'\n')?.saturating_sub(1) } else { 0 };
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length.min(self.bytes) as usize)?;
        file.by_ref().take(length.saturating_sub(skipped as u64)).read_to_end(&mut bytes)?;
        if whole_lines && bytes.last().is_some_and(|last| *last != b'\n') {
            file.read_until(b'\n', &mut bytes)?;
        }
        Ok(bytes)
    }

    /// It looks for long lines until `deadline`.
    fn with_long_lines_apart(&self, deadline: Instant) -> io::Result<Vec<Self>> {
        let longest_usual = self.cutting.block_size.unwrap_or(0).max(MAX_USUAL_LINE);
        if !self.cutting.at_lines || self.bytes <= longest_usual {
            return Ok(vec![self.clone()]);
        }
        let part = |from: u64, to: u64, cutting| Self {
            start: self.start + from,
            bytes: to - from,
            cutting,
            ends_file: to == self.bytes,
            ..self.clone()
        };
        let (mut file, mut parts, mut from, mut at) = (self.open_at(0)?, Vec::new(), 0, 0);
        for line in 1_u64.. {
            let length = file.skip_until(b'\n')? as u64;
            if length > longest_usual {
                parts.extend([
                    part(from, at, self.cutting),
                    part(at, at + length, Cutting::default()),
                ]);
                from = at + length;
            }
            at += length;
            if length == 0 || line.is_multiple_of(4096) && Instant::now() > deadline {
                break;
            }
        }
        parts.push(part(from, self.bytes, self.cutting));
        parts.retain(|part| part.bytes > 0);
        Ok(parts)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn source(file: &tempfile::NamedTempFile, text: &str) -> Source {
        std::fs::write(file, text).unwrap();
        let cutting = Cutting { at_lines: true, block_size: None };
        Source {
            path: file.path().into(),
            start: 0,
            bytes: text.len() as u64,
            cutting,
            ends_file: true,
        }
    }

    #[test]
    fn each_line_belongs_to_just_one_stretch() {
        let (file, text) =
            (tempfile::NamedTempFile::new().unwrap(), "a\nlong long line\n\nbb\nend");
        for length in 1..9 {
            let read = |offset| source(&file, text).read(offset, length, true).unwrap();
            assert_eq!(
                Vec::from_iter((0..30).step_by(length as usize).flat_map(read)),
                text.as_bytes()
            );
        }
    }

    #[test]
    fn a_long_line_stands_apart() {
        let (file, long) = (tempfile::NamedTempFile::new().unwrap(), "x".repeat(69_999));
        let whole = source(&file, &format!("a\nb\n{long}\n{long}\nc"));
        let parts = whole.with_long_lines_apart(Instant::now() + Duration::from_secs(99)).unwrap();
        let parts = Vec::from_iter(
            parts.iter().map(|one| (one.start, one.cutting.at_lines, one.ends_file)),
        );
        assert_eq!(
            parts,
            [(0, true, false), (4, false, false), (70_004, false, false), (140_004, true, true)]
        );
    }
}
