//! What the user's files hold, which for a compressed file may be what it decompresses to.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use ltcb_codec::{DecodeOptions, format_size};
use ltcb_corpus::{Event, Input, ListedFile};
use ltcb_files::Anonymous;
use sha2::{Digest, Sha256};

use crate::container::{self, Decompressor, format_of};
use crate::error::{Error, Result};
use crate::harness::Harness;
use crate::messages::Messages;
use crate::spec::Registry;
use crate::standard_file::family_named;

/// The most that one file may unpack to. A job holds its file in memory.
pub const MAX_UNPACKED_BYTES: u64 = 4 << 30;
/// Data that only happens to start with a magic number does not decode this far.
const TRIAL_BYTES: u64 = 4 << 10;

impl Registry {
    /// The format that the file at `path` is compressed in, if `ltcb decompress` reads that.
    pub fn packed_as(&self, path: &Path) -> Option<String> {
        let format = format_of(self, path)?;
        // A container's checksum is enough, and to decode it might download a model.
        let trial_bytes = if format == container::FORMAT { 0 } else { TRIAL_BYTES };
        let decodes = || {
            let tried = self.decompress(path, &mut io::sink(), trial_bytes);
            !matches!(tried, Err(ltcb_codec::Error::Damaged(_)))
        };
        (family_named(self, path).is_some() || decodes()).then_some(format)
    }

    /// Writes the bytes that `input` stands for.
    pub fn copy(&self, input: &Input, output: &mut dyn Write) -> io::Result<()> {
        if !input.is_unpacked {
            return io::copy(&mut input.open()?, output).map(drop);
        }
        self.decompress(&input.path, output, input.bytes).map_err(|error| match error {
            ltcb_codec::Error::Io(error) => error,
            other => io::Error::other(other),
        })
    }

    /// Those bytes in memory.
    pub fn read(&self, input: &Input) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(input.bytes).unwrap_or(usize::MAX))?;
        self.copy(input, &mut bytes).map(|()| bytes)
    }

    fn decompress(
        &self,
        path: &Path,
        output: &mut dyn Write,
        limit: u64,
    ) -> ltcb_codec::Result<()> {
        let options = DecodeOptions::new(limit, 1);
        let decompressor = Decompressor { registry: self, name: path, options, warn: &|_| () };
        decompressor.file(&mut File::open(path).map_err(ltcb_codec::Error::of_reading)?, output)
    }
}

/// The messages of an input that lists them.
pub fn listed_messages(input: &Input) -> io::Result<Messages> {
    let (mut file, mut list) = (File::open(&input.path)?, Vec::new());
    file.seek(SeekFrom::Start(input.bytes))?;
    file.read_to_end(&mut list)?;
    Messages::from_list(&list, input.bytes as usize).ok_or(io::ErrorKind::InvalidData.into())
}

impl Harness<'_> {
    /// Notes which of the user's `inputs` are compressed and, if asked to, makes them stand for
    /// their content. That is not stored: each job unpacks its own file.
    pub(crate) fn look_into(&self, inputs: &mut [Input], unpacks: bool) -> Result<()> {
        let mut unpacked = Vec::new();
        for input in inputs {
            input.packed_as = self.registry.packed_as(&input.path);
            if unpacks && input.packed_as.is_some() {
                let mut hasher = Sha256::new();
                input.bytes = self.unpack(&input.path, &mut |bytes| {
                    hasher.update(bytes);
                    Ok(())
                })?;
                (input.sha256, input.is_unpacked) = (hex::encode(hasher.finalize()), true);
                unpacked.push(input.name.clone());
            }
        }
        self.tell_of_unpacked(&unpacked);
        Ok(())
    }

    /// Points each of `files` that is compressed at a copy of its content, which lasts as long as
    /// the result.
    pub fn unpack_to_copies(&self, files: &mut [ListedFile]) -> Result<Vec<Anonymous>> {
        let (mut copies, mut names) = (Vec::new(), Vec::new());
        for file in files.iter_mut().filter(|file| self.registry.packed_as(&file.path).is_some()) {
            let mut copy = Anonymous::new().map_err(Error::io("make a temporary file"))?;
            file.bytes = self.unpack_into(&file.path, &mut copy.file)?;
            file.path.clone_from(&copy.path);
            copies.push(copy);
            names.push(file.name.clone());
        }
        self.tell_of_unpacked(&names);
        Ok(copies)
    }

    /// Adds what `path` decompresses to to `copy`, and returns its length. A file over the limit is
    /// refused before anything is written.
    pub fn unpack_into(&self, path: &Path, copy: &mut File) -> Result<u64> {
        self.unpack(path, &mut |_| Ok(()))?;
        self.unpack(path, &mut |bytes| copy.write_all(bytes))
    }

    /// Tells the caller that the files of these names were unpacked.
    pub fn tell_of_unpacked(&self, names: &[String]) {
        let Some((first, others)) = names.split_first() else { return };
        let more =
            if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        self.caller.event(Event::Note(&format!(
            "Unpacked {first}{more}: the figures are of the content."
        )));
    }

    fn unpack(&self, path: &Path, take: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> Result<u64> {
        let mut output = Watched { harness: *self, take, bytes: 0 };
        let task = format!("unpacking {}", path.display());
        self.caller.event(Event::Started { task: &task, total_bytes: None });
        let unpacked = self.registry.decompress(path, &mut output, MAX_UNPACKED_BYTES);
        self.caller.event(Event::Finished);
        self.fail_if_cancelled()?;
        let cause = match unpacked {
            Ok(()) => return Ok(output.bytes),
            Err(ltcb_codec::Error::Io(cause)) => {
                return Err(Error::io(format!("unpack {}", path.display()))(cause));
            }
            Err(ltcb_codec::Error::OutputTooLarge { limit }) => {
                format!("it holds more than the limit of {}iB for one file", format_size(limit))
            }
            // The advice of `ltcb decompress` does not hold here.
            Err(ltcb_codec::Error::Lacks { needed, .. }) => {
                format!("it needs {needed}, so decompress it first")
            }
            Err(other) => other.to_string(),
        };
        Err(Error::Unpack { path: path.into(), cause })
    }
}

/// Counts what it passes on, and shows that as progress.
struct Watched<'a> {
    harness: Harness<'a>,
    take: &'a mut dyn FnMut(&[u8]) -> io::Result<()>,
    bytes: u64,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.harness.fail_if_cancelled().map_err(io::Error::other)?;
        (self.take)(bytes)?;
        self.bytes += bytes.len() as u64;
        self.harness.caller.event(Event::Advanced { done_bytes: self.bytes });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
