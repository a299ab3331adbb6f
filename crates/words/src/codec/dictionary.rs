//! A model's symbols with their counts, stored sorted and front-coded.

use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{Error, Result};

use super::adaptive::{Bit, Byte, Number};
use crate::model::Piece;

/// Symbols are numbered with the special ones first, and then the entries in sorted order.
pub(super) struct Dictionary {
    pub counts: Vec<u32>,
    marks: usize,
    /// The entries, end to end.
    bytes: Vec<u8>,
    bounds: Vec<u32>,
}

/// Later positions in an entry share the last model.
const POSITIONS: usize = 12;

#[derive(Default)]
struct Models {
    /// For the number of entries and the counts of special symbols, each plus one.
    header: Number,
    /// Whether the byte at a position is that of the entry before.
    shares: [Bit; POSITIONS],
    /// How far the first byte that differs is above that of the entry before.
    difference: Number,
    byte: Byte,
    /// Whether an entry ends at a position.
    ends: [Bit; POSITIONS],
    /// For entries of one byte, and for the others.
    count: [Number; 2],
}

fn at(models: &mut [Bit; POSITIONS], position: usize) -> &mut Bit {
    &mut models[position.min(POSITIONS - 1)]
}

impl Dictionary {
    /// Starts with the counts of the special symbols.
    pub fn new(counts: Vec<u32>) -> Self {
        Self { marks: counts.len(), counts, bytes: Vec::new(), bounds: vec![0] }
    }

    /// Adds an entry, which must sort after the last.
    pub fn push(&mut self, entry: &[u8], count: u32) {
        self.bytes.extend_from_slice(entry);
        self.bounds.push(self.bytes.len() as u32);
        self.counts.push(count);
    }

    #[inline]
    pub fn piece(&self, symbol: usize) -> Piece<'_> {
        symbol.checked_sub(self.marks).map_or(Piece::Mark(symbol), |at| Piece::Text(self.entry(at)))
    }

    #[inline]
    fn entry(&self, index: usize) -> &[u8] {
        &self.bytes[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    pub fn write(&self, encoder: &mut Encoder) {
        let mut models = Models::default();
        let (marks, entries) = self.counts.split_at(self.marks);
        for number in marks.iter().chain([&(entries.len() as u32)]) {
            models.header.code(encoder, number + 1);
        }
        let mut previous: &[u8] = &[];
        for (index, &count) in entries.iter().enumerate() {
            let entry = self.entry(index);
            let mut shared = 0;
            while let Some(&before) = previous.get(shared)
                && at(&mut models.shares, shared).code(encoder, entry[shared] == before)
            {
                shared += 1;
            }
            for (position, &byte) in entry.iter().enumerate().skip(shared) {
                match previous.get(position).filter(|_| position == shared) {
                    Some(before) => _ = models.difference.code(encoder, (byte - before).into()),
                    None => _ = models.byte.code(encoder, byte),
                }
                at(&mut models.ends, position).code(encoder, position + 1 == entry.len());
            }
            models.count[usize::from(entry.len() > 1)].code(encoder, count);
            previous = entry;
        }
    }

    /// Refuses a dictionary that a text of `length` bytes could not have.
    pub fn read(decoder: &mut Decoder, marks: usize, length: usize) -> Result<Self> {
        let invalid = || Error::damaged("its dictionary is not valid");
        let mut models = Models::default();
        let mut header = || models.header.code(decoder, 0) - 1;
        let mut dictionary = Self::new((0..marks).map(|_| header()).collect());
        // No entry is longer than what it stands for, so all their uses together fit in the text.
        let mut room = length as u64;
        let mut entry = Vec::new();
        for _ in 0..header() {
            let mut shared = 0;
            while shared < entry.len() && at(&mut models.shares, shared).code(decoder, false) {
                shared += 1;
            }
            let mut before = entry.get(shared).copied();
            entry.truncate(shared);
            loop {
                let byte = match before.take() {
                    Some(before) => u8::try_from(models.difference.code(decoder, 0))
                        .ok()
                        .and_then(|difference| difference.checked_add(before)),
                    None => Some(models.byte.code(decoder, 0)),
                };
                decoder.check()?;
                entry.push(byte.filter(|_| (entry.len() as u64) < room).ok_or_else(invalid)?);
                if at(&mut models.ends, entry.len() - 1).code(decoder, false) {
                    break;
                }
            }
            let count = models.count[usize::from(entry.len() > 1)].code(decoder, 0);
            room = room.checked_sub(u64::from(count) * entry.len() as u64).ok_or_else(invalid)?;
            dictionary.push(&entry, count);
        }
        let total: u64 = dictionary.counts.iter().copied().map(u64::from).sum();
        if total > 2 * length as u64 { Err(invalid()) } else { Ok(dictionary) }
    }
}
