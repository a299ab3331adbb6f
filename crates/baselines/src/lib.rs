//! Established compression libraries as codecs, and the transforms that go with them.
//!
//! Each has the defaults of its command-line tool and so runs on one thread. The wrappers add as
//! little as they can: a library writes straight into the output vector's spare capacity, and a
//! context that the library can reset is kept for the next call.

mod brotli;
#[cfg(feature = "brotli-rs")]
mod brotli_rs;
mod bzip2;
mod context;
mod deflate;
#[cfg(feature = "density")]
mod density;
#[cfg(feature = "fsst")]
mod fsst;
mod keys;
mod libdeflate;
mod lz4;
#[cfg(feature = "lz4-flex")]
mod lz4_flex;
#[cfg(feature = "lzfse")]
mod lzfse;
#[cfg(feature = "lzo")]
mod lzo;
mod ppmd;
mod room;
mod snappy;
mod store;
mod stream;
mod transform;
mod xz;
#[cfg(feature = "zopfli")]
mod zopfli;
mod zstd;
#[cfg(feature = "zxc")]
mod zxc;

use ltcb_codec::Family;

/// Every codec and transform of this crate.
///
/// A `const` would have generic codecs compiled in the crate that uses it, which is not optimised.
pub static FAMILIES: &[Family] = &[
    store::FAMILY,
    deflate::GZIP,
    bzip2::FAMILY,
    xz::FAMILY,
    zstd::FAMILY,
    brotli::FAMILY,
    #[cfg(feature = "brotli-rs")]
    brotli_rs::FAMILY,
    lz4::FAMILY,
    ppmd::VARIANT_H,
    libdeflate::FAMILY,
    #[cfg(feature = "zlib-rs")]
    deflate::ZLIB_RS,
    #[cfg(feature = "zopfli")]
    zopfli::FAMILY,
    xz::LZMA,
    lz4::FAST,
    #[cfg(feature = "lz4-flex")]
    lz4_flex::FAMILY,
    snappy::FAMILY,
    #[cfg(feature = "lzo")]
    lzo::FAMILY,
    #[cfg(feature = "lzfse")]
    lzfse::FAMILY,
    #[cfg(feature = "zxc")]
    zxc::FAMILY,
    #[cfg(feature = "density")]
    density::FAMILY,
    #[cfg(feature = "fsst")]
    fsst::FAMILY,
    ppmd::VARIANT_I,
    transform::SHUFFLE,
    transform::BITSHUFFLE,
    transform::DELTA,
    transform::X86,
    transform::ARM64,
];
