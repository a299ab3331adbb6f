//! Unix `pack`: one static Huffman code for the whole input, in the .z format that `gzip -d` reads.
//!
//! | Field | Form |
//! |---|---|
//! | Magic | `1f 1e` |
//! | Length | Four bytes, highest first |
//! | Depth of the tree | One byte |
//! | Leaves at each depth | One byte each. The deepest is stored less 2, so that 257 fits |
//! | The leaves' bytes | By depth. The last leaf is the end marker, and is not stored |
//!
//! The codes follow, and then the end marker's.

use ltcb_codec::{Codec, Error, Family, Result, Stage, check_limit};

use crate::header::{cut_off, make_room};
use crate::huffman::{BitReader, BitWriter, Tree, bad_tree, code_lengths, coded_bytes};
use crate::version::version;

pub(crate) const FAMILY: Family =
    Family::new("pack", "Unix pack (static Huffman coding)", version, |_| Ok(Stage::codec(Pack)))
        .with_magic(&MAGIC);

const MAGIC: [u8; 2] = [0x1f, 0x1e];
/// The end marker. As the last and rarest symbol, it gets the last leaf, as the format requires.
const END: u16 = 256;
const SYMBOLS: usize = END as usize + 1;

struct Pack;

impl Codec for Pack {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let length = u32::try_from(input.len())
            .map_err(|_| Error::InputTooLarge { limit: self.input_limit() })?;
        let mut counts = [0; SYMBOLS];
        input.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        counts[usize::from(END)] = 1;
        let tree = Tree::from_lengths(&code_lengths(&counts))?;

        output.extend(MAGIC);
        output.extend(length.to_be_bytes());
        write_tree(&tree, output);
        let codes = tree.codes::<SYMBOLS>();
        output.try_reserve(coded_bytes(&counts, &codes))?;
        let mut writer = BitWriter::new(output);
        for symbol in input.iter().map(|&byte| byte.into()).chain([END]) {
            let (code, length) = codes[usize::from(symbol)];
            writer.write(code, length);
        }
        writer.finish();
        Ok(())
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let input =
            input.strip_prefix(&MAGIC).ok_or_else(|| Error::damaged("it is not a .z file"))?;
        let (length, mut input) = input.split_first_chunk().ok_or_else(cut_off)?;
        let length = check_limit(u32::from_be_bytes(*length).into(), limit)?;
        let tree = read_tree(&mut input)?;
        let mut reader = BitReader::new(input);
        let wrong_end = || Error::damaged("it does not end where it should");
        for _ in 0..length {
            let byte = u8::try_from(tree.read(&mut reader)?).map_err(|_| wrong_end())?;
            make_room(output, 1, length)?;
            output.push(byte);
        }
        let ends = tree.read(&mut reader)? == END && reader.finish().is_empty();
        if ends { Ok(()) } else { Err(wrong_end()) }
    }

    fn input_limit(&self) -> u64 {
        u32::MAX.into()
    }
}

fn write_tree(tree: &Tree, output: &mut Vec<u8>) {
    let depth = tree.levels.len();
    output.push(depth as u8);
    for (length, level) in (1..).zip(&tree.levels) {
        output.push((level.leaves.len() - if length == depth { 2 } else { 0 }) as u8);
    }
    let leaves = tree.levels.iter().flat_map(|level| &level.leaves);
    output.extend(leaves.filter_map(|&symbol| u8::try_from(symbol).ok()));
}

fn read_tree(input: &mut &[u8]) -> Result<Tree> {
    let mut take = |count: usize| input.split_off(..count).ok_or_else(cut_off);
    let depth = usize::from(take(1)?[0]);
    let mut leaves: Vec<Vec<u16>> = Vec::new();
    for (length, &count) in (1..).zip(take(depth)?) {
        let bytes = take(usize::from(count) + usize::from(length == depth))?;
        leaves.push(bytes.iter().map(|&byte| byte.into()).collect());
    }
    leaves.last_mut().ok_or_else(bad_tree)?.push(END);
    Tree::new(leaves)
}
