//! The model of the high levels: many more [contexts](text), [frequencies] beside the bit
//! histories, a neural [network], and two [layers] of mixers.

mod frequencies;
mod layers;
mod network;
mod text;
mod vector;

use std::array::from_fn;
use std::hint::select_unpredictable;

use ltcb_codec::Result;
use wide::f32x4;

use self::frequencies::{Frequencies, Frequency};
use self::layers::{Layers, MIXERS};
use self::network::Network;
use self::text::{CONTEXTS, DENSE, LONGER, ORDERS, Text, WORDS};
use self::vector::{squash, stretch};
use super::hashing::hash;
use super::history::{HISTORIES, Histories};
use super::logistic;
use super::matcher::{MAX_LENGTH, Matcher};
use super::sse::Sse;
use super::table::Table;
use super::tree::{Branch, Choices, SLOT, Tree, TreeModel};
use crate::memory::table;

/// Each history and frequency is two inputs. The matches, the network and a bias are eight more.
const VECTORS: usize = (CONTEXTS + DENSE) / 2 + 2;
/// More memory than this for each byte of input would gain text little, and cost time to clear.
const USEFUL_MEMORY: usize = 1024;
/// How the memory is divided. Each of the two match models has one part.
const TABLE_PARTS: usize = 30;
const FREQUENCY_PARTS: usize = 22;
const NETWORK_PARTS: usize = 10;
const PARTS: usize = TABLE_PARTS + FREQUENCY_PARTS + NETWORK_PARTS + 2;
/// An input that is a probability less a half is multiplied by this, to be about as large as a logit.
const LINEAR_SCALE: f32 = 3.0;
/// A constant input, whose weight is a bias.
const BIAS: f32 = 0.4;
/// The network learns what to add to this share of the word's own logit.
const NETWORK_BASE: f32 = 0.7;
/// About how many bits a frequency remembers: more is more exact, and slower to follow a change.
const HISTORY_MEMORY: usize = 1023;
const DENSE_MEMORY: usize = 500;
const ORDER_0_MEMORY: usize = 30;
/// A frequency skips a bit that its longer context has seen more often than this. As in Kneser and
/// Ney's smoothing, it then predicts the bits for which the longer context is no help.
const KNOWN_TO_LONGER: u8 = 1;

/// A match's remaining choices, and its length, which a wrong choice makes 0.
#[derive(Clone, Copy)]
struct Match {
    choices: Choices,
    length: usize,
}

/// What is known of the byte that is being coded.
struct CurrentByte {
    node: Branch,
    depth: u8,
    hashes: [u64; CONTEXTS],
    /// Where the current slots are in the two hash tables.
    slots: [usize; CONTEXTS],
    dense_slots: [usize; DENSE],
    matches: [Match; 2],
}

/// What the contexts and the matches say of one bit.
struct Evidence {
    states: [u8; CONTEXTS],
    frequencies: [Frequency; DENSE],
    expected: [bool; 2],
}

/// The network has `4 * WIDTH` hidden units.
pub(super) struct Strong<const WIDTH: usize> {
    text: Text,
    table: Table<SLOT>,
    frequencies: Frequencies,
    histories: &'static Histories,
    /// For each context, what a history predicts. The empty history stays even.
    by_history: Box<[[Frequency; 256]; CONTEXTS]>,
    /// For each match, by its length and its bit. Length 0 stays even.
    by_match: [[[Frequency; 2]; MAX_LENGTH + 1]; 2],
    order_0: [Frequency; 256],
    long_matcher: Matcher<16>,
    short_matcher: Matcher<6>,
    network: Network<WIDTH>,
    layers: Layers<VECTORS>,
    sse: Sse,
}

/// The two inputs for each of four probabilities: the logits, and the probabilities less a half.
#[inline(always)]
fn input_pair(frequencies: [Frequency; 4]) -> [f32x4; 2] {
    let probabilities = frequencies.map(Frequency::probability);
    let linear =
        (f32x4::from_array(probabilities.map(f32::from)) - 32768.0) * (LINEAR_SCALE / 65536.0);
    [f32x4::from_array(probabilities.map(stretch)), linear]
}

