//! Keeps a copy of input that can be read only once.

use std::io::{self, ErrorKind, Read, Seek, Write};

/// A shorter copy needs no temporary folder.
const MAX_BYTES_IN_MEMORY: usize = 4 << 20;
const BUFFER_BYTES: usize = 64 << 10;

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
    let (mut buffer, mut total) = (vec![0; BUFFER_BYTES], 0);
    loop {
        match pipe.read(&mut buffer) {
            Ok(0) => return Ok(total),
            Ok(bytes) => {
                file.write_all(&buffer[..bytes]).map_err(CopyError::Write)?;
                total += bytes as u64;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(CopyError::Read(error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Broken;

    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }

    #[test]
    fn a_failed_read_is_not_blamed_on_the_temporary_folder() {
        let unread = copy(&mut b"abc".chain(Broken), &mut Vec::new());
        assert!(matches!(unread, Err(CopyError::Read(_))), "{unread:?}");
        let unwritten = copy(&mut &b"abc"[..], &mut &mut [0; 2][..]);
        assert!(matches!(unwritten, Err(CopyError::Write(_))), "{unwritten:?}");
    }
}
