//! Unix `compress`: Welch's LZW in the .Z format. It is the yardstick of every relative speed.
//!
//! **Its speed is a standard, and is not to be optimised.** Arnold and Bell give speeds as
//! multiples of `compress`, so this one has to cost what ncompress costs. It does so by having the
//! same design: an open-addressed hash table to encode, and prefix chains unwound through a stack
//! to decode. A faster design would lower every other codec's figure. After any change here, run
//! `cargo bench -p ltcb-classics --bench yardstick -- FILE`.
//!
//! A .Z file is three header bytes and then codes, packed from the lowest bit up. Codes start 9
//! bits wide and widen as the table fills. They go in groups of eight, and a change of width skips
//! the rest of its group. There is no length and no checksum, so most damage goes unnoticed.

mod decode;
mod encode;

use std::io::{BufWriter, Write};

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, own_version};

pub use self::decode::Uncompress;
use self::decode::{MAGIC, MAX_BITS, MIN_BITS};

pub(crate) const FAMILY: Family =
    Family::new("compress", "Unix compress (LZW), the yardstick for speed", own_version, build)
        .with_keys(&[Key::integer(
            "bits",
            "The widest code, as compress -b",
            MIN_BITS as u64,
            MAX_BITS as u64,
            "16",
        )])
        .with_magic(&MAGIC)
        .with_extension("Z");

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

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let most = usize::try_from(limit).unwrap_or(usize::MAX);
        Uncompress::new(&mut input)?.decode(input, true, limit, |string| {
            if output.capacity() - output.len() < string.len() {
                let doubled = output.len().max(string.len());
                output.try_reserve_exact(doubled.min(most - output.len()))?;
            }
            output.extend_from_slice(string);
            Ok(())
        })?;
        Ok(())
    }

    fn decompress_to(&self, mut input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        let emit = |string: &[u8]| Ok(output.write_all(string)?);
        Uncompress::new(&mut input)?.decode(input, true, limit, emit)?;
        Ok(output.flush()?)
    }
}
