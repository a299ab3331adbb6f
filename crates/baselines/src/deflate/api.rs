//! The functions of zlib's C interface that we call.

use std::ffi::{c_char, c_int, c_uint, c_ulong, c_void};

/// `z_stream` in zlib.h. The two crates' own types for it differ in Rust, but not in memory.
#[repr(C)]
pub(crate) struct ZStream {
    pub(super) next_in: *const u8,
    pub(super) avail_in: c_uint,
    total_in: c_ulong,
    pub(super) next_out: *mut u8,
    pub(super) avail_out: c_uint,
    total_out: c_ulong,
    pub(super) msg: *const c_char,
    state: *mut c_void,
    pub(super) zalloc: Option<unsafe extern "C" fn(*mut c_void, c_uint, c_uint) -> *mut c_void>,
    pub(super) zfree: Option<unsafe extern "C" fn(*mut c_void, *mut c_void)>,
    opaque: *mut c_void,
    data_type: c_int,
    adler: c_ulong,
    reserved: c_ulong,
}

type Stream = *mut ZStream;

/// Each function is zlib's of that name, and has its requirements.
pub(crate) struct Api {
    /// The encoder chooses other matches after it has had to stop at a full buffer, so its output
    /// would depend on the buffer's size.
    pub(crate) needs_room_for_all: bool,
    /// Takes the level and the window bits.
    pub(crate) deflate_init: unsafe fn(Stream, c_int, c_int) -> c_int,
    pub(crate) deflate_set_dictionary: unsafe fn(Stream, &[u8]) -> c_int,
    pub(crate) deflate_copy: unsafe fn(Stream, Stream) -> c_int,
    pub(crate) deflate_reset: unsafe fn(Stream) -> c_int,
    pub(crate) deflate: unsafe fn(Stream, c_int) -> c_int,
    pub(crate) deflate_end: unsafe fn(Stream) -> c_int,
    /// Takes the window bits.
    pub(crate) inflate_init: unsafe fn(Stream, c_int) -> c_int,
    pub(crate) inflate_set_dictionary: unsafe fn(Stream, &[u8]) -> c_int,
    pub(crate) inflate_reset: unsafe fn(Stream) -> c_int,
    pub(crate) inflate: unsafe fn(Stream, c_int) -> c_int,
    pub(crate) inflate_end: unsafe fn(Stream) -> c_int,
}

/// The [`Api`] of a crate that has zlib's functions under their C names.
macro_rules! api_of {
    ($z:ident) => {{
        /// zlib's default memory level.
        const MEMORY: i32 = 8;
        const SIZE: i32 = size_of::<$z::z_stream>() as i32;
        // SAFETY: each closure is stored as an unsafe function, whose caller meets the requirements
        // of the one that it calls.
        #[expect(unsafe_code, reason = "flate2 can neither copy a stream nor use two libraries")]
        unsafe {
            $crate::deflate::Api {
                needs_room_for_all: false,
                deflate_init: |stream, level, bits| {
                    let (method, strategy) = ($z::Z_DEFLATED, $z::Z_DEFAULT_STRATEGY);
                    let (stream, version) = (stream.cast(), $z::zlibVersion());
                    $z::deflateInit2_(stream, level, method, bits, MEMORY, strategy, version, SIZE)
                },
                deflate_set_dictionary: |stream, bytes| {
                    $z::deflateSetDictionary(stream.cast(), bytes.as_ptr(), bytes.len() as _)
                },
                deflate_copy: |to, from| $z::deflateCopy(to.cast(), from.cast()),
                deflate_reset: |stream| $z::deflateReset(stream.cast()),
                deflate: |stream, flush| $z::deflate(stream.cast(), flush),
                deflate_end: |stream| $z::deflateEnd(stream.cast()),
                inflate_init: |stream, bits| {
                    $z::inflateInit2_(stream.cast(), bits, $z::zlibVersion(), SIZE)
                },
                inflate_set_dictionary: |stream, bytes| {
                    $z::inflateSetDictionary(stream.cast(), bytes.as_ptr(), bytes.len() as _)
                },
                inflate_reset: |stream| $z::inflateReset(stream.cast()),
                inflate: |stream, flush| $z::inflate(stream.cast(), flush),
                inflate_end: |stream| $z::inflateEnd(stream.cast()),
            }
        }
    }};
}

pub(crate) use api_of;
