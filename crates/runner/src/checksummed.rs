use std::io::{self, Write};

/// Counts and checksums what passes through it.
pub struct Checksummed<'a> {
    output: &'a mut dyn Write,
    pub bytes: u64,
    pub crc: crc32fast::Hasher,
}

impl<'a> Checksummed<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self { output, bytes: 0, crc: crc32fast::Hasher::new() }
    }
}

impl Write for Checksummed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(bytes)?;
        self.crc.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
