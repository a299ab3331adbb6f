//! Snappy in its framing format or as one bare block, through snap.

use std::io::Write;

use ltcb_codec::{Codec, Error, Family, Params, Result, Stage, check_input};
use snap::raw::{Decoder, Encoder, decompress_len, max_compress_len};

use crate::context::Kept;
use crate::room::{self, Reading};
use crate::{keys, stream};

pub(crate) const FAMILY: Family =
    Family::new("snappy", "Byte-aligned LZ77 in blocks of 64K", || "snap 1.1.2".into(), build)
        .with_keys(&[keys::raw("One bare block with its length, as snappy_compress writes")])
        .with_magic(STREAM_IDENTIFIER)
        .with_extension("sz")
        .contained_by_default();

const STREAM_IDENTIFIER: &[u8] = b"\xff\x06\0\0sNaPpY";
/// The largest input whose bound, 32 + n + n / 6, fits in 32 bits.
const MAX_BLOCK_INPUT: u64 = (u32::MAX as u64 - 32) / 7 * 6;
/// The best that the format can do, rounded up: three bytes stand for a copy of 64.
const MAX_RATIO: u64 = 22;

fn build(params: &Params) -> Result<Stage> {
    Ok(if params.switch("raw")? { Stage::codec(Block(Kept::new())) } else { Stage::codec(Frame) })
}

struct Frame;

impl Codec for Frame {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        // The library writes nothing for no input, which could not be told from a lost file.
        if input.is_empty() {
            output.extend_from_slice(STREAM_IDENTIFIER);
            return Ok(());
        }
        let mut encoder = snap::write::FrameEncoder::new(output);
        encoder.write_all(input).and_then(|()| encoder.flush()).map_err(Error::failed)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        if input.is_empty() {
            return Err(Error::cut_off());
        }
        stream::run(&mut Reading(snap::read::FrameDecoder::new(input)), input, output, limit)
    }
}

struct Block(Kept<Encoder>);

impl Codec for Block {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        check_input(input, MAX_BLOCK_INPUT)?;
        let (create, bound) = (|| Ok(Encoder::new()), max_compress_len(input.len()));
        self.0.with(create, |encoder| {
            room::append(output, bound, |room| encoder.compress(input, room).map_err(Error::failed))
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = decompress_len(input).map_err(Error::damaged)? as u64;
        if length / MAX_RATIO > input.len() as u64 {
            return Err(Error::cut_off());
        }
        room::decode_declared(output, length, limit, |room| {
            Decoder::new().decompress(input, room).map_err(Error::damaged)
        })
    }

    fn input_limit(&self) -> u64 {
        MAX_BLOCK_INPUT
    }
}
