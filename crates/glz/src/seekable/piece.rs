//! Decodes pieces to their text: first their symbols, and then those symbols' strings.
//!
//! Within a piece each symbol waits for the context class of the one before. So several pieces take
//! turns, and the processor overlaps their loads. No copy waits for another.

use std::hint::select_unpredictable;
use std::ops::Range;

use ltcb_codec::{Result, check_limit, varint};

use super::dictionary::{COPY_BYTES, Dictionary, Known};
use super::model::*;
use super::tans::{Reader, SYMBOLS};
use crate::grammar::LEAD_CLASSES;
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::{no_such_symbol, wrong_length};

/// How many pieces take turns.
pub const LANES: usize = 8;

/// Memory for one piece, which is kept for the next.
pub struct Buffers {
    /// For each lead class and bucket: its newest entry, and how many it has. There is a row for
    /// any symbol that a table can give, which saves a test.
    buckets: Box<[[[u32; 2]; BUCKETS]; SYMBOLS]>,
    /// Indexes of entries.
    symbols: Vec<u32>,
}

impl Default for Buffers {
    fn default() -> Self {
        Self { buckets: Box::new([[[0, 1]; BUCKETS]; SYMBOLS]), symbols: Vec::new() }
    }
}

/// What changes with each symbol.
#[derive(Clone, Copy)]
struct Cursor {
    reader: Reader,
    context: u8,
    next_new: u32,
}

/// A piece that is being decoded.
pub struct Lane<'a> {
    cursor: Cursor,
    buckets: &'a [[[u32; 2]; BUCKETS]; SYMBOLS],
    symbols: &'a mut [u32],
    skipped: usize,
    text_bytes: usize,
    end: usize,
}

impl<'a> Lane<'a> {
    /// Starts on piece `index`, which is this `span` of `coded`.
    pub fn new(
        dictionary: &Dictionary,
        index: usize,
        (coded, span): (&[u8], Range<usize>),
        Buffers { buckets, symbols }: &'a mut Buffers,
    ) -> Result<Self> {
        let mut piece = &coded[span.clone()];
        let mut number = |most: usize| {
            check_limit(varint::read(&mut piece)?, most as u64).map_err(|_| wrong_length())
        };
        let text_bytes = number(MAX_GROWTH * PIECE_BYTES)?;
        let (skipped, symbol_count) = (number(1 << LENGTH_BITS)?, number(text_bytes)?);
        symbols.resize(symbols.len().max(symbol_count), 0);

        let Known { counts, first_new } = &dictionary.known[index];
        for lead in 0..LEAD_CLASSES {
            for (to, bucket) in buckets[lead].iter_mut().zip(&Bucket::ALL) {
                let list = usize::from(bucket.list);
                let (start, count) = (dictionary.starts[lead][list], counts[lead][list]);
                *to = [
                    (start + count).wrapping_sub(u32::from(bucket.near) + 1),
                    bucket.choices(count),
                ];
            }
        }
        let reader = Reader::new(coded, span.end - piece.len())?;
        let cursor = Cursor { reader, context: 0, next_new: *first_new };
        let symbols = &mut symbols[..symbol_count];
        Ok(Self { cursor, buckets, symbols, skipped, text_bytes, end: span.end })
    }

    /// Puts the text in `buffer` after `start`, and slack after that. Gives the text's length.
    pub fn expand(
        &self,
        dictionary: &Dictionary,
        buffer: &mut Vec<u8>,
        start: usize,
    ) -> Result<usize> {
        self.cursor.reader.check(self.end)?;
        let end = start + self.text_bytes;
        buffer.resize(buffer.len().max(end + COPY_BYTES), 0);
        let to = &mut buffer[start..end + COPY_BYTES];
        let filled = dispatch(Expand { lane: self, dictionary, to });
        filled
            .filter(|filled| *filled >= self.text_bytes)
            .map(|_| self.text_bytes)
            .ok_or_else(wrong_length)
    }
}

