//! ZXC frames, through its C library.

#![expect(unsafe_code, reason = "the safe crate keeps a context only for bare blocks")]

use std::ffi::CStr;
use std::ptr::{self, NonNull};

use ltcb_codec::{Codec, Error, Family, Params, Result, Stage};
use zxc_sys::{self as sys, zxc_cctx, zxc_compress_opts_t, zxc_dctx, zxc_decompress_opts_t};

use crate::context::Kept;
use crate::{keys, room};

pub(crate) const FAMILY: Family = Family::new(
    "zxc",
    "LZ77 laid out for fast decoding; Huffman codes from level 6",
    version,
    build,
)
.with_levels(1, 7, 3)
.with_keys(&[keys::raw("No checksums, as lzbench times it")])
.with_magic(b"\xf5\x2e\xb0\x9c")
.with_extension("zxc")
.contained_by_default();

fn version() -> String {
    // SAFETY: the library returns a constant C string.
    format!("zxc {}", unsafe { CStr::from_ptr(sys::zxc_version_string()) }.to_string_lossy())
}

fn build(params: &Params) -> Result<Stage> {
    let (level, has_checksums) = (params.level()?, !params.switch("raw")?);
    Ok(Stage::codec(Zxc { level, has_checksums, encoder: Kept::new(), decoder: Kept::new() }))
}

struct Zxc {
    level: i32,
    has_checksums: bool,
    encoder: Kept<Encoder>,
    decoder: Kept<Decoder>,
}

impl Codec for Zxc {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let options = zxc_compress_opts_t {
            level: self.level,
            checksum_enabled: self.has_checksums.into(),
            ..Default::default()
        };
        // SAFETY: it is only arithmetic.
        let bound = usize::try_from(unsafe { sys::zxc_compress_bound(input.len()) });
        self.encoder.with(Encoder::new, |Encoder(context)| {
            room::append(output, bound.map_err(|_| Error::OutOfMemory)?, |room| {
                let (from, to) = (input.as_ptr().cast(), room.as_mut_ptr().cast());
                // SAFETY: the context and both buffers are live, and of the sizes given.
                let code = unsafe {
                    sys::zxc_compress_cctx(
                        context.as_ptr(),
                        from,
                        input.len(),
                        to,
                        room.len(),
                        &options,
                    )
                };
                checked(code, Error::Failed)
            })
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let options = zxc_decompress_opts_t {
            checksum_enabled: self.has_checksums.into(),
            ..Default::default()
        };
        // SAFETY: it only reads the input. It gives 0 for damage, which decoding then names.
        let length = unsafe { sys::zxc_get_decompressed_size(input.as_ptr().cast(), input.len()) };
        self.decoder.with(Decoder::new, |Decoder(context)| {
            room::decode_declared(output, length, limit, |room| {
                let (from, to) = (input.as_ptr().cast(), room.as_mut_ptr().cast());
                // SAFETY: the context and both buffers are live, and of the sizes given.
                let code = unsafe {
                    sys::zxc_decompress_dctx(
                        context.as_ptr(),
                        from,
                        input.len(),
                        to,
                        room.len(),
                        &options,
                    )
                };
                checked(code, Error::Damaged)
            })
        })
    }
}

fn checked(code: i64, otherwise: fn(String) -> Error) -> Result<usize> {
    usize::try_from(code).map_err(|_| match code as i32 {
        sys::ZXC_ERROR_MEMORY => Error::OutOfMemory,
        code => {
            // SAFETY: the library returns a constant C string for any code.
            let name = unsafe { CStr::from_ptr(sys::zxc_error_name(code)) };
            otherwise(format!("zxc says: {}", name.to_string_lossy()))
        }
    })
}

/// Owns a live context.
struct Encoder(NonNull<zxc_cctx>);

// SAFETY: it is plain memory with one owner.
unsafe impl Send for Encoder {}

impl Encoder {
    fn new() -> Result<Self> {
        // SAFETY: it takes null for no options, and returns a new context or null.
        NonNull::new(unsafe { sys::zxc_create_cctx(ptr::null()) })
            .map(Self)
            .ok_or(Error::OutOfMemory)
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        // SAFETY: it is live, and is not used again.
        unsafe { sys::zxc_free_cctx(self.0.as_ptr()) };
    }
}

/// Owns a live context.
struct Decoder(NonNull<zxc_dctx>);

// SAFETY: it is plain memory with one owner.
unsafe impl Send for Decoder {}

impl Decoder {
    fn new() -> Result<Self> {
        // SAFETY: it returns a new context, or null.
        NonNull::new(unsafe { sys::zxc_create_dctx() }).map(Self).ok_or(Error::OutOfMemory)
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // SAFETY: it is live, and is not used again.
        unsafe { sys::zxc_free_dctx(self.0.as_ptr()) };
    }
}
