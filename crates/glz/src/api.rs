//! The functions that a user of the library calls, and the threads and memory that they need.

use std::io::{Read, Write};

use ltcb_codec::{DecodeOptions, Error, Result};

use crate::block::BLOCK_BYTES;
use crate::frame;
use crate::options::Options;

/// Compresses all of `input`, which it first reads into memory.
pub fn compress(mut input: impl Read, mut output: impl Write, options: &Options) -> Result<()> {
    let (mut original, mut compressed) = (Vec::new(), Vec::new());
    input.read_to_end(&mut original)?;
    compress_slice(&original, &mut compressed, options)?;
    Ok(output.write_all(&compressed)?)
}

/// Compresses `input`, and appends the stream to `output`.
pub(crate) fn compress_slice(input: &[u8], output: &mut Vec<u8>, options: &Options) -> Result<()> {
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

/// Below this size, sharing out the work costs more than it saves.
const THREADS_FROM_BYTES: usize = 1 << 16;
/// About how many bytes of memory the encoder takes on text, for each byte of a block.
const WORK_PER_BYTE: usize = 5;

/// Runs `work` on threads of its own, unless a trial allocation shows that memory is short.
pub fn with_resources<T: Send>(
    input: &[u8],
    options: &Options,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(input.len().min(BLOCK_BYTES).saturating_mul(WORK_PER_BYTE))?;
    drop(std::hint::black_box(probe));
    let threads = if input.len() < THREADS_FROM_BYTES { 1 } else { options.thread_count() };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
    Ok(pool.install(work))
}
