//! Established compression libraries as codecs.
//!
//! Each has the defaults of its command-line tool and runs on one thread. The wrappers add as
//! little as they can: a library writes straight into the output vector's spare capacity, and a
//! context that the library can reset is kept for the next call.

mod brotli;
mod brotli_rs;
mod bzip2;
mod context;
mod gzip;
mod lz4;
mod ppmd;
mod raw;
mod store;
mod stream;
mod xz;
mod zstd;

use ltcb_codec::Family;

/// Every codec of this crate.
pub const FAMILIES: &[Family] = &[
    store::FAMILY,
    gzip::FAMILY,
    bzip2::FAMILY,
    xz::FAMILY,
    zstd::FAMILY,
    brotli::FAMILY,
    brotli_rs::FAMILY,
    lz4::FAMILY,
    ppmd::FAMILY,
];
