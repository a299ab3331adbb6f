//! Finds whether a block is made of a few letters that repeat only by chance.

use foldhash::HashSet;

use super::model::{Letters, MAX_ORDER};
use crate::kernel::TABLE_CHOICES;

// These numbers were set by trial, and are no part of the format.
/// A shorter block is quick with a grammar too.
const MIN_BLOCK_BYTES: usize = 1 << 16;
/// A letter is at most this many times rarer than the commonest.
const MAX_RARITY: usize = 8;
const MAX_LETTERS: usize = 96;
const MIN_LETTERS_PERCENT: usize = 95;
/// Letters that get no tables must have this share of the entropy of equally likely ones.
const MIN_UNIFORMITY: f64 = 0.997;
/// If a context takes the size below this share, the text has structure that a grammar may find more of.
const MIN_SHARE_WITH_CONTEXT: f64 = 0.95;
/// About what it costs a table to learn the probability of one token.
const LEARNING_BITS: f64 = 4.0;
/// A string of this many bits does not repeat by chance.
const REPEAT_BITS: f64 = 48.0;
/// One such string in 2 to this power is looked at, or fewer in a large block.
const MIN_SAMPLING_BITS: u32 = 4;
const MAX_SAMPLES: usize = 1 << 15;
/// With more repeats than this, a grammar is smaller by more than its time is worth.
const MAX_REPEATED_PER_THOUSAND: usize = 20;

/// The letters of `block`, if they are nearly all of it and about equally common.
pub fn letters_of(block: &[u8]) -> Option<Vec<u8>> {
    if block.len() < MIN_BLOCK_BYTES {
        return None;
    }
    // Most blocks are ruled out by their start.
    common_bytes(&block[..MIN_BLOCK_BYTES / 4]).and_then(|_| common_bytes(block))
}

fn common_bytes(text: &[u8]) -> Option<Vec<u8>> {
    let mut counts = [0; 256];
    text.iter().for_each(|byte| counts[usize::from(*byte)] += 1);
    (counts[usize::from(b'\n')], counts[usize::from(b'\r')]) = (0, 0);
    let most = counts.into_iter().max()?;
    let bytes = Vec::from_iter(
        (0..=u8::MAX).filter(|byte| MAX_RARITY * counts[usize::from(*byte)] >= most),
    );
    let covered: usize = bytes.iter().map(|byte| counts[usize::from(*byte)]).sum();
    ((2..=MAX_LETTERS).contains(&bytes.len()) && 100 * covered >= MIN_LETTERS_PERCENT * text.len())
        .then_some(bytes)
}

/// Whether more than a few long strings come twice. `indexes` has each letter's index.
pub fn has_repeats(indexes: &[u8], letters: usize) -> bool {
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    let length = (REPEAT_BITS / libm::log2(letters as f64)) as usize;
    let sampling_bits = (indexes.len() / MAX_SAMPLES).max(1 << MIN_SAMPLING_BITS).ilog2();
    // A rolling hash picks the strings, so that both copies of a repeat are picked.
    let (oldest_factor, mut hash) = (FACTOR.wrapping_pow(length as u32), 0_u64);
    let (mut seen, mut repeated) = (HashSet::default(), 0);
    for (at, index) in indexes.iter().enumerate() {
        let oldest = at.checked_sub(length).map_or(0, |at| indexes[at]);
        hash = hash
            .wrapping_add(u64::from(*index))
            .wrapping_sub(oldest_factor.wrapping_mul(oldest.into()));
        hash = hash.wrapping_mul(FACTOR);
        if hash.leading_zeros() >= sampling_bits {
            repeated += usize::from(!seen.insert(hash));
        }
    }
    // Text with a short period may have no string picked, or only a few.
    let is_varied = seen.len() > indexes.len() >> (sampling_bits + 1);
    !is_varied || 1000 * repeated > MAX_REPEATED_PER_THOUSAND * seen.len()
}

/// The order that makes `tokens` the smallest, or `None` if they do not suit this coder.
pub fn best_order(tokens: &[u8], letters: &Letters) -> Option<u8> {
    if !letters.has_tables() {
        let mut counts = [0; 256];
        tokens.iter().for_each(|token| counts[usize::from(*token)] += 1);
        let uniform_bits = tokens.len() as f64 * libm::log2(letters.tokens() as f64);
        return (bits(&counts) >= MIN_UNIFORMITY * uniform_bits).then_some(0);
    }
    let size = |order: u8| {
        let (mut counts, mut index) = (vec![0; TABLE_CHOICES.pow(u32::from(order) + 1)], 0);
        for token in tokens {
            index = (index * TABLE_CHOICES + usize::from(*token)) & (counts.len() - 1);
            counts[index] += 1;
        }
        counts.chunks(TABLE_CHOICES).map(bits).sum::<f64>()
    };
    let sizes = Vec::from_iter((0..=MAX_ORDER).map(size));
    let (order, least) = (0..).zip(&sizes).min_by(|a, b| a.1.total_cmp(b.1))?;
    (*least >= MIN_SHARE_WITH_CONTEXT * sizes[0]).then_some(order)
}

/// The entropy of symbols with these counts, and the cost of learning them.
fn bits(counts: &[u32]) -> f64 {
    let total = f64::from(counts.iter().sum::<u32>());
    let present = counts.iter().filter(|count| **count > 0).map(|count| f64::from(*count));
    present.map(|count| count * libm::log2(total / count) + LEARNING_BITS).sum()
}
