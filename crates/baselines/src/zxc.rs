//! ZXC frames, through its C library.

#![expect(unsafe_code, reason = "the safe crate keeps a context only for bare blocks")]

use std::ffi::CStr;
use std::ptr;

use ltcb_codec::{Codec, Error, Family, Params, Result, Stage};
use zxc_sys::{
    self as sys, zxc_cctx, zxc_compress_cctx, zxc_compress_opts_t, zxc_dctx, zxc_decompress_dctx,
    zxc_decompress_opts_t,
};

use crate::context::{Handle, Kept};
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
    encoder: Kept<Handle<zxc_cctx>>,
    decoder: Kept<Handle<zxc_dctx>>,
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
        // SAFETY: it takes null for no options, and returns a new context or null.
        let create = || unsafe {
            Handle::new(sys::zxc_create_cctx(ptr::null()), |it| sys::zxc_free_cctx(it))
        };
        self.encoder.with(create, |context| {
            room::append(output, bound.map_err(|_| Error::OutOfMemory)?, |room| {
                let (from, to) = (input.as_ptr().cast(), room.as_mut_ptr().cast());
                // SAFETY: the context and both buffers are live, and of the sizes given.
                let code = unsafe {
                    zxc_compress_cctx(context.get(), from, input.len(), to, room.len(), &options)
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
        // SAFETY: it returns a new context or null.
        let create = || unsafe { Handle::new(sys::zxc_create_dctx(), |it| sys::zxc_free_dctx(it)) };
        self.decoder.with(create, |context| {
            room::decode_declared(output, length, limit, |room| {
                let (from, to) = (input.as_ptr().cast(), room.as_mut_ptr().cast());
                // SAFETY: the context and both buffers are live, and of the sizes given.
                let code = unsafe {
                    zxc_decompress_dctx(context.get(), from, input.len(), to, room.len(), &options)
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
