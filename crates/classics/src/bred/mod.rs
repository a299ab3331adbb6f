//! Wheeler's block reduction: block sorting, move-to-front, runs of zeros in base two, and one
//! Huffman code for each block. The method is that of `bred`; the format is our own.
//!
//! After the common header and `block` in kibibytes as a varint, each block is the sort's primary
//! index as a varint, the code lengths, and the codes up to a whole byte.

mod ranks;
mod sort;

use ltcb_codec::{Codec, Error, Family, Key, Params, Result, Stage, own_version, varint};

use self::ranks::SYMBOLS;
use crate::header;
use crate::huffman::{BitReader, BitWriter, Tree, bad_tree, code_lengths, coded_bytes};

pub(crate) const FAMILY: Family =
    Family::new("bred", "Wheeler's block sorting, with Huffman coding", own_version, build)
        .with_keys(&[Key::size(
            "block",
            "How much is sorted at a time",
            1 << 10,
            MAX_KIBIBYTES << 10,
            // What reproduces Arnold and Bell's Table 5.
            "100K",
        )])
        .self_describing();

const FORMAT_VERSION: u8 = 1;
const MAX_KIBIBYTES: u64 = 256 << 10;
/// Enough bits for [`SYMBOLS`].
const SYMBOL_COUNT_BITS: u32 = 9;
/// More than the primary index and the code lengths take.
const MAX_BLOCK_HEADER_BYTES: usize = 16 * SYMBOLS;

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Bred { kibibytes: params.integer::<usize>("block")? >> 10 }))
}

struct Bred {
    kibibytes: usize,
}

impl Codec for Bred {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        header::write(output, FORMAT_VERSION, input.len());
        varint::write(output, self.kibibytes as u64);
        input.chunks(self.kibibytes << 10).try_for_each(|block| write_block(block, output))
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = header::read(&mut input, FORMAT_VERSION, limit)?;
        let block = header::read_setting(&mut input, 1..=MAX_KIBIBYTES)? << 10;
        while output.len() < length {
            let size = block.min(length - output.len());
            let primary = header::read_setting(&mut input, 1..=size as u64)?;
            let mut reader = BitReader::new(input);
            let tree = Tree::from_lengths(&read_lengths(&mut reader)?)?;
            let sorted = ranks::decode(size, || tree.read(&mut reader))?;
            input = reader.finish();
            header::make_room(output, size, length)?;
            sort::inverse(&sorted, primary, output)?;
        }
        if input.is_empty() { Ok(()) } else { Err(Error::damaged("bytes follow its end")) }
    }
}

fn write_block(block: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let (sorted, primary) = sort::forward(block)?;
    let symbols = ranks::encode(&sorted)?;
    let mut counts = [0; SYMBOLS];
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let lengths = code_lengths(&counts);
    let codes = Tree::from_lengths(&lengths)?.codes::<SYMBOLS>();

    output.try_reserve(MAX_BLOCK_HEADER_BYTES + coded_bytes(&counts, &codes))?;
    varint::write(output, primary as u64);
    let mut writer = BitWriter::new(output);
    write_lengths(&lengths, &mut writer);
    for symbol in symbols {
        let (code, length) = codes[usize::from(symbol)];
        writer.write(code, length);
    }
    writer.finish();
    Ok(())
}

/// Writes how many symbols are listed, and for each a bit that says whether it is used. A used
/// one's length follows as steps from the previous length: `10` adds 1, `11` subtracts 1, and `0`
/// ends them.
fn write_lengths(lengths: &[u8], writer: &mut BitWriter) {
    let listed = lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
    writer.write(listed as u32, SYMBOL_COUNT_BITS);
    let mut previous = 0;
    for &length in &lengths[..listed] {
        writer.write((length > 0).into(), 1);
        if length > 0 {
            let step = 0b10 | u32::from(length < previous);
            (0..length.abs_diff(previous)).for_each(|_| writer.write(step, 2));
            writer.write(0, 1);
            previous = length;
        }
    }
}

fn read_lengths(reader: &mut BitReader) -> Result<[u8; SYMBOLS]> {
    let mut lengths = [0; SYMBOLS];
    let listed = reader.read(SYMBOL_COUNT_BITS)? as usize;
    let mut previous = 0_u8;
    for length in lengths.get_mut(..listed).ok_or_else(bad_tree)? {
        if reader.read(1)? == 1 {
            while reader.read(1)? == 1 {
                let step = if reader.read(1)? == 0 { 1 } else { -1 };
                previous = previous.checked_add_signed(step).ok_or_else(bad_tree)?;
            }
            *length = previous;
        }
    }
    Ok(lengths)
}
