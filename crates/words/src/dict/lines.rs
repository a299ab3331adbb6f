//! Joins the lines of wrapped text, so that a word has the same context wherever it falls.
//!
//! The paper credits the idea to Taylor. A break near the right margin becomes a space, and a
//! stream of its own says which spaces were breaks. That stream is short, because its coder knows
//! the column and the length of the next word, which the next stage does not.

use ltcb_codec::range::{Coder, Decoder, Encoder};
use ltcb_codec::{Error, Result};

use crate::frame::append;

/// The margin is the first column at which one gap in this many is a break. A margin further left
/// joins more lines, and asks about more spaces.
const BREAK_SHARE: usize = 8;
/// Wrapped text is at least this wide, and narrower than 256.
const MIN_WIDTH: usize = 32;
/// Text with more bytes than this for each break at the margin is not wrapped.
const MAX_BYTES_PER_BREAK: usize = 1000;
/// How many columns past the margin are told apart.
const COLUMNS: usize = 32;
/// How many classes of length the next word has.
const LENGTHS: usize = 4;
/// How many of the last wrapped lines estimate the width, which may change within a text.
const RECENT_LINES: usize = 8;
const INDENTS: usize = 32;
/// About how many bits a probability remembers.
const MEMORY: u16 = 255;

/// The white space at a break: two bits for the spaces before it, one for a carriage return, and
/// five for the next line's indent.
#[derive(Clone, Copy)]
struct Break(u8);

impl Break {
    fn parse(gap: &[u8]) -> Option<Self> {
        let trailing = gap.iter().take_while(|&&byte| byte == b' ').count();
        let (has_return, indent) = match &gap[trailing..] {
            [b'\n', indent @ ..] => (0, indent),
            [b'\r', b'\n', indent @ ..] => (1, indent),
            _ => return None,
        };
        let fits = trailing < 4 && indent.len() < INDENTS && indent.iter().all(|&b| b == b' ');
        fits.then_some(Self((trailing << 6 | has_return << 5 | indent.len()) as u8))
    }

    fn parts(self) -> [&'static [u8]; 3] {
        let spaces = |count: usize| &[b' '; INDENTS][..count];
        let end: &[u8] = if self.0 & 1 << 5 == 0 { b"\n" } else { b"\r\n" };
        [spaces(usize::from(self.0 >> 6)), end, spaces(usize::from(self.0) % INDENTS)]
    }
}

/// Each run of white space, with the word that follows it. Only the first gap and the last word can
/// be empty.
fn gaps_and_words(mut text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let mut take = |is_blank: bool| {
            let length = text.iter().take_while(|b| b.is_ascii_whitespace() == is_blank).count();
            text.split_off(..length).unwrap_or_default()
        };
        Some((take(true), take(false))).filter(|(gap, word)| gap.len() + word.len() > 0)
    })
}

/// How many columns a word takes. The flags of `caps` and the later bytes of UTF-8 take none.
fn width(word: &[u8]) -> usize {
    word.iter().filter(|byte| matches!(byte, 32..128 | 192..)).count()
}

/// The place in the original text.
#[derive(Default)]
struct Cursor {
    column: usize,
    indent: usize,
}

impl Cursor {
    /// The column at which a word of this width would end, after a space.
    fn end(&self, width: usize) -> usize {
        self.column + 1 + width
    }

    fn pass(&mut self, gap: &[u8]) {
        match gap.iter().rev().position(|&byte| byte == b'\n') {
            Some(indent) => *self = Self { column: indent, indent },
            None => self.column += gap.len(),
        }
    }
}

/// The chance of a 1, out of 65536 and never 0, and how many bits it has learnt from.
#[derive(Clone, Copy)]
struct Probability(u16, u16);

impl Probability {
    const EVEN: Self = Self(1 << 15, 0);

    fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let (bit, divisor) = (coder.bit(bit, self.0), self.1 + 2);
        self.0 = if bit { self.0 + !self.0 / divisor } else { self.0 - self.0 / divisor };
        self.1 = MEMORY.min(self.1 + 1);
        bit
    }
}

/// Predicts which gaps past the margin are breaks, and their white space.
struct Model {
    margin: usize,
    recent_lines: [usize; RECENT_LINES],
    is_break: [[[Probability; 3]; LENGTHS]; COLUMNS],
    /// By the line's indent, and the bits of the [`Break`] so far.
    white_space: Vec<[Probability; 256]>,
}

impl Model {
    fn new(margin: u8) -> Self {
        Self {
            margin: margin.into(),
            recent_lines: [0; RECENT_LINES],
            is_break: [[[Probability::EVEN; 3]; LENGTHS]; COLUMNS],
            white_space: vec![[Probability::EVEN; 256]; INDENTS],
        }
    }

