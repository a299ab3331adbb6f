//! Reads a stream in pieces, and keeps a copy of input that can be read only once.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, Write};

/// A shorter copy needs no temporary folder.
const MAX_BYTES_IN_MEMORY: usize = 4 << 20;

/// Why no copy was made. It is worded to follow the name of the input.
#[derive(Debug, thiserror::Error)]
pub enum CopyError {
    /// The input could not be read.
    #[error("reading it failed: {0}")]
    Read(io::Error),
    /// The copy could not be written.
    #[error("cannot keep a copy of it in {folder}: {0}", folder = tempfile::env::temp_dir().display())]
    Write(io::Error),
}

/// Copies `pipe` to memory or, if it is long, to a temporary file. Returns the copy and its length.
pub fn spool(pipe: &mut dyn Read) -> Result<(impl Read + Seek + use<>, u64), CopyError> {
    let mut file = tempfile::spooled_tempfile(MAX_BYTES_IN_MEMORY);
    let bytes = copy(pipe, &mut file)?;
    file.rewind().map_err(CopyError::Write)?;
    Ok((file, bytes))
}

/// Copies `pipe` to a temporary file of the caller's, and returns the length. Unlike
/// [`io::copy`], it says which side failed.
pub fn copy(pipe: &mut dyn Read, file: &mut dyn Write) -> Result<u64, CopyError> {
    let (mut chunks, mut total) = (Chunks::new(pipe), 0);
    while let Some(chunk) = chunks.read().map_err(CopyError::Read)? {
        file.write_all(chunk).map_err(CopyError::Write)?;
        total += chunk.len() as u64;
    }
    Ok(total)
}

/// A stream in pieces. Unlike `io::copy`, it lets a caller tell a failed read from a failed write.
pub struct Chunks<R>(BufReader<R>);

impl<R: Read> Chunks<R> {
    /// `reader` needs no buffer of its own.
    pub fn new(reader: R) -> Self {
        Chunks(BufReader::with_capacity(64 << 10, reader))
    }

    /// The next piece, or none at the end.
    pub fn read(&mut self) -> io::Result<Option<&[u8]>> {
        self.0.consume(self.0.buffer().len());
        while let Err(error) = self.0.fill_buf() {
            if error.kind() != ErrorKind::Interrupted {
                return Err(error);
            }
        }
        Ok(Some(self.0.buffer()).filter(|chunk| !chunk.is_empty()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_read_is_not_blamed_on_the_temporary_folder() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let write_only = std::fs::File::create(&file).unwrap();
        let unread = copy(&mut b"abc".chain(write_only), &mut Vec::new());
        assert!(matches!(unread, Err(CopyError::Read(_))), "{unread:?}");
        let unwritten = copy(&mut &b"abc"[..], &mut &mut [0; 2][..]);
        assert!(matches!(unwritten, Err(CopyError::Write(_))), "{unwritten:?}");
    }
}
