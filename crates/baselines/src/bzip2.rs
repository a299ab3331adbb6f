//! The bzip2 format, through libbzip2.
//!
//! The library cannot reset a stream, so each call makes its own. That is cheap because it does not
//! clear its buffers. The Rust port does, which halves its speed on blocks of 4K.

#![expect(unsafe_code, reason = "the safe `bzip2` crate panics when memory runs out")]

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::io::Write;

use bzip2_sys as bz;
use ltcb_codec::{Codec, Error, Family, Params, Result, Stage};

use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family =
    Family::new("bzip2", "Burrows-Wheeler transform on blocks of up to 900 kB", version, build)
        .with_levels(1, 9, 9)
        .with_magic(b"BZh")
        .with_extension("bz2");

// In bzlib.h and in the linked library, but not in its bindings.
unsafe extern "C" {
    fn BZ2_bzlibVersion() -> *const c_char;
}

fn version() -> String {
    // SAFETY: the library returns a constant C string.
    let version = unsafe { CStr::from_ptr(BZ2_bzlibVersion()) };
    // A date follows the comma.
    format!("libbzip2 {}", version.to_string_lossy().split(',').next().unwrap_or_default())
}

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Bzip2 { level: params.level()? }))
}

struct Bzip2 {
    level: c_int,
}

impl Codec for Bzip2 {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        stream::encode(&mut Coder::new(Mode::Encode { level: self.level })?, input, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        stream::run(&mut Coder::new(Mode::Decode)?, input, output, limit)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        stream::run_to(&mut Coder::new(Mode::Decode)?, input, output, limit)
    }
}

#[derive(Clone, Copy)]
enum Mode {
    Encode { level: c_int },
    Decode,
}

struct Coder {
    /// Initialised for `mode`, and boxed because the library's state points back at it.
    raw: Box<bz::bz_stream>,
    mode: Mode,
}

impl Coder {
    fn new(mode: Mode) -> Result<Self> {
        // SAFETY: it holds only integers, raw pointers and optional functions. Zero picks the
        // default allocator.
        let mut raw: Box<bz::bz_stream> = Box::new(unsafe { std::mem::zeroed() });
        // SAFETY: `raw` is valid and new. The zeros ask for silence and the default strategy.
        has_ended(unsafe {
            match mode {
                Mode::Encode { level } => bz::BZ2_bzCompressInit(&mut *raw, level, 0, 0),
                Mode::Decode => bz::BZ2_bzDecompressInit(&mut *raw, 0, 0),
            }
        })?;
        Ok(Self { raw, mode })
    }
}

impl Stream for Coder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let (piece, last) = stream::piece(input);
        let room = stream::room(output) as c_uint;
        let spare = output.spare_capacity_mut();
        let raw = &mut *self.raw;
        (raw.next_in, raw.avail_in) = (piece.as_ptr().cast_mut().cast(), piece.len() as c_uint);
        (raw.next_out, raw.avail_out) = (spare.as_mut_ptr().cast(), room);
        // SAFETY: the stream is initialised for this mode, and points at live buffers of the
        // sizes given. The library only reads the input, and has written every byte by which it
        // lowers `avail_out`.
        let code = unsafe {
            let code = match self.mode {
                Mode::Encode { .. } if last => bz::BZ2_bzCompress(raw, bz::BZ_FINISH),
                Mode::Encode { .. } => bz::BZ2_bzCompress(raw, bz::BZ_RUN),
                Mode::Decode => bz::BZ2_bzDecompress(raw),
            };
            output.set_len(output.len() + (room - raw.avail_out) as usize);
            code
        };
        *input = &input[piece.len() - raw.avail_in as usize..];
        has_ended(code)
    }

    fn next_member(&mut self) -> Result<()> {
        *self = Self::new(self.mode)?;
        Ok(())
    }
}

impl Drop for Coder {
    fn drop(&mut self) {
        // SAFETY: the stream is initialised for this mode, and is not used again.
        unsafe {
            match self.mode {
                Mode::Encode { .. } => bz::BZ2_bzCompressEnd(&mut *self.raw),
                Mode::Decode => bz::BZ2_bzDecompressEnd(&mut *self.raw),
            };
        }
    }
}

fn has_ended(code: c_int) -> Result<bool> {
    match code {
        bz::BZ_STREAM_END => Ok(true),
        0.. => Ok(false),
        bz::BZ_MEM_ERROR => Err(Error::OutOfMemory),
        bz::BZ_DATA_ERROR => Err(Error::damaged("a bzip2 block fails its checks")),
        bz::BZ_DATA_ERROR_MAGIC => Err(Error::damaged("a bzip2 header is missing")),
        _ => Err(Error::failed(format!("libbzip2 returned error {code}"))),
    }
}
