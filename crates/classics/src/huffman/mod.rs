//! Static Huffman codes, numbered as `pack` numbers them: at each depth of the tree, the inner
//! nodes take the lowest codes and the leaves the rest.

mod bits;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ltcb_codec::{Error, Result};

pub(crate) use self::bits::{BitReader, BitWriter};

/// The longest code that `pack` writes.
pub(crate) const MAX_LENGTH: usize = 24;

/// Each symbol's code length, or 0 if its count is 0. There must be at least two symbols.
///
/// A tree needs two leaves, so if fewer symbols are used, unused ones get codes too. Of equally
/// rare symbols, the last goes deepest.
pub(crate) fn code_lengths(counts: &[u64]) -> Vec<u8> {
    let mut counts = counts.to_vec();
    let missing = 2_usize.saturating_sub(counts.iter().filter(|&&count| count > 0).count());
    counts.iter_mut().filter(|count| **count == 0).take(missing).for_each(|count| *count = 1);
    loop {
        let lengths = unlimited_lengths(&counts);
        if lengths.iter().all(|&length| usize::from(length) <= MAX_LENGTH) {
            return lengths;
        }
        // Flatter counts make a shallower tree.
        counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
    }
}

/// Huffman's algorithm: join the two lightest trees until one is left.
fn unlimited_lengths(counts: &[u64]) -> Vec<u8> {
    let used = counts.iter().enumerate().rev().filter(|(_, count)| **count > 0);
    let mut trees: BinaryHeap<_> = used
        .enumerate()
        .map(|(sequence, (symbol, &count))| Reverse((count, sequence, vec![symbol])))
        .collect();
    let mut lengths = vec![0; counts.len()];
    let mut sequence = trees.len();
    while let (Some(Reverse(first)), Some(Reverse(second))) = (trees.pop(), trees.pop()) {
        let leaves = [first.2, second.2].concat();
        leaves.iter().for_each(|&symbol| lengths[symbol] += 1);
        trees.push(Reverse((first.0 + second.0, sequence, leaves)));
        sequence += 1;
    }
    lengths
}

/// The size of symbols with these counts in these codes.
pub(crate) fn coded_bytes(counts: &[u64], codes: &[(u32, u32)]) -> usize {
    let bits = counts.iter().zip(codes).map(|(count, (_, length))| count * u64::from(*length));
    usize::try_from(bits.sum::<u64>().div_ceil(8)).unwrap_or(usize::MAX)
}

/// One depth of a tree.
pub(crate) struct Level {
    /// How many inner nodes it has, which is the code of its first leaf.
    inner: u32,
    pub leaves: Vec<u16>,
}

/// A tree in which every inner node has two children.
pub(crate) struct Tree {
    /// From depth 1 down.
    pub levels: Vec<Level>,
}

impl Tree {
    /// Takes the symbols at each depth, from 1 down.
    pub fn new(leaves: Vec<Vec<u16>>) -> Result<Self> {
        if leaves.len() > MAX_LENGTH {
            return Err(bad_tree());
        }
        let mut inner = 1_u32;
        let mut levels = Vec::new();
        for leaves in leaves {
            inner = (2 * inner).checked_sub(leaves.len() as u32).ok_or_else(bad_tree)?;
            levels.push(Level { inner, leaves });
        }
        if inner == 0 { Ok(Self { levels }) } else { Err(bad_tree()) }
    }

    /// The tree with these code lengths, whose symbols are in order at each depth.
    pub fn from_lengths(lengths: &[u8]) -> Result<Self> {
        let mut leaves = vec![Vec::new(); lengths.iter().copied().max().unwrap_or(0).into()];
        for (symbol, &length) in (0..).zip(lengths).filter(|(_, length)| **length > 0) {
            leaves[usize::from(length) - 1].push(symbol);
        }
        Self::new(leaves)
    }

    /// The code and its length for each of `N` symbols.
    pub fn codes<const N: usize>(&self) -> [(u32, u32); N] {
        let mut codes = [(0, 0); N];
        for (length, level) in (1..).zip(&self.levels) {
            for (code, &symbol) in (level.inner..).zip(&level.leaves) {
                codes[usize::from(symbol)] = (code, length);
            }
        }
        codes
    }

    #[inline]
    pub fn read(&self, reader: &mut BitReader) -> Result<u16> {
        let bits = reader.peek();
        for (length, level) in (1..).zip(&self.levels) {
            if let Some(leaf) = (bits >> (32 - length)).checked_sub(level.inner) {
                reader.read(length)?;
                return Ok(level.leaves[leaf as usize]);
            }
        }
        Err(bad_tree())
    }
}

pub(crate) fn bad_tree() -> Error {
    Error::damaged("its Huffman tree is not valid")
}
