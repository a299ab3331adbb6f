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

use ltcb_codec::{Codec, Error, Family, Result, Stage, check_limit, own_version};

use crate::header::make_room;
use crate::huffman::{BitReader, BitWriter, Tree, bad_tree, code_lengths, coded_bytes};

pub(crate) const FAMILY: Family =
    Family::new("pack", "Unix pack (static Huffman coding)", own_version, |_| {
        Ok(Stage::codec(Pack))
    })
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

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let used = Unpack::new(&mut input, limit)?.decode(input, usize::MAX, output)?;
        if used == input.len() { Ok(()) } else { Err(wrong_end()) }
    }

    fn input_limit(&self) -> u64 {
        u32::MAX.into()
    }
}

/// The decoder of the .z format, which takes its input whole or in pieces.
pub struct Unpack {
    tree: Tree,
    /// `None` after the end marker.
    bytes_left: Option<usize>,
    /// How many bits of the next piece have been read.
    position: u64,
}

impl Unpack {
    /// Moves `input` past the header and the tree.
    pub fn new(input: &mut &[u8], limit: u64) -> Result<Self> {
        let rest =
            input.strip_prefix(&MAGIC).ok_or_else(|| Error::damaged("it is not a .z file"))?;
        let (length, rest) = rest.split_first_chunk().ok_or_else(Error::cut_off)?;
        let length = check_limit(u32::from_be_bytes(*length).into(), limit)?;
        *input = rest;
        Ok(Self { tree: read_tree(input)?, bytes_left: Some(length), position: 0 })
    }

    /// Puts the next `count` bytes, or all that are left, in an empty `output`. Returns how many
    /// bytes of `piece` it has used, which is at most three for each, and four more.
    pub fn decode(&mut self, piece: &[u8], count: usize, output: &mut Vec<u8>) -> Result<usize> {
        let Some(left) = self.bytes_left else { return Ok(0) };
        let (count, mut reader) = (count.min(left), BitReader::new(piece));
        reader.position = self.position.min(8 * piece.len() as u64);
        for _ in 0..count {
            let byte = u8::try_from(self.tree.read(&mut reader)?).map_err(|_| wrong_end())?;
            make_room(output, 1, count)?;
            output.push(byte);
        }
        self.bytes_left = Some(left - count).filter(|left| *left > 0);
        if self.bytes_left.is_some() {
            self.position = reader.position % 8;
            return Ok((reader.position / 8) as usize);
        }
        let ends = self.tree.read(&mut reader)? == END;
        if ends { Ok(piece.len() - reader.finish().len()) } else { Err(wrong_end()) }
    }
}

fn wrong_end() -> Error {
    Error::damaged("it does not end where it should")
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
    let mut take = |count: usize| input.split_off(..count).ok_or_else(Error::cut_off);
    let depth = usize::from(take(1)?[0]);
    let mut leaves: Vec<Vec<u16>> = Vec::new();
    for (length, &count) in (1..).zip(take(depth)?) {
        let bytes = take(usize::from(count) + usize::from(length == depth))?;
        leaves.push(bytes.iter().map(|&byte| byte.into()).collect());
    }
    leaves.last_mut().ok_or_else(bad_tree)?.push(END);
    Tree::new(leaves)
}
