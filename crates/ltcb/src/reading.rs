//! Goes through a file of any size, and shows how far it has got.

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use ltcb_corpus::{Event, Observer};
use ltcb_files::pipe;

use crate::progress::Transfers;
use crate::streams;

const PIECE_BYTES: u64 = 1 << 20;

/// A file or standard input, which shows progress from its first read on.
pub struct Source {
    reader: Box<dyn Read>,
    name: String,
    verb: &'static str,
    total_bytes: Option<u64>,
    done_bytes: u64,
    progress: Transfers,
}

impl Source {
    pub fn open(path: &Path, verb: &'static str) -> Result<Self> {
        let (reader, name) = (streams::open(path)?, streams::input_name(path));
        let file =
            path.metadata().ok().filter(|file| file.is_file() && !streams::is_standard(path));
        // The files of /proc claim to be empty.
        let total_bytes = file.map(|file| file.len()).filter(|bytes| *bytes > 0);
        Ok(Self { reader, name, verb, total_bytes, done_bytes: 0, progress: Transfers::default() })
    }

    /// With its length, for which a pipe is first copied.
    pub fn sized(path: &Path) -> Result<(Self, u64)> {
        let mut source = Self::open(path, "reading")?;
        let bytes = match source.total_bytes {
            Some(bytes) => bytes,
            None => {
                let name = source.name.clone();
                let (copy, bytes) = pipe::spool(&mut source).context(name)?;
                source.reader = Box::new(copy);
                bytes
            }
        };
        Ok((Self { verb: "analyzing", total_bytes: Some(bytes), done_bytes: 0, ..source }, bytes))
    }

    /// The first `bytes` of a file, which may have grown since it had that size.
    pub fn start_of(path: &Path, bytes: u64) -> Result<Self> {
        Ok(Self { total_bytes: Some(bytes), ..Self::open(path, "analyzing")? })
    }

    /// Calls `each` with every piece in turn. Returns the length.
    pub fn in_pieces(mut self, mut each: impl FnMut(&[u8]) -> Result<()>) -> Result<u64> {
        let mut piece = Vec::new();
        loop {
            piece.clear();
            let read = self.by_ref().take(PIECE_BYTES).read_to_end(&mut piece);
            if read.with_context(|| format!("cannot read {}", self.name))? == 0 {
                let is_whole = self.total_bytes.is_none_or(|total| total == self.done_bytes);
                ensure!(is_whole, "{} changed size while it was read", self.name);
                return Ok(self.done_bytes);
            }
            each(&piece)?;
        }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.done_bytes == 0 {
            let task = format!("{} {}", self.verb, self.name);
            self.progress.event(Event::Started { task: &task, total_bytes: self.total_bytes });
        }
        // What is appended to a log meanwhile is not read.
        let left = self.total_bytes.map_or(u64::MAX, |total| total - self.done_bytes);
        let bytes = self.reader.by_ref().take(left).read(buffer)?;
        self.done_bytes += bytes as u64;
        self.progress.event(Event::Advanced { done_bytes: self.done_bytes });
        Ok(bytes)
    }
}

/// Calls `each` with every piece of a file, or of standard input, in turn. Returns the length.
pub fn in_pieces(path: &Path, mut each: impl FnMut(&[u8])) -> Result<u64> {
    Source::open(path, "analyzing")?.in_pieces(|piece| {
        each(piece);
        Ok(())
    })
}
