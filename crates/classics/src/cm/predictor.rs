//! Joins the contexts, the match model, the mixer and the SSE, and codes a byte with them bit by
//! bit.

use std::array::from_fn;

use ltcb_codec::Result;
use wide::i16x8;

use super::contexts::{Contexts, DIRECT, HASHED};
use super::hashing::hash;
use super::history::{HISTORIES, Histories};
use super::logistic::{Counter, squash};
use super::matcher::{MAX_LENGTH, Matcher};
use super::mixer::Mixer;
use super::sse::Sse;
use super::table::Table;
use crate::adaptive::BitModel;
use crate::memory::filled;

/// The match model has one part in this many of the memory.
const MATCHER_SHARE: usize = 32;
/// A constant input, whose weight is a bias.
pub(super) const BIAS: i16 = 256;
/// Each input's weight starts at 1 over this.
const INITIAL_SHARE: i16 = 6;
/// The counters of direct contexts keep a fast rate, so that they follow local changes.
const DIRECT_RATE_SHIFT: u32 = 5;

/// What is known of the byte that is being coded.
struct CurrentByte {
    /// Its bits so far, and those of the current nibble, each behind a leading 1.
    partial: u8,
    node: usize,
    /// Where the current nibble's histories are in the table.
    slots: [usize; HASHED],
    /// The direct contexts' rows of counters.
    rows: [usize; DIRECT],
    /// The match's remaining bits, from the highest, and its length, which a wrong bit makes 0.
    predicted: u8,
    match_length: usize,
    /// The [`learning_rates`].
    rate: i32,
    rate_shift: u32,
}

/// A bit's probability, and what it was worked out from.
struct Prediction {
    probability: u16,
    states: [u8; HASHED],
    expected: bool,
    inputs: [i16x8; 2],
    selected: [u8; 4],
    logit: i16,
}

pub(super) struct Predictor {
    contexts: Contexts,
    /// The hashes of the coming nibble's contexts.
    hashes: [u64; HASHED],
    table: Table,
    matcher: Matcher<7>,
    histories: &'static Histories,
    /// For each hashed context, what a history predicts.
    by_history: [[Counter; 256]; HASHED],
    /// For each direct context, by its value and the byte so far.
    by_context: Vec<[Counter; 256]>,
    /// By the match's length and its bit.
    by_match: [[Counter; 2]; MAX_LENGTH + 1],
    mixer: Mixer<2, 4>,
    sse: Sse,
}

/// More memory than this would gain text little, and cost time to clear. The start of an input has
/// the most new contexts.
fn useful_memory(length: usize) -> usize {
    length.saturating_mul(16).saturating_add(48 * length.min(1 << 16))
}

/// The mixer's learning rate, and the rate shift of the counters of histories and matches. Both
/// learn more slowly as the input goes on.
#[inline(always)]
pub(super) fn learning_rates(position: usize) -> (i32, u32) {
    let position = position as u64;
    (20 + (128 * 48_000 / (48_000 + position)) as i32, ((position + 1).ilog2() / 2).clamp(5, 9))
}

impl Predictor {
    /// A model whose hash tables take at most `memory` bytes, for an input of `length`.
    pub fn new(memory: usize, length: usize) -> Result<Self> {
        let memory = memory.min(useful_memory(length));
        let histories = &*HISTORIES;
        Ok(Self {
            contexts: Contexts::default(),
            hashes: Contexts::default().hashed(),
            table: Table::new(memory - memory / MATCHER_SHARE)?,
            matcher: Matcher::new(memory / MATCHER_SHARE)?,
            histories,
            by_history: [histories.counts.map(Counter::from_counts); HASHED],
            by_context: filled([Counter::EVEN; 256], 256 * DIRECT)?,
            by_match: [[Counter::EVEN; 2]; MAX_LENGTH + 1],
            mixer: Mixer::new(INITIAL_SHARE),
            sse: Sse::new(3 * 256)?,
        })
    }

