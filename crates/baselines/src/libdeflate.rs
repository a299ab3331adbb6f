//! Deflate in the gzip format or bare, through libdeflate, which takes whole buffers only.

#![expect(unsafe_code, reason = "the safe crate does not say where a member ends")]

use std::ptr::NonNull;

use libdeflate_sys::{self as sys, libdeflate_compressor, libdeflate_decompressor};
use ltcb_codec::{Codec, Error, Family, Params, Result, Stage};

use crate::context::Kept;
use crate::{deflate, room, stream};

pub(crate) const FAMILY: Family = Family::new(
    "libdeflate",
    "Deflate on whole buffers, with optimal parsing from level 10",
    || "libdeflate 1.27".into(),
    build,
)
.with_levels(1, 12, 6)
.with_keys(&[deflate::RAW])
.with_magic(deflate::GZIP_MAGIC)
.with_extension("gz");

fn build(params: &Params) -> Result<Stage> {
    let (level, raw) = (params.level()?, params.switch("raw")?);
    Ok(Stage::codec(Libdeflate { level, raw, encoder: Kept::new(), decoder: Decoding::new(raw) }))
}

struct Libdeflate {
    level: i32,
    raw: bool,
    encoder: Kept<Encoder>,
    decoder: Decoding,
}

impl Codec for Libdeflate {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let compress =
            if self.raw { sys::libdeflate_deflate_compress } else { sys::libdeflate_gzip_compress };
        self.encoder.with(
            || Encoder::new(self.level),
            |Encoder(encoder)| {
                let encoder = encoder.as_ptr();
                // SAFETY: the compressor is live.
                let bound = unsafe { sys::libdeflate_gzip_compress_bound(encoder, input.len()) };
                room::append(output, bound, |room| {
                    let (from, to) = (input.as_ptr().cast(), room.as_mut_ptr().cast());
                    // SAFETY: so are both buffers, and they are of the sizes given.
                    match unsafe { compress(encoder, from, input.len(), to, room.len()) } {
                        0 => Err(Error::failed("libdeflate went over its own bound")),
                        written => Ok(written),
                    }
                })
            },
        )
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.decoder.decompress(input, output, limit)
    }
}

/// The decompressing half, which also serves a library that has none.
pub(crate) struct Decoding {
    raw: bool,
    decoder: Kept<Decoder>,
}

impl Decoding {
    pub(crate) fn new(raw: bool) -> Self {
        Self { raw, decoder: Kept::new() }
    }

    pub(crate) fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.decoder.with(Decoder::new, |decoder| {
            room::decode_undeclared(output, input.len(), limit, |room| {
                decoder.decode_members(self.raw, input, room)
            })
        })
    }
}

/// Owns a live compressor.
struct Encoder(NonNull<libdeflate_compressor>);

// SAFETY: it is plain memory with one owner.
unsafe impl Send for Encoder {}

impl Encoder {
    fn new(level: i32) -> Result<Self> {
        // SAFETY: it returns a new compressor, or null.
        let encoder = unsafe { sys::libdeflate_alloc_compressor(level) };
        NonNull::new(encoder).map(Self).ok_or(Error::OutOfMemory)
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        // SAFETY: it is live, and is not used again.
        unsafe { sys::libdeflate_free_compressor(self.0.as_ptr()) };
    }
}

/// Owns a live decompressor.
struct Decoder(NonNull<libdeflate_decompressor>);

// SAFETY: it is plain memory with one owner.
unsafe impl Send for Decoder {}

impl Decoder {
    fn new() -> Result<Self> {
        // SAFETY: it returns a new decompressor, or null.
        let decoder = unsafe { sys::libdeflate_alloc_decompressor() };
        NonNull::new(decoder).map(Self).ok_or(Error::OutOfMemory)
    }

    /// The bytes written, or `None` if they do not fit.
    fn decode_members(
        &mut self,
        raw: bool,
        mut input: &[u8],
        room: &mut [u8],
    ) -> Result<Option<usize>> {
        let decode = match raw {
            true => sys::libdeflate_deflate_decompress_ex,
            false => sys::libdeflate_gzip_decompress_ex,
        };
        let mut total = 0;
        loop {
            let (rest, mut read, mut written) = (&mut room[total..], 0, 0);
            let (from, to) = (input.as_ptr().cast(), rest.as_mut_ptr().cast());
            // SAFETY: the decompressor and both buffers are live, and of the sizes given.
            let result = unsafe {
                decode(self.0.as_ptr(), from, input.len(), to, rest.len(), &mut read, &mut written)
            };
            match result {
                sys::libdeflate_result_LIBDEFLATE_SUCCESS => {}
                sys::libdeflate_result_LIBDEFLATE_INSUFFICIENT_SPACE => return Ok(None),
                _ => return Err(Error::damaged("it is cut off, or is not valid deflate")),
            }
            (input, total) = (&input[read..], total + written);
            if input.is_empty() {
                return Ok(Some(total));
            } else if raw {
                return Err(stream::trailing_bytes());
            }
        }
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // SAFETY: it is live, and is not used again.
        unsafe { sys::libdeflate_free_decompressor(self.0.as_ptr()) };
    }
}
