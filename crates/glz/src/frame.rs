//! The functions that a user calls, and what they put around the blocks:
//! the version, the length of the original, and its checksum.

use std::io::{self, Read, Write};

use ltcb_codec::{DecodeOptions, Error, Result, varint};

use crate::block::BLOCK_BYTES;
use crate::options::Options;
use crate::source::{Source, wrong_length};
use crate::{layer, search, seekable};

const VERSION: u8 = 3;

/// Compresses all of `input`, which it first reads into memory.
pub fn compress(mut input: impl Read, mut output: impl Write, options: &Options) -> Result<()> {
    let (mut original, mut compressed) = (Vec::new(), Vec::new());
    input.read_to_end(&mut original)?;
    compress_slice(&original, &mut compressed, options)?;
    Ok(output.write_all(&compressed)?)
}

/// Compresses `input`, and appends the stream to `output`.
pub(crate) fn compress_slice(input: &[u8], output: &mut Vec<u8>, options: &Options) -> Result<()> {
    output.push(VERSION);
    varint::write(output, input.len() as u64);
    let mut blocks =
        input.chunks(if options.seekable { seekable::BLOCK_BYTES } else { BLOCK_BYTES });
    let compress_all = || blocks.try_for_each(|block| search::compress(block, options, output));
    with_resources(input, options, compress_all)??;
    output.extend(crc32fast::hash(input).to_le_bytes());
    Ok(())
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

pub struct Header {
    pub version: u8,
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

/// Decompresses one stream, which must be all of `input`. Neither side needs a buffer.
///
/// It holds the dictionary and a few small buffers. On an error, some of the output may have been
/// written: the checksum is tested last.
pub fn decompress(
    mut input: impl Read,
    mut output: impl Write,
    options: DecodeOptions,
) -> Result<()> {
    decompress_blocks(&mut Source(&mut input), &mut output, options).map(drop)
}

/// Whether a block that starts with the byte `kind` is seekable.
pub fn is_seekable(version: u8, kind: u8) -> bool {
    version >= 3 && kind == seekable::KIND
}

/// Gives the length of the original.
pub fn decompress_blocks(
    source: &mut Source,
    output: &mut dyn Write,
    options: DecodeOptions,
) -> Result<u64> {
    let Header { version, bytes: total } = read_header(source, options.limit)?;
    let mut bytes_left = total;
    let mut output =
        CheckedWriter { output, bytes_left: 0, overflowed: false, crc: crc32fast::Hasher::new() };
    while bytes_left > 0 {
        let [kind] = source.array()?;
        let is_seekable = is_seekable(version, kind);
        let bytes =
            bytes_left.min(if is_seekable { seekable::BLOCK_BYTES } else { BLOCK_BYTES } as u64);
        output.bytes_left = bytes as usize;
        let decoded = match is_seekable {
            true => seekable::decompress(source, bytes as usize, options.threads, &mut output),
            false => {
                layer::decompress(source, (version, kind), bytes, options.threads, &mut output)
            }
        };
        if output.overflowed || (decoded.is_ok() && output.bytes_left > 0) {
            return Err(wrong_length());
        }
        decoded?;
        bytes_left -= bytes;
    }
    if u32::from_le_bytes(source.array()?) != output.crc.finalize() {
        return Err(Error::damaged("what it decodes to does not match its checksum"));
    }
    source.end().map(|()| total)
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
