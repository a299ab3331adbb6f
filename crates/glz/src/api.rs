//! The functions that a user of the library calls.

use std::io::{Read, Write};

use ltcb_codec::{DecodeOptions, Result};

use crate::frame;
use crate::options::Options;
use crate::resources::with_resources;

/// Compresses all of `input`, which it first reads into memory.
pub fn compress(mut input: impl Read, mut output: impl Write, options: &Options) -> Result<()> {
    let (mut original, mut compressed) = (Vec::new(), Vec::new());
    input.read_to_end(&mut original)?;
    compress_slice(&original, &mut compressed, options)?;
    Ok(output.write_all(&compressed)?)
}

/// Compresses `input`, and appends the stream to `output`.
pub fn compress_slice(input: &[u8], output: &mut Vec<u8>, options: &Options) -> Result<()> {
    with_resources(input, options, || frame::compress(input, options, output))?
}

/// Decompresses one stream, which must be all of `input`. Neither side needs a buffer.
///
/// It holds the dictionary and a few small buffers. On an error, some of the output may have been
/// written: the checksum is tested last.
pub fn decompress(
    mut input: impl Read,
    mut output: impl Write,
    options: DecodeOptions,
) -> Result<()> {
    frame::decompress(&mut input, &mut output, options)
}
