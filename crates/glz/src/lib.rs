//! A grammar compressor: text nearly as small as PPM makes it, and decompressed by copying strings.
//!
//! It implements Conrad and Wilson, "Grammatical Ziv-Lempel Compression" (2016), the paper on GLZA,
//! and section numbers in these docs are that paper's. The format is our own: it neither reads nor
//! writes GLZA's files.
//!
//! ```
//! use ltcb_glz::{DecodeOptions, Options, compress, decompress};
//!
//! let text = "how much wood would a woodchuck chuck ".repeat(100);
//! let mut compressed = Vec::new();
//! compress(text.as_bytes(), &mut compressed, &Options::default())?;
//! assert!(compressed.len() < 100);
//!
//! let mut restored = Vec::new();
//! decompress(compressed.as_slice(), &mut restored, DecodeOptions::new(1 << 20, 1))?;
//! assert_eq!(restored, text.as_bytes());
//! # Ok::<(), ltcb_glz::Error>(())
//! ```

mod alphabet;
mod codec;
mod frame;
mod grammar;
mod kernel;
mod math;
mod options;
mod source;
mod statistics;
mod stream;
mod transform;

use std::io::{Read, Write};

pub use codec::FAMILIES;
pub use ltcb_codec::{DecodeOptions, Error, Result};
pub use options::{Choice, Model, Options, Score};
pub use statistics::{DictionarySize, Rule, Statistics};

/// Below this size, sharing out the work costs more than it saves.
const THREADS_FROM_BYTES: usize = 1 << 16;
/// About what the encoder takes on text, for each byte of a block.
const WORK_PER_BYTE: usize = 5;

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

/// Runs `work` on threads of its own, unless the memory for it plainly cannot be had.
fn with_resources<T: Send>(
    input: &[u8],
    options: &Options,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(input.len().min(frame::BLOCK_BYTES).saturating_mul(WORK_PER_BYTE))?;
    drop(std::hint::black_box(probe));
    let threads = if input.len() < THREADS_FROM_BYTES { 1 } else { options.thread_count() };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
    Ok(pool.install(work))
}
