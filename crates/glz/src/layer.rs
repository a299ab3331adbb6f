//! The outer layer of a block: a transform of its lines, columns or branches, or the coder of letters. The
//! first byte says which, and any other begins a [plain block](crate::block).

use std::io::Write;

use ltcb_codec::{Error, Result, varint};

use crate::block::{MAX_TEXT_BYTES, decompress_block};
use crate::letters;
use crate::source::Source;
use crate::transform::{branches, columns, lines};

const LINES: u8 = 4;
const COLUMNS: u8 = 8;
const LETTERS: u8 = 12;
const BRANCHES: u8 = 20;

/// A block after a transform: the start of its stream, and the text for the plain block that follows.
pub struct Layer {
    pub header: Vec<u8>,
    pub text: Vec<u8>,
}

impl Layer {
    pub fn lines(lines::Unwrapped { layout, text, breaks }: lines::Unwrapped) -> Self {
        let mut header = vec![LINES, layout.line_break, layout.shortest, layout.width];
        varint::write(&mut header, breaks.len() as u64);
        header.extend(breaks);
        varint::write(&mut header, text.len() as u64);
        Self { header, text }
    }

    pub fn branches(block: &[u8], pages: &branches::Pages) -> Self {
        let mut header = vec![BRANCHES];
        pages.write(&mut header);
        varint::write(&mut header, block.len() as u64);
        Self { header, text: pages.forward(block) }
    }

    /// `None` if the transform makes the text too long.
    pub fn columns(block: &[u8], layout: &columns::Layout) -> Option<Self> {
        let (mut header, text) = (vec![COLUMNS], columns::forward(block, layout));
        layout.write(&mut header);
        varint::write(&mut header, text.len() as u64);
        (text.len() as u64 <= most_text_bytes(block.len() as u64)).then_some(Self { header, text })
    }
}

/// The whole stream of a block of letters, or `None` if it is not one.
pub fn encode_letters(block: &[u8]) -> Option<Vec<u8>> {
    let mut stream = letters::encode(block)?;
    stream.insert(0, LETTERS);
    Some(stream)
}

fn most_text_bytes(block_bytes: u64) -> u64 {
    (2 * block_bytes).min(MAX_TEXT_BYTES as u64)
}

pub fn decompress(
    source: &mut Source<'_>,
    (version, kind): (u8, u8),
    bytes: u64,
    threads: usize,
    output: &mut impl Write,
) -> Result<()> {
    let inner_block = |source: &mut Source<'_>, mut output: &mut dyn Write| {
        let text_bytes = source.varint()?;
        if text_bytes > most_text_bytes(bytes) {
            return Err(Error::damaged("a block's header is not valid"));
        }
        let [flags] = source.array()?;
        decompress_block(source, (version, flags), text_bytes, threads, &mut output)
    };
    match (version, kind) {
        (2.., LINES) => {
            let [line_break, shortest, width] = source.array()?;
            let (layout, breaks) =
                (lines::Layout { line_break, shortest, width }, source.counted_bytes(8 * bytes)?);
            let mut inverse = lines::Inverse::new(layout, &breaks, output);
            inner_block(source, &mut inverse)?;
            inverse.finish()
        }
        (2.., COLUMNS) => {
            let mut inverse = columns::Inverse::new(&columns::Layout::read(source)?, output);
            inner_block(source, &mut inverse)?;
            inverse.finish()
        }
        (3.., BRANCHES) => {
            let mut inverse = branches::Inverse::new(branches::Pages::read(source, bytes)?, output);
            inner_block(source, &mut inverse)?;
            Ok(inverse.finish()?)
        }
        (2.., LETTERS) => letters::decode(source, bytes, output),
        (_, flags) => decompress_block(source, (version, flags), bytes, threads, output),
    }
}
