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

pub struct Data {
    /// None is empty.
    pub files: Vec<Source>,
    pub cutting: Cutting,
    /// Whether it is all that the user named.
    pub is_complete: bool,
    /// The content of the compressed files, one after another.
    _unpacked: Option<Anonymous>,
}

/// One file, or its content.
pub struct Source {
    pub path: PathBuf,
    pub start: u64,
    pub bytes: u64,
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
        // In an order that leaves a fair part of them if time runs out.
        let mut listed = Vec::from_iter(listing.files.into_iter().enumerate());
        listed.sort_by_key(|(place, _)| place.reverse_bits());

        let (mut files, mut names, mut store, mut stored) = (Vec::new(), Vec::new(), None, 0);
        for (place, file) in listed {
            if !files.is_empty() && (Instant::now() > deadline || stored > MAX_STORED_BYTES) {
                break;
            }
            let mut source = Source { path: file.path, start: 0, bytes: file.bytes };
            if unpacks && harness.registry.packed_as(&source.path).is_some() {
                let store = match &mut store {
                    Some(store) => store,
                    None => {
                        store.insert(Anonymous::new().map_err(Error::io("make a temporary file"))?)
                    }
                };
                let bytes = harness.unpack_into(&source.path, &mut store.file)?;
                source = Source { path: store.path.clone(), start: stored, bytes };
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
        Ok(Self {
            files,
            cutting: Cutting::new(&description.settings),
            is_complete,
            _unpacked: store,
        })
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|file| file.bytes).fold(0, u64::saturating_add)
    }

    /// The size of the longest message, unless that is a line and so is not known.
    pub fn longest_message(&self) -> Option<u64> {
        let longest_file = self.files.iter().map(|file| file.bytes).max()?;
        match self.cutting {
            Cutting { block_size: Some(size), .. } => Some(size.min(longest_file)),
            Cutting { at_lines, .. } => Some(longest_file).filter(|_| !at_lines),
        }
    }
}

impl Source {
    /// About `length` bytes from `offset` on. If they are to be `whole_lines`, both ends move on to
    /// the start of a line.
    pub fn read(&self, offset: u64, length: u64, whole_lines: bool) -> io::Result<Vec<u8>> {
        let from = if whole_lines { offset.saturating_sub(1) } else { offset };
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.start + from))?;
        let mut file = BufReader::new(file.take(self.bytes.saturating_sub(from)));
        if from < offset {
            file.skip_until(b'\n')?;
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length.min(self.bytes) as usize)?;
        file.by_ref().take(length).read_to_end(&mut bytes)?;
        if whole_lines && !bytes.ends_with(b"\n") {
            file.read_until(b'\n', &mut bytes)?;
        }
        Ok(bytes)
    }
}
