//! Deflate through zlib-rs, the Rust port of zlib-ng.

use ltcb_codec::Family;

use crate::deflate::{self, Api, api_of};

pub(crate) const FAMILY: Family = Family::new(
    "zlib-rs",
    "Deflate by the Rust port of zlib-ng",
    || "zlib-rs 0.6.10".into(),
    |params| deflate::build(&ZLIB_RS, params),
)
.with_levels(1, 9, 6)
.with_keys(deflate::KEYS)
.with_trainer(deflate::TRAINER)
.with_magic(deflate::GZIP_MAGIC)
.with_extension("gz");

static ZLIB_RS: Api = Api { needs_room_for_all: true, ..api_of!(libz_rs_sys) };
