use std::io::{Read, Write};

use crate::{Error, Result};

/// A lossless compressor with its parameters chosen.
///
/// Every `output` vector arrives empty. It may have capacity: the harness reuses its buffers so
/// that it times the codec and not the allocator.
///
/// A codec may keep a library's context between calls, but no result may depend on an earlier
/// call, even one that failed.
pub trait Codec: Send + Sync {
    /// Writes everything that [`decompress`](Self::decompress) needs, the length included.
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()>;

    /// Restores the original, or fails with [`Error::OutputTooLarge`] if it is over `limit` bytes.
    ///
    /// No input may cause a panic or a hang.
    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()>;

    /// Restores the original into a writer. Override it if the codec can stream its output.
    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        let mut original = Vec::new();
        self.decompress(input, &mut original, limit)?;
        Ok(output.write_all(&original)?)
    }

    /// Restores the original from a reader. Override it if the codec can stream its input too.
    fn decompress_from(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        let mut compressed = Vec::new();
        input.read_to_end(&mut compressed).map_err(Error::of_reading)?;
        self.decompress_to(&compressed, output, options.limit)
    }

    /// Starts one continuous stream of `input_bytes` in all, to see how its size grows. `None`
    /// unless the codec writes as it reads, with no blocks or lookahead to hold its output back.
    fn meter(&self, _input_bytes: u64) -> Result<Option<Box<dyn Meter>>> {
        Ok(None)
    }

    /// The largest input that [`compress`](Self::compress) takes, so that a file over it is not read.
    fn input_limit(&self) -> u64 {
        u64::MAX
    }

    /// How many threads [`compress`](Self::compress) may use.
    fn compress_threads(&self) -> usize {
        1
    }

    /// How many threads [`decompress`](Self::decompress) may use.
    fn decompress_threads(&self) -> usize {
        1
    }
}

/// A compressor part of the way through its input, which keeps only the size of its output.
pub trait Meter {
    /// Compresses the next piece, and gives the size of the stream so far, with no header or end.
    fn feed(&mut self, piece: &[u8]) -> Result<u64>;
}

/// A reversible rewriting that goes before a codec. Every `output` vector arrives empty.
pub trait Transform: Send + Sync {
    /// Rewrites `input`. `next` is the rest of the spec, for a transform that tries before it
    /// chooses.
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()>;

    /// Restores the original, or fails with [`Error::OutputTooLarge`] if it is over `limit` bytes.
    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()>;

    /// The most that [`forward`](Self::forward) writes for an input of this size.
    fn forward_bound(&self, input_bytes: u64) -> u64 {
        input_bytes.saturating_mul(3).saturating_add(1024)
    }
}

/// One stage of a spec.
pub enum Stage {
    /// The last stage.
    Codec(Box<dyn Codec>),
    /// Any earlier stage.
    Transform(Box<dyn Transform>),
}

impl Stage {
    /// Boxes a codec.
    pub fn codec(codec: impl Codec + 'static) -> Self {
        Self::Codec(Box::new(codec))
    }

    /// Boxes a transform.
    pub fn transform(transform: impl Transform + 'static) -> Self {
        Self::Transform(Box::new(transform))
    }
}

/// What [`Codec::decompress_from`] may use.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// The most bytes that it may write.
    pub limit: u64,
    /// The most threads that it may run.
    pub threads: usize,
}

impl DecodeOptions {
    /// At most `limit` bytes, on at most `threads` threads.
    pub fn new(limit: u64, threads: usize) -> Self {
        Self { limit, threads }
    }
}

/// Turns a declared output size into a `usize`, or refuses it if it is over `limit`.
pub fn check_limit(bytes: u64, limit: u64) -> Result<usize> {
    match usize::try_from(bytes) {
        Ok(size) if bytes <= limit => Ok(size),
        _ => Err(Error::OutputTooLarge { limit }),
    }
}

/// Refuses an input that is over a codec's [limit](Codec::input_limit).
#[inline]
pub fn check_input(input: &[u8], limit: u64) -> Result<()> {
    if input.len() as u64 > limit { Err(Error::InputTooLarge { limit }) } else { Ok(()) }
}

/// Refuses a format version other than `known`. Versions count from 1.
pub fn check_version(found: u8, known: u8) -> Result<()> {
    match found {
        _ if found == known => Ok(()),
        _ if found < known => Err(Error::damaged("its format version is not valid")),
        _ => Err(Error::NewerVersion { found: found.into(), known: known.into() }),
    }
}
