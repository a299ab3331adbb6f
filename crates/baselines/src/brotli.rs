//! Brotli (RFC 7932), through the reference library.
//!
//! The format has no magic number and no checksum. The library cannot reset an encoder or a
//! decoder, so each call makes its own, but an encoder may get the memory of the one before.

mod decoder;
mod encoder;

use std::io::Write;
use std::mem;

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage};

use self::decoder::Decoder;
use self::encoder::{Encoder, Memory};
use crate::context::Kept;
use crate::stream;

pub(crate) const FAMILY: Family =
    Family::new("brotli", "LZ77 with context modelling and a built-in dictionary", version, build)
        .with_levels(0, 11, 11)
        .with_keys(KEYS)
        .with_extension("br");

pub(crate) const KEYS: &[Key] =
    &[Key::integer("window", "Window size in bits; over 24 is not RFC 7932", 10, 30, "24")];

pub(crate) const MAX_STANDARD_WINDOW_BITS: i32 = 24;

/// Up to this size of input, the encoder's memory is kept for the next call. With the default
/// window glibc gives that memory back after each call, and the page faults add a sixth to the time
/// for 150 kB at level 5. A larger input gains little, and would leave much more memory held.
const MAX_INPUT_TO_KEEP_MEMORY: usize = 1 << 20;

#[expect(unsafe_code, reason = "the bindings have no safe functions")]
fn version() -> String {
    // SAFETY: it returns a constant.
    let number = unsafe { compu_brotli_sys::BrotliEncoderVersion() };
    format!("libbrotli {}.{}.{}", number >> 24, number >> 12 & 0xfff, number & 0xfff)
}

fn build(params: &Params) -> Result<Stage> {
    let (quality, window_bits) = (params.level()?, params.integer("window")?);
    Ok(Stage::codec(Brotli { quality, window_bits, memory: Kept::new() }))
}

struct Brotli {
    quality: i32,
    window_bits: i32,
    memory: Kept<Memory>,
}

impl Brotli {
    fn encode(&self, memory: &mut Memory, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        use compu_brotli_sys::{
            BrotliEncoderParameter_BROTLI_PARAM_LARGE_WINDOW as LARGE_WINDOW,
            BrotliEncoderParameter_BROTLI_PARAM_LGWIN as WINDOW_BITS,
            BrotliEncoderParameter_BROTLI_PARAM_QUALITY as QUALITY,
            BrotliEncoderParameter_BROTLI_PARAM_SIZE_HINT as SIZE_HINT,
        };
        let parameters = [
            (QUALITY, self.quality.unsigned_abs()),
            (WINDOW_BITS, self.window_bits.unsigned_abs()),
            (LARGE_WINDOW, u32::from(self.window_bits > MAX_STANDARD_WINDOW_BITS)),
            (SIZE_HINT, stream::piece(input).0.len() as u32),
        ];
        stream::encode(&mut Encoder::new(&parameters, memory)?, input, output)
    }
}

impl Codec for Brotli {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let create = || Ok(Memory::default());
        self.memory.with(create, |memory| match input.len() <= MAX_INPUT_TO_KEEP_MEMORY {
            true => self.encode(memory, input, output),
            // Taking the memory frees it when this call ends.
            false => self.encode(&mut mem::take(memory), input, output),
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        stream::run(&mut Decoder::new()?, input, output, limit)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        stream::run_to(&mut Decoder::new()?, input, output, limit)
    }
}
