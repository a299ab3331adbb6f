//! LZ4 through lz4_flex with its default features, which use no unsafe code.

use std::io::{self, Read, Write};

use ltcb_codec::{Codec, Error, Family, Params, Result, Stage, check_input};
use lz4_flex::block::{self, DecompressError};
use lz4_flex::frame::{FrameDecoder, FrameEncoder, FrameInfo};

use crate::room::{self, Reading};
use crate::{lz4, stream};

pub(crate) const FAMILY: Family =
    Family::new("lz4-flex", "LZ4 in safe Rust", || "lz4_flex 0.14.2".into(), build)
        .with_keys(&[lz4::CHECK, lz4::RAW])
        .with_magic(lz4::MAGIC)
        .with_extension("lz4");

fn build(params: &Params) -> Result<Stage> {
    Ok(match params.switch("raw")? {
        true => Stage::codec(Block),
        false => Stage::codec(Frame { has_checksum: params.switch("check")? }),
    })
}

struct Frame {
    has_checksum: bool,
}

impl Codec for Frame {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let info = FrameInfo::new().content_checksum(self.has_checksum);
        let mut encoder = FrameEncoder::with_frame_info(info, output);
        encoder.write_all(input).map_err(Error::failed)?;
        encoder.try_finish().map_err(Error::failed)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let mut decoder = Reading(FrameDecoder::new(input.chain(CutOff)));
        stream::run(&mut decoder, input, output, limit)?;
        let (unread, _) = decoder.0.get_ref().get_ref();
        if unread.is_empty() { Ok(()) } else { Err(stream::trailing_bytes()) }
    }
}

/// Fails any read past the input. The library would take the input's end for the frame's.
struct CutOff;

impl Read for CutOff {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("it is cut off"))
    }
}

struct Block;

impl Codec for Block {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        check_input(input, self.input_limit())?;
        room::append(output, block::get_maximum_output_size(input.len()), |room| {
            block::compress_into(input, room).map_err(Error::failed)
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        room::decode_undeclared(output, input.len(), limit, |room| {
            match block::decompress_into(input, room) {
                Err(DecompressError::OutputTooSmall { .. }) => Ok(None),
                other => other.map(Some).map_err(Error::damaged),
            }
        })
    }

    fn input_limit(&self) -> u64 {
        lz4::MAX_BLOCK_INPUT as u64
    }
}
