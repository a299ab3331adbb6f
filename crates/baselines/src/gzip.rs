//! Deflate in the gzip format (RFC 1952) or bare (RFC 1951), through stock zlib.

use std::ffi::CStr;

use ltcb_codec::Family;

use crate::deflate::{self, Api, api_of};

pub(crate) const FAMILY: Family =
    Family::new("gzip", "Deflate: LZ77 with a 32K window, then Huffman codes", version, |params| {
        deflate::build(&ZLIB, params)
    })
    .with_levels(1, 9, 6)
    .with_keys(deflate::KEYS)
    .with_trainer(deflate::TRAINER)
    .with_magic(deflate::GZIP_MAGIC)
    .with_extension("gz");

static ZLIB: Api = api_of!(libz_sys);

#[expect(unsafe_code, reason = "the version is a C string")]
fn version() -> String {
    // SAFETY: zlib returns a constant C string.
    let version = unsafe { CStr::from_ptr(libz_sys::zlibVersion()) };
    format!("zlib {}", version.to_string_lossy())
}
