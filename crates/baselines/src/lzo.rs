//! One bare LZO1X stream, through lzokay. liblzo2 itself is under the GPL.

use ltcb_codec::{Codec, Error, Family, Result, Stage, check_input};
use lzokay::compress::{Dict, compress_no_alloc, compress_worst_size};

use crate::context::Kept;
use crate::room;

pub(crate) const FAMILY: Family = Family::new(
    "lzo",
    "LZO1X with a thorough search, like lzop -7 to -9",
    || "lzokay 2.0.1".into(),
    |_| Ok(Stage::codec(Lzo { tables: Kept::new() })),
);

/// The library counts positions in 32 bits.
const MAX_INPUT: u64 = i32::MAX as u64;

const END_MARK: &[u8] = b"\x11\0\0";

struct Lzo {
    tables: Kept<Box<Dict>>,
}

impl Codec for Lzo {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        check_input(input, MAX_INPUT)?;
        // For no input the library writes a run of no literals, which no decoder takes.
        if input.is_empty() {
            output.extend_from_slice(END_MARK);
            return Ok(());
        }
        let (create, bound) = (|| Ok(Dict::new()), compress_worst_size(input.len()));
        self.tables.with(create, |tables| {
            room::append(output, bound, |room| {
                compress_no_alloc(input, room, tables).map_err(Error::failed)
            })
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        room::decode_undeclared(output, input.len(), limit, |room| {
            match lzokay::decompress::decompress(input, room) {
                Err(lzokay::Error::OutputOverrun) => Ok(None),
                other => other.map(Some).map_err(Error::damaged),
            }
        })
    }

    fn input_limit(&self) -> u64 {
        MAX_INPUT
    }
}
