//! Deflate in the gzip format (RFC 1952), through stock zlib.

use std::ffi::CStr;
use std::io::Write;

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use ltcb_codec::{Codec, DecodeOptions, Error, Family, Params, Result, Stage};

use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family =
    Family::new("gzip", "Deflate: LZ77 with a 32K window, then Huffman codes", version, build)
        .with_levels(1, 9, 6)
        .with_magic(b"\x1f\x8b");

const WINDOW_BITS: u8 = 15;

#[expect(unsafe_code, reason = "flate2 does not pass the version on")]
fn version() -> String {
    // SAFETY: zlib returns a constant C string.
    let version = unsafe { CStr::from_ptr(libz_sys::zlibVersion()) };
    format!("zlib {}", version.to_string_lossy())
}

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Gzip(Compression::new(params.level()?.unsigned_abs()))))
}

struct Gzip(Compression);

impl Codec for Gzip {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        stream::run(Compress::new_gzip(self.0, WINDOW_BITS), input, output, u64::MAX)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        stream::run(Decompress::new_gzip(WINDOW_BITS), input, output, limit)
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        stream::run_to(Decompress::new_gzip(WINDOW_BITS), input, output, options.limit)
    }
}

impl Stream for Compress {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let (piece, last) = stream::piece(input);
        let flush = if last { FlushCompress::Finish } else { FlushCompress::None };
        let before = self.total_in();
        let status = self.compress_vec(piece, output, flush).map_err(Error::failed)?;
        *input = &input[(self.total_in() - before) as usize..];
        Ok(status == Status::StreamEnd)
    }
}

impl Stream for Decompress {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let before = self.total_in();
        // `Finish` is only a hint here: zlib keeps no window if one call is enough.
        let status =
            self.decompress_vec(stream::piece(input).0, output, FlushDecompress::Finish).map_err(
                |error| Error::damaged(error.message().unwrap_or("it is not valid gzip")),
            )?;
        *input = &input[(self.total_in() - before) as usize..];
        Ok(status == Status::StreamEnd)
    }

    fn next_member(&mut self) -> Result<()> {
        *self = Self::new_gzip(WINDOW_BITS);
        Ok(())
    }
}