    #[inline(always)]
    fn begin_byte(&mut self, history: &[u8]) -> CurrentByte {
        let (predicted, match_length) = self.matcher.predict(history, self.contexts.recent.into());
        let (direct, (rate, rate_shift)) = (self.contexts.direct(), learning_rates(history.len()));
        CurrentByte {
            partial: 1,
            node: 1,
            slots: [0; HASHED],
            rows: from_fn(|index| 256 * index + usize::from(direct[index])),
            predicted,
            match_length,
            rate,
            rate_shift,
        }
    }

    #[inline(always)]
    fn begin_nibble(&mut self, byte: &mut CurrentByte) {
        for (slot, &hash) in byte.slots.iter_mut().zip(&self.hashes) {
            *slot = self.table.find(hash, self.histories);
        }
        byte.node = 1;
    }

    #[inline(always)]
    fn predict(&mut self, byte: &CurrentByte) -> Prediction {
        let (partial, matching) = (usize::from(byte.partial), byte.match_length > 0);
        let states = from_fn(|index| self.table.histories()[byte.slots[index] + byte.node]);
        let expected = matching & (byte.predicted >= 0x80);
        let hashed = from_fn(|index| self.by_history[index][usize::from(states[index])].logit());
        let [order_0, order_1, column] = byte.rows.map(|row| self.by_context[row][partial].logit());
        let matched = self.by_match[byte.match_length][usize::from(expected)].logit();
        let others = [order_0, order_1, column, matched, BIAS, 0, 0, 0];
        let inputs = [i16x8::from_array(hashed), i16x8::from_array(others)];

        let seen_before = states.iter().fold(0, |seen, &state| seen << 1 | u8::from(state != 0));
        let last_byte = self.contexts.recent as u8;
        let selected = [seen_before, byte.partial, last_byte, byte.match_length as u8];
        let logit = self.mixer.mix(&inputs, selected);
        let context = 3 * partial + usize::from(matching) + usize::from(expected);
        let refined = self.sse.refine(logit, context);
        let probability = (3 * u32::from(squash(logit)) + u32::from(refined)).div_ceil(4) as u16;
        Prediction { probability, states, expected, inputs, selected, logit }
    }

    /// Hashes the contexts of the nibble after the one that ends `partial`, and prefetches their
    /// cache lines, which load while the model is updated with the last bit.
    #[inline(always)]
    fn end_nibble(&mut self, partial: u8, ends_byte: bool) {
        if ends_byte {
            self.contexts = self.contexts.after(partial);
            self.hashes = self.contexts.hashed();
        } else {
            self.hashes.iter_mut().for_each(|context| *context = hash(*context, partial.into()));
        }
        self.hashes.iter().for_each(|&hash| self.table.prefetch(hash));
    }

    #[inline(always)]
    fn update(&mut self, byte: &CurrentByte, prediction: &Prediction, bit: bool) {
        let Prediction { states, expected, inputs, selected, logit, .. } = prediction;
        let table = self.table.histories();
        for ((&state, slot), counters) in states.iter().zip(&byte.slots).zip(&mut self.by_history) {
            counters[usize::from(state)].update(bit, byte.rate_shift);
            table[slot + byte.node] = self.histories.next[usize::from(state)][usize::from(bit)];
        }
        for row in byte.rows {
            self.by_context[row][usize::from(byte.partial)].update(bit, DIRECT_RATE_SHIFT);
        }
        self.by_match[byte.match_length][usize::from(*expected)].update(bit, byte.rate_shift);
        self.mixer.update(inputs, *selected, (*logit, bit), byte.rate);
        self.sse.update(bit);
    }
}

impl BitModel for Predictor {
    fn code_byte(&mut self, history: &[u8], mut code: impl FnMut(u16) -> bool) -> u8 {
        let mut byte = self.begin_byte(history);
        for place in 0..8 {
            if place % 4 == 0 {
                self.begin_nibble(&mut byte);
            }
            let prediction = self.predict(&byte);
            let bit = code(prediction.probability);
            let partial = byte.partial << 1 | u8::from(bit);
            if place % 4 == 3 {
                self.end_nibble(partial, place == 7);
            }
            self.update(&byte, &prediction, bit);
            byte.partial = partial;
            byte.node = 2 * byte.node + usize::from(bit);
            byte.predicted <<= 1;
            byte.match_length *= usize::from(bit == prediction.expected);
        }
        byte.partial
    }
}