impl<const WIDTH: usize> Strong<WIDTH> {
    /// A model whose hash tables take at most `memory` bytes, for an input of `length`.
    pub fn new(memory: usize, length: usize) -> Result<Self> {
        let part = memory.min(length.saturating_mul(USEFUL_MEMORY)) / PARTS;
        let histories = &*HISTORIES;
        Ok(Self {
            text: Text::new()?,
            table: Table::new(TABLE_PARTS * part)?,
            frequencies: Frequencies::new(FREQUENCY_PARTS * part)?,
            histories,
            by_history: table(histories.counts.map(Frequency::from_counts))?,
            by_match: Default::default(),
            order_0: [Frequency::default(); 256],
            long_matcher: Matcher::new(part)?,
            short_matcher: Matcher::new(part)?,
            network: Network::new(NETWORK_PARTS * part)?,
            layers: Layers::new()?,
            sse: Sse::new(3 * 256)?,
        })
    }

    #[inline(always)]
    fn begin_byte(&mut self, tree: &Tree, history: &[u8]) -> CurrentByte {
        let long = self.long_matcher.predict(history, self.text.recent);
        let short = self.short_matcher.predict(history, self.text.recent);
        let (byte, length) = if short.1 > long.1 { short } else { long };
        let hashes = self.text.contexts(history, u64::from(byte) << 8 | length.div_ceil(8) as u64);
        self.prefetch(&hashes);
        self.network.begin_byte(self.text.features(), self.text.output_contexts());
        CurrentByte {
            node: Branch::ROOT,
            depth: 0,
            hashes,
            slots: [0; CONTEXTS],
            dense_slots: [0; DENSE],
            matches: [long, short]
                .map(|(byte, length)| Match { choices: tree.choices(byte), length }),
        }
    }

    #[inline(always)]
    fn prefetch(&self, hashes: &[u64; CONTEXTS]) {
        hashes.iter().for_each(|&hash| self.table.prefetch(hash));
        hashes[..DENSE].iter().for_each(|&hash| self.frequencies.prefetch(hash));
    }

    #[inline(always)]
    fn look_up(&mut self, byte: &mut CurrentByte) -> Evidence {
        let place = usize::from(byte.node.place);
        if place == 1 {
            for (slot, &hash) in byte.slots.iter_mut().zip(&byte.hashes) {
                *slot = self.table.find(hash, self.histories);
            }
            for (slot, &hash) in byte.dense_slots.iter_mut().zip(&byte.hashes) {
                *slot = self.frequencies.find(hash);
            }
        }
        let table = self.table.histories();
        Evidence {
            states: from_fn(|index| table[byte.slots[index] + place]),
            frequencies: from_fn(|index| self.frequencies.get(byte.dense_slots[index] + place)),
            expected: byte
                .matches
                .each_mut()
                .map(|found| found.choices.take() & (found.length > 0)),
        }
    }

    #[inline(always)]
    fn inputs(&mut self, byte: &CurrentByte, evidence: &Evidence) -> [f32x4; VECTORS] {
        let by_history = |index: usize| self.by_history[index][usize::from(evidence.states[index])];
        let mut inputs = [f32x4::ZERO; VECTORS];
        let (pairs, _) = inputs.as_chunks_mut();
        for (group, pair) in pairs[..CONTEXTS / 4].iter_mut().enumerate() {
            *pair = input_pair(from_fn(|lane| by_history(4 * group + lane)));
        }
        for (pair, &four) in
            pairs[CONTEXTS / 4..].iter_mut().zip(evidence.frequencies.as_chunks().0)
        {
            let trust = f32x4::from_array(four.map(Frequency::trust));
            *pair = input_pair(four).map(|input| input * trust);
        }
        let logit = |frequency: Frequency| stretch(frequency.probability());
        let [long, short] = [0, 1].map(|index| {
            let by_bit = &self.by_match[index][byte.matches[index].length];
            logit(by_bit[usize::from(evidence.expected[index])])
        });
        let order_0 = logit(self.order_0[usize::from(byte.node.target)]);
        let (whole, [in_word, after_byte]) =
            self.network.predict(NETWORK_BASE * logit(by_history(WORDS[0])));
        inputs[VECTORS - 2] = f32x4::from_array([long, short, order_0, BIAS]);
        inputs[VECTORS - 1] =
            f32x4::from_array([whole, (squash(whole) - 0.5) * LINEAR_SCALE, in_word, after_byte]);
        inputs
    }

