//! Unix `compress`: Welch's LZW in the .Z format. It is the yardstick of every relative speed.
//!
//! **Its speed is a standard, and is not to be optimised.** Arnold and Bell give speeds as multiples
//! of `compress`, so this one has to cost what ncompress costs. It does so by having the same
//! design: an open-addressed hash table to encode, and prefix chains unwound through a stack to
//! decode. A faster design would lower every other codec's figure. After any change here, run
//! `cargo bench -p ltcb-classics --bench yardstick -- FILE`.
//!
//! A .Z file is three header bytes and then codes, packed from the lowest bit up. Codes start 9
//! bits wide and widen as the table fills. They go in groups of eight, and a change of width skips
//! the rest of its group. There is no length and no checksum, so most damage goes unnoticed.

mod decode;
mod encode;

use std::io::{BufWriter, Write};

use ltcb_codec::{Codec, DecodeOptions, Family, Key, Params, Result, Stage};

pub(crate) const FAMILY: Family = Family::new(
    "compress",
    "Unix compress (LZW), the yardstick for speed",
    || concat!("ltcb ", env!("CARGO_PKG_VERSION")).into(),
    build,
)
.with_keys(&[Key::integer(
    "bits",
    "The widest code, as compress -b",
    MIN_BITS as u64,
    MAX_BITS as u64,
    "16",
)])
.with_magic(&MAGIC);

const MAGIC: [u8; 2] = [0x1f, 0x9d];
/// The flag, in the third byte, which says that [`CLEAR`] is in use. The rest is the widest code.
const BLOCK_MODE: u8 = 0x80;
const MIN_BITS: u32 = 9;
const MAX_BITS: u32 = 16;
/// Codes below this stand for one byte.
const LITERALS: usize = 256;
/// The code that empties the table.
const CLEAR: usize = LITERALS;
/// How many codes make a group.
const GROUP: u64 = 8;

/// The width of the codes once a table of `2^bits` strings is full.
///
/// Every decoder in use leaves 9 bits when code 512 is next, even where the table ends there.
fn final_width(bits: u32) -> u32 {
    bits.max(MIN_BITS + 1)
}

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Compress { bits: params.integer("bits")? }))
}

struct Compress {
    bits: u32,
}

impl Codec for Compress {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        encode::encode(input, self.bits, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let most = usize::try_from(limit).unwrap_or(usize::MAX);
        decode::decode(input, limit, |string| {
            if output.capacity() - output.len() < string.len() {
                let doubled = output.len().max(string.len());
                output.try_reserve_exact(doubled.min(most - output.len()))?;
            }
            output.extend_from_slice(string);
            Ok(())
        })
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        decode::decode(input, options.limit, |string| Ok(output.write_all(string)?))?;
        Ok(output.flush()?)
    }
}

/// A table on the heap whose size the compiler knows.
fn table<T: Clone, const N: usize>(fill: T) -> Result<Box<[T; N]>> {
    let mut table = Vec::new();
    table.try_reserve_exact(N)?;
    table.resize(N, fill);
    table.try_into().map_err(|_| ltcb_codec::Error::OutOfMemory)
}
