//! What surrounds the blocks: the version, the length of the original, and its checksum.

use std::io::{self, Read, Write};

use ltcb_codec::{DecodeOptions, Error, Result, varint};

use crate::block::BLOCK_BYTES;
use crate::options::Options;
use crate::source::Source;
use crate::{layer, search};

const VERSION: u8 = 2;

pub fn compress(input: &[u8], options: &Options, output: &mut Vec<u8>) -> Result<()> {
    output.push(VERSION);
    varint::write(output, input.len() as u64);
    for block in input.chunks(BLOCK_BYTES) {
        search::compress(block, options, output)?;
    }
    output.extend(crc32fast::hash(input).to_le_bytes());
    Ok(())
}

pub struct Header {
    version: u8,
    /// The length of the original.
    pub bytes: u64,
}

/// Reads up to the first block.
pub fn read_header(source: &mut Source<'_>, limit: u64) -> Result<Header> {
    let version = match source.array()? {
        [version @ 1..=VERSION] => version,
        [0] => return Err(Error::damaged("it is not a glz stream")),
        [found] => return Err(Error::NewerVersion { found: found.into(), known: VERSION.into() }),
    };
    let bytes = source.varint()?;
    if bytes > limit {
        return Err(Error::OutputTooLarge { limit });
    }
    Ok(Header { version, bytes })
}

pub fn decompress(
    input: &mut dyn Read,
    output: &mut dyn Write,
    options: DecodeOptions,
) -> Result<()> {
    let mut source = Source(input);
    let Header { version, bytes: mut bytes_left } = read_header(&mut source, options.limit)?;
    let mut output =
        CheckedWriter { output, bytes_left: 0, overflowed: false, crc: crc32fast::Hasher::new() };
    while bytes_left > 0 {
        let bytes = bytes_left.min(BLOCK_BYTES as u64);
        output.bytes_left = bytes as usize;
        let decoded = layer::decompress(&mut source, version, bytes, options.threads, &mut output);
        if output.overflowed || (decoded.is_ok() && output.bytes_left > 0) {
            return Err(Error::damaged("it is not as long as it declares"));
        }
        decoded?;
        bytes_left -= bytes;
    }
    if u32::from_le_bytes(source.array()?) != output.crc.finalize() {
        return Err(Error::damaged("what it decodes to does not match its checksum"));
    }
    source.end()
}

/// Checksums what is written, and refuses to pass the length that was declared.
struct CheckedWriter<'a> {
    output: &'a mut dyn Write,
    bytes_left: usize,
    overflowed: bool,
    crc: crc32fast::Hasher,
}

impl Write for CheckedWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.overflowed = bytes.len() > self.bytes_left;
        self.bytes_left =
            self.bytes_left.checked_sub(bytes.len()).ok_or(io::ErrorKind::InvalidData)?;
        self.crc.update(bytes);
        self.output.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