    /// Codes the gap before a word of `width`. A decoder can pass anything as `actual`.
    fn code(
        &mut self,
        coder: &mut impl Coder,
        (cursor, width): (&Cursor, usize),
        actual: Option<Break>,
    ) -> Option<Break> {
        let end = cursor.end(width);
        let widest = self.recent_lines.into_iter().fold(0, usize::max);
        let overflow = usize::from(end > widest) + usize::from(end > widest + 2);
        let by_length = &mut self.is_break[(end - self.margin).min(COLUMNS - 1)];
        if !by_length[(width / 3).min(LENGTHS - 1)][overflow].code(coder, actual.is_some()) {
            return None;
        }
        self.recent_lines.rotate_right(1);
        self.recent_lines[0] = cursor.column;
        let nodes = &mut self.white_space[cursor.indent.min(INDENTS - 1)];
        let node = (0..8).rev().fold(1, |node, shift| {
            let bit = actual.is_some_and(|actual| actual.0 >> shift & 1 == 1);
            2 * node + usize::from(nodes[node].code(coder, bit))
        });
        Some(Break(node as u8))
    }
}

/// The column from which lines are joined, or none if the text is not wrapped.
pub(super) fn margin(text: &[u8]) -> Option<u8> {
    let (mut cursor, mut gaps, mut breaks) = (Cursor::default(), [0; 256], [0; 256]);
    for (gap, word) in gaps_and_words(text) {
        let width = width(word);
        if let end @ ..256 = cursor.end(width) {
            gaps[end] += 1;
            breaks[end] += usize::from(Break::parse(gap).is_some());
        }
        cursor.pass(gap);
        cursor.column += width;
    }
    // From the commonest column leftwards, since short lines may end anywhere.
    let peak = (MIN_WIDTH..256).max_by_key(|&end| breaks[end])?;
    let is_common = |&end: &usize| breaks[end] * BREAK_SHARE > gaps[end];
    let margin = (MIN_WIDTH..=peak).rev().take_while(is_common).last()?;
    let joined: usize = breaks[margin..].iter().sum();
    (joined >= text.len() / MAX_BYTES_PER_BREAK).then_some(margin as u8)
}

/// The text with its lines joined, and what must follow it for [`split`]: the coded breaks, their
/// length in eight bytes, and the margin.
pub(super) fn join(text: &[u8], margin: u8) -> Result<(Vec<u8>, Vec<u8>)> {
    let (mut joined, mut breaks) = (Vec::new(), Vec::new());
    joined.try_reserve_exact(text.len())?;
    let (mut model, mut cursor) = (Model::new(margin), Cursor::default());
    let mut encoder = Encoder::new(&mut breaks);
    for (gap, word) in gaps_and_words(text) {
        let (width, mut written) = (width(word), gap);
        if cursor.end(width) >= model.margin && (gap == b" " || Break::parse(gap).is_some()) {
            encoder.reserve(1 + 8)?;
            model.code(&mut encoder, (&cursor, width), Break::parse(gap));
            written = b" ";
        }
        joined.extend_from_slice(written);
        joined.extend_from_slice(word);
        cursor.pass(gap);
        cursor.column += width;
    }
    encoder.finish();
    breaks.extend((breaks.len() as u64).to_le_bytes());
    breaks.push(margin);
    Ok((joined, breaks))
}

/// The second result of [`join`].
pub(super) struct Breaks<'a> {
    coded: &'a [u8],
    margin: u8,
}

impl<'a> Breaks<'a> {
    /// Takes them off the end of `input`.
    pub fn read(input: &mut &'a [u8]) -> Result<Self> {
        let margin = *input.split_off_last().ok_or_else(Error::cut_off)?;
        let (rest, length) = input.split_last_chunk().ok_or_else(Error::cut_off)?;
        let start = (rest.len() as u64).checked_sub(u64::from_le_bytes(*length));
        let coded;
        (*input, coded) = rest.split_at(start.ok_or_else(Error::cut_off)? as usize);
        Ok(Self { coded, margin })
    }
}

/// The inverse of [`join`].
pub(super) fn split(
    joined: &[u8],
    breaks: &Breaks,
    output: &mut Vec<u8>,
    limit: u64,
) -> Result<()> {
    let (mut model, mut cursor) = (Model::new(breaks.margin), Cursor::default());
    let mut decoder = Decoder::new(breaks.coded);
    for (gap, word) in gaps_and_words(joined) {
        let (width, start) = (width(word), output.len());
        let is_coded = cursor.end(width) >= model.margin && gap == b" ";
        match is_coded.then(|| model.code(&mut decoder, (&cursor, width), None)).flatten() {
            Some(found) => found.parts().iter().try_for_each(|part| append(output, part, limit))?,
            None => append(output, gap, limit)?,
        }
        cursor.pass(&output[start..]);
        cursor.column += width;
        append(output, word, limit)?;
    }
    decoder.finish().map_err(|_| Error::damaged("its line breaks do not fit its text"))
}
