//! Deflate in the gzip format (RFC 1952) or bare (RFC 1951), through stock zlib and through zlib-rs,
//! the Rust port of zlib-ng. Both have zlib's C interface.

mod api;
mod coder;

use std::ffi::CStr;
use std::io::Write;
use std::sync::Arc;

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, Trainer};

use self::api::{Api, api_of};
use self::coder::{Decoder, Encoder, Wrapper};
use crate::context::Kept;
use crate::{keys, stream};

pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
pub(crate) const RAW: Key = keys::raw("Bare deflate, with no header or checksum");
const KEYS: &[Key] = &[RAW, Key::TRAINED, Key::DICTIONARY];
const TRAINER: Trainer = crate::zstd::train_for_window::<{ 32 << 10 }>;

pub(crate) const GZIP: Family =
    Family::new("gzip", "Deflate: LZ77 with a 32K window, then Huffman codes", version, |params| {
        build(&ZLIB, params)
    })
    .with_levels(1, 9, 6)
    .with_keys(KEYS)
    .with_trainer(TRAINER)
    .with_magic(GZIP_MAGIC)
    .with_extension("gz");

static ZLIB: Api = api_of!(libz_sys);

#[expect(unsafe_code, reason = "the version is a C string")]
fn version() -> String {
    // SAFETY: zlib returns a constant C string.
    let version = unsafe { CStr::from_ptr(libz_sys::zlibVersion()) };
    format!("zlib {}", version.to_string_lossy())
}

#[cfg(feature = "zlib-rs")]
pub(crate) const ZLIB_RS: Family = Family::new(
    "zlib-rs",
    "Deflate by the Rust port of zlib-ng",
    || "zlib-rs 0.6.10".into(),
    |params| build(&ZLIB_RS_API, params),
)
.with_levels(1, 9, 6)
.with_keys(KEYS)
.with_trainer(TRAINER)
.with_magic(GZIP_MAGIC)
.with_extension("gz");

#[cfg(feature = "zlib-rs")]
static ZLIB_RS_API: Api = Api { needs_room_for_all: true, ..api_of!(libz_rs_sys) };

fn build(api: &'static Api, params: &Params) -> Result<Stage> {
    let dictionary = params.dictionary();
    let wrapper = match (params.switch("raw")?, &dictionary) {
        (true, _) => Wrapper::None,
        // The gzip format has no place for a preset dictionary.
        (false, Some(_)) => Wrapper::Zlib,
        (false, None) => Wrapper::Gzip,
    };
    let level = params.level()?;
    let (encoder, decoder) = (Kept::new(), Kept::new());
    Ok(Stage::codec(Deflate { api, level, wrapper, dictionary, encoder, decoder }))
}

struct Deflate {
    api: &'static Api,
    level: i32,
    wrapper: Wrapper,
    dictionary: Option<Arc<[u8]>>,
    /// With a dictionary, it has indexed that and is only ever copied.
    encoder: Kept<Encoder>,
    decoder: Kept<Decoder>,
}

impl Deflate {
    fn with_decoder(&self, work: impl FnOnce(&mut Decoder) -> Result<()>) -> Result<()> {
        let create = || Decoder::new(self.api, self.wrapper, self.dictionary.clone());
        self.decoder.with(create, |decoder| decoder.reset().and_then(|()| work(decoder)))
    }
}

/// A literal takes at most nine bits, and the rest covers the headers.
fn max_bytes(input_bytes: usize) -> usize {
    input_bytes + input_bytes / 7 + 64
}

impl Codec for Deflate {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.api.needs_room_for_all {
            output.try_reserve_exact(max_bytes(input.len()))?;
        }
        let create =
            || Encoder::new(self.api, self.level, self.wrapper, self.dictionary.as_deref());
        self.encoder.with(create, |encoder| match self.dictionary {
            Some(_) => stream::encode(&mut encoder.copy()?, input, output),
            None => encoder.reset().and_then(|()| stream::encode(encoder, input, output)),
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.with_decoder(|decoder| stream::run(decoder, input, output, limit))
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        self.with_decoder(|decoder| stream::run_to(decoder, input, output, limit))
    }
}