pub fn read_symbols(lanes: &mut [Lane], coded: &[u8], dictionary: &Dictionary) -> Result<()> {
    let mut lanes = Vec::from_iter(lanes);
    lanes.sort_by_key(|lane| lane.symbols.len());
    // The shortest drops out after each turn.
    let mut from = 0;
    for first in 0..lanes.len() {
        let symbols = from..lanes[first].symbols.len();
        from = symbols.end;
        let turns = Turns { symbols, coded, dictionary };
        let rest = turns.take::<LANES>(&mut lanes[first..]).and_then(|rest| turns.take::<4>(rest));
        let rest =
            rest.and_then(|rest| turns.take::<3>(rest)).and_then(|rest| turns.take::<2>(rest));
        rest.and_then(|rest| turns.take::<1>(rest)).ok_or_else(no_such_symbol)?;
    }
    Ok(())
}

#[derive(Clone)]
struct Turns<'a> {
    symbols: Range<usize>,
    coded: &'a [u8],
    dictionary: &'a Dictionary,
}

impl Turns<'_> {
    /// Takes `lanes` N at a time, and gives those that are left over.
    fn take<'a, 'b, 'c, const N: usize>(
        &self,
        lanes: &'a mut [&'b mut Lane<'c>],
    ) -> Option<&'a mut [&'b mut Lane<'c>]> {
        let (groups, rest) = lanes.as_chunks_mut::<N>();
        for group in groups {
            dispatch((self.clone(), group.each_mut().map(|lane| &mut **lane)))?;
        }
        Some(rest)
    }
}

impl<const N: usize> Job for (Turns<'_>, [&mut Lane<'_>; N]) {
    type Output = Option<()>;

    /// Each step is taken in every lane before the next, so that no load is waited for at once.
    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> Option<()> {
        let (Turns { symbols, coded, dictionary }, mut lanes) = self;
        let (tables, contexts) = (&*dictionary.tables, &dictionary.contexts[..]);
        let mut cursors = lanes.each_ref().map(|lane| lane.cursor);
        let buckets = lanes.each_ref().map(|lane| lane.buckets);
        let outputs = lanes.each_mut().map(|lane| &mut lane.symbols[symbols.clone()]);
        #[expect(clippy::needless_range_loop, reason = "it indexes the output of every lane")]
        for at in 0..symbols.len() {
            let (mut leads, mut chosen) = ([0; N], [[0; 2]; N]);
            for lane in 0..N {
                let Cursor { reader, context, .. } = &mut cursors[lane];
                reader.refill(coded)?;
                leads[lane] = reader.symbol(tables, PIECE_LEADS + usize::from(*context));
            }
            for lane in 0..N {
                let bucket = cursors[lane].reader.symbol(tables, PIECE_BUCKETS + leads[lane]);
                chosen[lane] = buckets[lane][leads[lane]][bucket % BUCKETS];
            }
            for lane in 0..N {
                let (cursor, [newest, choices]) = (&mut cursors[lane], chosen[lane]);
                let old = newest.wrapping_sub(cursor.reader.choice(choices));
                let symbol = select_unpredictable(leads[lane] == NEW, cursor.next_new, old);
                cursor.next_new = cursor.next_new.wrapping_add(u32::from(leads[lane] == NEW));
                cursor.context = *contexts.get(symbol as usize)?;
                outputs[lane][at] = symbol;
            }
        }
        lanes.iter_mut().zip(cursors).for_each(|(lane, cursor)| lane.cursor = cursor);
        Some(())
    }
}

struct Expand<'a> {
    lane: &'a Lane<'a>,
    dictionary: &'a Dictionary,
    to: &'a mut [u8],
}

impl Job for Expand<'_> {
    /// How much it has written, which may run into the slack.
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> Option<usize> {
        let Self { lane, dictionary, to } = self;
        let (entries, text) = (&dictionary.entries[..], &dictionary.text[..]);
        let (first, rest) = lane.symbols.split_first()?;
        let first = entries.get(*first as usize)?;
        let string = text.get(first.offset() + lane.skipped..first.offset() + first.length())?;
        let mut filled = string.len().min(to.len());
        to[..filled].copy_from_slice(&string[..filled]);
        for symbol in rest {
            let entry = entries.get(*symbol as usize)?;
            let (from, mut length) = (entry.offset(), entry.length());
            if length <= COPY_BYTES {
                to.get_mut(filled..filled + COPY_BYTES)?
                    .copy_from_slice(text.get(from..from + COPY_BYTES)?);
            } else {
                length = length.min(to.len().checked_sub(filled)?);
                to[filled..][..length].copy_from_slice(text.get(from..from + length)?);
            }
            filled += length;
        }
        Some(filled)
    }
}
