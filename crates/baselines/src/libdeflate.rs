//! Deflate in the gzip format or bare, through libdeflate, which takes whole buffers only.

#![expect(unsafe_code, reason = "the safe crate does not say where a member ends")]

use libdeflate_sys::{self as sys, libdeflate_compressor, libdeflate_decompressor};
use ltcb_codec::{Codec, Error, Family, Params, Result, Stage};

use crate::context::{Handle, Kept};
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
    Ok(Stage::codec(Libdeflate::new(params.level()?, params.switch("raw")?)))
}

pub(crate) struct Libdeflate {
    level: i32,
    raw: bool,
    encoder: Kept<Handle<libdeflate_compressor>>,
    decoder: Kept<Handle<libdeflate_decompressor>>,
}

impl Codec for Libdeflate {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let compress =
            if self.raw { sys::libdeflate_deflate_compress } else { sys::libdeflate_gzip_compress };
        let create = sys::libdeflate_alloc_compressor;
        // SAFETY: it returns a new compressor, or null.
        let create =
            || unsafe { Handle::new(create(self.level), |it| sys::libdeflate_free_compressor(it)) };
        self.encoder.with(create, |encoder| {
            let encoder = encoder.get();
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
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let create = sys::libdeflate_alloc_decompressor;
        // SAFETY: it returns a new decompressor, or null.
        let create =
            || unsafe { Handle::new(create(), |it| sys::libdeflate_free_decompressor(it)) };
        self.decoder.with(create, |decoder| {
            room::decode_undeclared(output, input.len(), limit, |room| {
                self.decode_members(decoder, input, room)
            })
        })
    }
}

impl Libdeflate {
    pub(crate) fn new(level: i32, raw: bool) -> Self {
        Self { level, raw, encoder: Kept::new(), decoder: Kept::new() }
    }

    /// The bytes written, or `None` if they do not fit.
    fn decode_members(
        &self,
        decoder: &Handle<libdeflate_decompressor>,
        mut input: &[u8],
        room: &mut [u8],
    ) -> Result<Option<usize>> {
        let decode = match self.raw {
            true => sys::libdeflate_deflate_decompress_ex,
            false => sys::libdeflate_gzip_decompress_ex,
        };
        let mut total = 0;
        loop {
            let (rest, mut read, mut written) = (&mut room[total..], 0, 0);
            let (from, to) = (input.as_ptr().cast(), rest.as_mut_ptr().cast());
            // SAFETY: the decompressor and both buffers are live, and of the sizes given.
            let result = unsafe {
                decode(decoder.get(), from, input.len(), to, rest.len(), &mut read, &mut written)
            };
            match result {
                sys::libdeflate_result_LIBDEFLATE_SUCCESS => {}
                sys::libdeflate_result_LIBDEFLATE_INSUFFICIENT_SPACE => return Ok(None),
                _ => return Err(Error::damaged("it is cut off, or is not valid deflate")),
            }
            (input, total) = (&input[read..], total + written);
            if input.is_empty() {
                return Ok(Some(total));
            } else if self.raw {
                return Err(stream::trailing_bytes());
            }
        }
    }
}
