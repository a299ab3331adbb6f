//! Distinct byte strings, numbered and counted.

use std::ops::Range;

use foldhash::HashMap;

/// A string shorter than this is its own hash key, with its length in the last byte.
const KEY_BYTES: usize = 16;

/// Counts byte strings, and numbers them from 0 as they first appear.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// Every entry, end to end.
    bytes: Vec<u8>,
    /// Entry `id` lies between `bounds[id]` and `bounds[id + 1]`.
    bounds: Vec<usize>,
    counts: Vec<u64>,
    single: [Option<usize>; 256],
    short: HashMap<(u64, u64), usize>,
    long: HashMap<Box<[u8]>, usize>,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let (bytes, counts, short, long) = Default::default();
        Self { bytes, bounds: vec![0], counts, single: [None; 256], short, long }
    }
}

impl Vocabulary {
    /// Counts `entry` this many more times, and returns its number.
    #[inline]
    pub fn add(&mut self, entry: &[u8], times: u64) -> usize {
        let id = self.id(entry).unwrap_or_else(|| self.insert(entry));
        self.counts[id] += times;
        id
    }

    /// Counts `text[range]` once. It reads past the range, which saves branching on the length.
    #[inline]
    pub(crate) fn add_within(&mut self, text: &[u8], range: Range<usize>) -> usize {
        if let (2..KEY_BYTES, Some(window)) = (range.len(), text[range.start..].first_chunk()) {
            let bytes = u128::from_le_bytes(*window) & ((1 << (8 * range.len())) - 1);
            if let Some(&id) = self.short.get(&key(bytes, range.len())) {
                self.counts[id] += 1;
                return id;
            }
        }
        self.add(&text[range], 1)
    }

    /// How often `entry` has been counted.
    pub fn count(&self, entry: &[u8]) -> u64 {
        self.id(entry).map_or(0, |id| self.counts[id])
    }

    /// How many distinct entries there are.
    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// Whether nothing has been added.
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// Each entry and its count, in the order of their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[u8], u64)> {
        (0..self.len()).map(|id| self.get(id))
    }

    #[inline]
    pub(crate) fn get(&self, id: usize) -> (&[u8], u64) {
        (&self.bytes[self.bounds[id]..self.bounds[id + 1]], self.counts[id])
    }

    #[inline]
    pub(crate) fn id(&self, entry: &[u8]) -> Option<usize> {
        match entry {
            [byte] => self.single[usize::from(*byte)],
            _ if entry.len() < KEY_BYTES => self.short.get(&key_of(entry)).copied(),
            _ => self.long.get(entry).copied(),
        }
    }

    #[cold]
    fn insert(&mut self, entry: &[u8]) -> usize {
        let id = self.len();
        match entry {
            [byte] => self.single[usize::from(*byte)].replace(id),
            _ if entry.len() < KEY_BYTES => self.short.insert(key_of(entry), id),
            _ => self.long.insert(entry.into(), id),
        };
        self.bytes.extend_from_slice(entry);
        self.bounds.push(self.bytes.len());
        self.counts.push(0);
        id
    }
}

#[inline]
fn key_of(entry: &[u8]) -> (u64, u64) {
    key(entry.iter().rev().fold(0, |bytes, &byte| bytes << 8 | u128::from(byte)), entry.len())
}

#[inline]
fn key(bytes: u128, length: usize) -> (u64, u64) {
    (bytes as u64, (bytes >> 64) as u64 | (length as u64) << 56)
}
