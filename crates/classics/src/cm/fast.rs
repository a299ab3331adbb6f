//! The model of the low levels: a few of the default level's contexts, one small mixer and no SSE.

use std::array::from_fn;

use ltcb_codec::Result;
use wide::i16x8;

use super::contexts::Contexts;
use super::hashing::{bucket, hash};
use super::history::{HISTORIES, Histories};
use super::logistic::{Counter, squash};
use super::matcher::{MAX_LENGTH, NEW_LENGTH, UncheckedMatcher};
use super::mixer::Mixer;
use super::predictor::{BIAS, learning_rates};
use super::table::Table;
use super::tree::{Branch, SLOT, Tree, TreeModel};
use crate::memory::table;

/// Which of [`Contexts::hashed`] are used, the most useful on text first: order 4, the word, two
/// words, and orders 2, 6, 3 and 5.
const CHOSEN: [usize; 7] = [2, 5, 6, 0, 4, 1, 3];
/// The last byte, the column and the shape have counters in small tables, which stay in the cache.
const DIRECT: usize = 3;
/// Shapes are hashed to this many rows. More would collide less, and miss the cache more.
const SHAPES: usize = 1024;
/// How slowly the direct contexts' counters follow local changes.
const DIRECT_RATE_SHIFT: u32 = 4;
/// The match model has one part in this many of the memory.
const MATCHER_SHARE: usize = 8;
/// Each input's weight starts at 1 over this.
const INITIAL_SHARE: i16 = 4;
/// The learning rates take a division, so they are worked out once in this many bytes.
const RATE_PERIOD: usize = 256;
/// With fewer sets of weights than the default level's, the mixer must learn faster by this much.
const EXTRA_RATE: i32 = 35;

/// It has `HASHED` hashed contexts, and mixes `8 * VECTORS` inputs: one for each context, one for
/// the match, and a bias if there is room.
pub(super) struct Fast<const HASHED: usize, const VECTORS: usize> {
    contexts: Contexts,
    /// The hashes of the coming byte's contexts.
    hashes: [u64; HASHED],
    table: Table<SLOT>,
    matcher: UncheckedMatcher,
    histories: &'static Histories,
    /// For each hashed context, what a history predicts.
    by_history: [[Counter; 256]; HASHED],
    /// By a direct context's row and the node.
    by_context: Box<[[Counter; 256]; 2 * 256 + SHAPES]>,
    /// By the match's length and its bit.
    by_match: [[Counter; 2]; MAX_LENGTH + 1],
    mixer: Mixer<VECTORS, 2>,
    rates: (i32, u32),
}

/// More memory than this for each context would gain text little, and miss the cache more.
fn useful_memory(length: usize) -> usize {
    length.saturating_mul(6).saturating_add(8 * length.min(1 << 17))
}

impl<const HASHED: usize, const VECTORS: usize> Fast<HASHED, VECTORS> {
    /// A model whose hash tables take at most `memory` bytes, for an input of `length`.
    pub fn new(memory: usize, length: usize) -> Result<Self> {
        let memory = memory.min(useful_memory(length).saturating_mul(HASHED));
        let histories = &*HISTORIES;
        Ok(Self {
            contexts: Contexts::default(),
            hashes: [0; HASHED],
            table: Table::new(memory - memory / MATCHER_SHARE)?,
            matcher: UncheckedMatcher::new(memory / MATCHER_SHARE)?,
            histories,
            by_history: [histories.counts.map(Counter::from_counts); HASHED],
            by_context: table([Counter::EVEN; 256])?,
            by_match: [[Counter::EVEN; 2]; MAX_LENGTH + 1],
            mixer: Mixer::new(INITIAL_SHARE),
            rates: learning_rates(0),
        })
    }

    #[inline(always)]
    fn direct_rows(&self) -> [usize; DIRECT] {
        let [_, last_byte, column] = self.contexts.direct().map(usize::from);
        let shape = bucket(hash(0, self.contexts.shape & 0xffff_ffff), SHAPES);
        [last_byte, 256 + column, 2 * 256 + shape]
    }

    #[inline(always)]
    fn find_slots(&mut self, hashes: [u64; HASHED], slots: &mut [usize; HASHED]) {
        for (slot, hash) in slots.iter_mut().zip(hashes) {
            *slot = self.table.find(hash, self.histories);
        }
    }

    /// Takes in a byte, and prefetches the slots of the next, which load while its last bit is
    /// learnt.
    #[inline(always)]
    fn end_byte(&mut self, byte: u8) {
        self.contexts = self.contexts.after(byte);
        let all = self.contexts.hashed();
        self.hashes = from_fn(|index| all[CHOSEN[index]]);
        self.hashes.iter().for_each(|&hash| self.table.prefetch(hash));
    }
}

impl<const HASHED: usize, const VECTORS: usize> TreeModel for Fast<HASHED, VECTORS> {
    #[inline(always)]
    fn code_byte(&mut self, tree: &Tree, history: &[u8], mut code: impl FnMut(u16) -> bool) -> u8 {
        if history.len().is_multiple_of(RATE_PERIOD) {
            self.rates = learning_rates(history.len());
        }
        let (rate, rate_shift) = self.rates;
        let (predicted, mut match_length) = self.matcher.predict(history, self.contexts.recent);
        let (mut predicted, rows) = (tree.choices(predicted), self.direct_rows());
        let (mut at, mut slots) = (Branch::ROOT, [0; HASHED]);
        self.find_slots(self.hashes, &mut slots);
        loop {
            let (node, place) = (usize::from(at.target), usize::from(at.place));
            let table = self.table.histories();
            let states: [usize; HASHED] = from_fn(|index| table[slots[index] + place].into());
            let expected = predicted.take() & (match_length > 0);
            let mut lanes = [0; 16];
            for index in 0..HASHED {
                lanes[index] = self.by_history[index][states[index]].logit();
            }
            for index in 0..DIRECT {
                lanes[HASHED + index] = self.by_context[rows[index]][node].logit();
            }
            lanes[HASHED + DIRECT] = self.by_match[match_length][usize::from(expected)].logit();
            lanes[HASHED + DIRECT + 1] = BIAS;
            let inputs = from_fn(|index| i16x8::from_array(lanes.as_chunks().0[index]));
            let matched =
                [1, NEW_LENGTH, MAX_LENGTH / 2].map(|least| u8::from(match_length >= least));
            let seen = states
                .iter()
                .take(6)
                .fold(matched.iter().sum(), |seen: u8, &state| seen << 1 | u8::from(state != 0));
            let selected = [seen, at.target];
            let logit = self.mixer.mix(&inputs, selected);
            let bit = code(squash(logit));

            at = tree.follow(at, bit);
            if at.place == 0 {
                self.end_byte(at.target);
            }
            let table = self.table.histories();
            for index in 0..HASHED {
                self.by_history[index][states[index]].update(bit, rate_shift);
                table[slots[index] + place] = self.histories.next[states[index]][usize::from(bit)];
            }
            for row in rows {
                self.by_context[row][node].update(bit, DIRECT_RATE_SHIFT);
            }
            self.by_match[match_length][usize::from(expected)].update(bit, rate_shift);
            self.mixer.update(&inputs, selected, (logit, bit), rate + EXTRA_RATE);
            match_length *= usize::from(bit == expected);

            if at.place == 0 {
                return at.target;
            } else if at.place == 1 {
                let hashes = self.hashes.map(|context| hash(context, at.target.into()));
                hashes.iter().for_each(|&hash| self.table.prefetch(hash));
                self.find_slots(hashes, &mut slots);
            }
        }
    }
}
