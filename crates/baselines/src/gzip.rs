//! Deflate in the gzip format (RFC 1952) or bare (RFC 1951), through stock zlib.

use std::ffi::CStr;
use std::io::Write;

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use ltcb_codec::{Codec, DecodeOptions, Error, Family, Params, Result, Stage};

use crate::context::Kept;
use crate::raw;
use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family =
    Family::new("gzip", "Deflate: LZ77 with a 32K window, then Huffman codes", version, build)
        .with_levels(1, 9, 6)
        .with_keys(&[raw::key("Bare deflate, with no header or checksum")])
        .with_magic(b"\x1f\x8b");

const WINDOW_BITS: u8 = 15;

#[expect(unsafe_code, reason = "flate2 does not pass the version on")]
fn version() -> String {
    // SAFETY: zlib returns a constant C string.
    let version = unsafe { CStr::from_ptr(libz_sys::zlibVersion()) };
    format!("zlib {}", version.to_string_lossy())
}

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Gzip {
        level: Compression::new(params.level()?.unsigned_abs()),
        raw: params.switch(raw::NAME)?,
        encoder: Kept::new(),
        decoder: Kept::new(),
    }))
}

struct Gzip {
    level: Compression,
    raw: bool,
    encoder: Kept<Compress>,
    decoder: Kept<Decoder>,
}

impl Gzip {
    fn new_encoder(&self) -> Compress {
        match self.raw {
            true => Compress::new_with_window_bits(self.level, false, WINDOW_BITS),
            false => Compress::new_gzip(self.level, WINDOW_BITS),
        }
    }

    fn with_decoder(&self, work: impl FnOnce(&mut Decoder) -> Result<()>) -> Result<()> {
        self.decoder.with(
            || Ok(Decoder::new(self.raw)),
            |decoder| {
                decoder.reset();
                work(decoder)
            },
        )
    }
}

impl Codec for Gzip {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.encoder.with(
            || Ok(self.new_encoder()),
            |encoder| {
                // A reset clears the hash table, which a new encoder has just done.
                if encoder.total_out() > 0 {
                    encoder.reset();
                }
                stream::encode(encoder, input, output)
            },
        )
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.with_decoder(|decoder| stream::run(decoder, input, output, limit))
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        self.with_decoder(|decoder| stream::run_to(decoder, input, output, options.limit))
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

struct Decoder {
    zlib: Decompress,
    raw: bool,
}

impl Decoder {
    fn new(raw: bool) -> Self {
        let zlib = match raw {
            true => Decompress::new_with_window_bits(false, WINDOW_BITS),
            false => Decompress::new_gzip(WINDOW_BITS),
        };
        Self { zlib, raw }
    }

    fn reset(&mut self) {
        // `true` asks for the kind of header that it was made for, which is gzip's.
        self.zlib.reset(!self.raw);
    }
}

impl Stream for Decoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let before = self.zlib.total_in();
        // `Finish` is only a hint here: zlib keeps no window if one call is enough.
        let status = self
            .zlib
            .decompress_vec(stream::piece(input).0, output, FlushDecompress::Finish)
            .map_err(|error| Error::damaged(error.message().unwrap_or("it is not valid gzip")))?;
        *input = &input[(self.zlib.total_in() - before) as usize..];
        Ok(status == Status::StreamEnd)
    }

    fn next_member(&mut self) -> Result<()> {
        if self.raw {
            return Err(stream::trailing_bytes());
        }
        self.reset();
        Ok(())
    }
}
