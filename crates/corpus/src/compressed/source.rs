//! The compressed bytes, with lookahead, and errors that keep their cause through a decoder.

use std::io::{self, BufRead, ErrorKind, Read};

use ltcb_codec::Error;

const BUFFER_BYTES: usize = 128 << 10;

pub(super) struct Source<'a> {
    input: Box<dyn Read + 'a>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
}

impl<'a> Source<'a> {
    pub(super) fn new(input: impl Read + 'a) -> Self {
        Self { input: Box::new(input), buffer: vec![0; BUFFER_BYTES].into(), start: 0, end: 0 }
    }

    /// The unread bytes: at least `count`, which fits the buffer, unless the input ends sooner.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.end - self.start < count {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(bytes) => self.end += bytes,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(carrying(cause_of(error))),
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }

    pub(super) fn take_array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let bytes = *self.peek(N)?.first_chunk().ok_or_else(cut_off)?;
        self.consume(N);
        Ok(bytes)
    }

    /// Returns how many there were.
    pub(super) fn skip_zeros(&mut self) -> io::Result<u64> {
        let mut total = 0;
        loop {
            let zeros = self.peek(1)?.iter().take_while(|byte| **byte == 0).count();
            if zeros == 0 {
                return Ok(total);
            }
            self.consume(zeros);
            total += zeros as u64;
        }
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.fill_buf()?.read(buffer)?;
        self.consume(bytes);
        Ok(bytes)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, bytes: usize) {
        self.start = self.start.saturating_add(bytes).min(self.end);
    }
}

/// Why a read failed: damaged data, a lack of memory, or a failure of the input itself.
pub fn cause_of(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::of_reading)
}

pub(super) fn carrying(cause: Error) -> io::Error {
    let kind = match cause {
        Error::Damaged(_) => ErrorKind::InvalidData,
        Error::OutOfMemory => ErrorKind::OutOfMemory,
        _ => ErrorKind::Other,
    };
    io::Error::new(kind, cause)
}

pub(super) fn damaged(cause: impl ToString) -> io::Error {
    carrying(Error::damaged(cause))
}

pub(super) fn cut_off() -> io::Error {
    damaged("it is cut off")
}
