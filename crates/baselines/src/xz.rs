//! LZMA2 in the xz format with a CRC-64, and LZMA in its own, or either one bare, through liblzma.

mod coder;

use std::ffi::CStr;
use std::io::Write;

use ltcb_codec::{Codec, Error, Family, Key, Params, Result, Stage};

use self::coder::{Coder, Format, Settings};
use crate::context::Kept;
use crate::{keys, stream};

pub(crate) const FAMILY: Family =
    Family::new("xz", "LZMA2: LZ77 with a large window, then range coding", version, build)
        .with_levels(0, 9, 6)
        .with_keys(KEYS)
        .with_magic(b"\xfd7zXZ\0")
        .with_extension("xz");

/// The `.lzma` format that came before xz.
pub(crate) const LZMA: Family =
    Family::new("lzma", "LZMA: as xz, in one stream with no checksum", version, build_lzma)
        .with_levels(0, 9, 6)
        .with_keys(&[EXTREME, DICT, keys::raw("Bare LZMA, without its 13-byte header")])
        .self_describing()
        .with_extension("lzma");

const EXTREME: Key = Key::switch("extreme", "Search harder, as xz -e does", false);
const DICT: Key = Key::size("dict", "How far back a match may start", 4 << 10, 1536 << 20, "8M")
    .by_level(preset_dict);

const KEYS: &[Key] = &[
    EXTREME,
    DICT,
    keys::raw("Bare LZMA2, with no header, index or checksum"),
    keys::threads("Threads, as xz -T. Each takes blocks of three times `dict`"),
];

/// A kept encoder clears its whole hash table, which is about as large as the dictionary. A new one
/// gets pages that are already zero, and pays only for those that it touches. At levels 6 to 9 that
/// is faster for 100 bytes and slower for 1K, so an input this many times smaller gets a new one.
const DICT_PER_INPUT_TO_KEEP: u32 = 1 << 16;

fn preset_dict(level: i32) -> String {
    ["256K", "1M", "2M", "4M", "4M", "8M", "8M", "16M", "32M", "64M"][level.clamp(0, 9) as usize]
        .into()
}

#[expect(unsafe_code, reason = "the version is a C string")]
pub(crate) fn version() -> String {
    // SAFETY: liblzma returns a constant C string.
    let version = unsafe { CStr::from_ptr(liblzma_sys::lzma_version_string()) };
    format!("liblzma {}", version.to_string_lossy())
}

fn build(params: &Params) -> Result<Stage> {
    let format = match (params.switch("raw")?, params.integer("threads")?) {
        (false, threads) => Format::Xz { threads },
        (true, 1) => Format::RawLzma2,
        (true, _) => {
            return Err(Error::failed("xz needs its frame to use threads, so raw must be off"));
        }
    };
    build_format(format, params)
}

fn build_lzma(params: &Params) -> Result<Stage> {
    build_format(if params.switch("raw")? { Format::RawLzma1 } else { Format::Lzma }, params)
}

/// `params` has a level, and the keys [`EXTREME`] and [`DICT`].
fn build_format(format: Format, params: &Params) -> Result<Stage> {
    let extreme = if params.switch("extreme")? { liblzma_sys::LZMA_PRESET_EXTREME } else { 0 };
    let settings = Settings {
        preset: params.level()?.unsigned_abs() | extreme,
        dict: params.integer("dict")?,
        format,
    };
    Ok(Stage::codec(Xz { settings, encoder: Kept::new(), decoder: Kept::new() }))
}

struct Xz {
    settings: Settings,
    encoder: Kept<Coder>,
    decoder: Kept<Coder>,
}

impl Xz {
    fn with_decoder(&self, work: impl FnOnce(&mut Coder) -> Result<()>) -> Result<()> {
        self.decoder.with(Coder::new, |coder| {
            coder.start_decoding(self.settings)?;
            work(coder)
        })
    }
}

impl Codec for Xz {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let mut encode = |coder: &mut Coder| {
            coder.start_encoding(self.settings)?;
            stream::encode(coder, input, output)
        };
        match input.len() >= (self.settings.dict / DICT_PER_INPUT_TO_KEEP) as usize {
            true => self.encoder.with(Coder::new, encode),
            false => encode(&mut Coder::new()?),
        }
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.with_decoder(|coder| stream::run(coder, input, output, limit))
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        self.with_decoder(|coder| stream::run_to(coder, input, output, limit))
    }

    fn compress_threads(&self) -> usize {
        match self.settings.format {
            Format::Xz { threads } => threads as usize,
            _ => 1,
        }
    }

    fn decompress_threads(&self) -> usize {
        self.compress_threads()
    }
}