    #[inline(always)]
    fn selectors(&self, byte: &CurrentByte, evidence: &Evidence) -> [u8; MIXERS] {
        let seen = |contexts: &[usize]| {
            contexts.iter().filter(|&&index| evidence.states[index] != 0).count() as u8
        };
        let uses = |index: usize| (evidence.frequencies[index].count() + 1).ilog2() as u8;
        let length = byte.matches[0].length.max(byte.matches[1].length) as u8;
        let [long, short] = evidence.expected.map(u8::from);
        let [place_in_word, column, shape] = self.text.selectors();
        let depth = byte.depth.min(7);
        [
            seen(&ORDERS) << 4 | seen(&WORDS),
            byte.node.target,
            self.text.recent as u8,
            length.div_ceil(4) << 2 | long << 1 | short,
            place_in_word << 3 | depth,
            uses(WORDS[0]) << 4 | uses(WORDS[1]),
            shape,
            column << 3 | depth,
        ]
    }

    #[inline(always)]
    fn update_counts(&mut self, byte: &mut CurrentByte, evidence: &Evidence, bit: bool) {
        let (table, place) = (self.table.histories(), usize::from(byte.node.place));
        for ((&state, slot), by_history) in
            evidence.states.iter().zip(&byte.slots).zip(&mut *self.by_history)
        {
            by_history[usize::from(state)].update(bit, HISTORY_MEMORY);
            by_history[0] = Frequency::default();
            table[slot + place] = self.histories.next[usize::from(state)][usize::from(bit)];
        }
        for ((slot, mut frequency), longer) in
            byte.dense_slots.iter().zip(evidence.frequencies).zip(LONGER)
        {
            let counts = longer
                .map_or([0; 2], |index| self.histories.counts[usize::from(evidence.states[index])]);
            let old = frequency;
            frequency.update(bit, DENSE_MEMORY);
            let is_known = counts[usize::from(bit)] > KNOWN_TO_LONGER;
            self.frequencies.set(slot + place, select_unpredictable(is_known, old, frequency));
        }
        for ((found, expected), by_length) in
            byte.matches.iter_mut().zip(evidence.expected).zip(&mut self.by_match)
        {
            by_length[found.length][usize::from(expected)].update(bit, HISTORY_MEMORY);
            by_length[0] = Default::default();
            found.length *= usize::from(bit == expected);
        }
        self.order_0[usize::from(byte.node.target)].update(bit, ORDER_0_MEMORY);
    }
}

impl<const WIDTH: usize> TreeModel for Strong<WIDTH> {
    fn code_byte(&mut self, tree: &Tree, history: &[u8], mut code: impl FnMut(u16) -> bool) -> u8 {
        let mut byte = self.begin_byte(tree, history);
        while byte.node.place != 0 {
            let evidence = self.look_up(&mut byte);
            let inputs = self.inputs(&byte, &evidence);
            let selectors = self.selectors(&byte, &evidence);
            let logit = (256.0 * self.layers.mix(&inputs, selectors, byte.node.target)) as i16;
            let by_match =
                usize::from(byte.matches[1].length > 0) + usize::from(evidence.expected[1]);
            let refined = self.sse.refine(logit, 3 * usize::from(byte.node.target) + by_match);
            let mixed = u32::from(logistic::squash(logit));
            let bit = code((7 * mixed + u32::from(refined)).div_ceil(8) as u16);

            // What the next bit needs is fetched first, and loads while this one is learnt.
            let next = tree.follow(byte.node, bit);
            if next.place == 1 {
                byte.hashes
                    .iter_mut()
                    .for_each(|context| *context = hash(*context, next.target.into()));
                self.prefetch(&byte.hashes);
            }
            self.network.update(bit.into());
            if next.place != 0 {
                self.network.begin_bit(next.target);
            }
            self.sse.update(bit);
            self.layers.update(&inputs, bit.into());
            self.update_counts(&mut byte, &evidence, bit);
            (byte.node, byte.depth) = (next, byte.depth + 1);
        }
        self.text.push(byte.node.target, history.len());
        byte.node.target
    }
}
