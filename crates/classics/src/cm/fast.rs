//! The model of the low levels: a few of the default level's contexts, no SSE, and a [tree](super::tree) that
//! spells common bytes in few choices.

use std::array::from_fn;

use ltcb_codec::Result;
use wide::i16x8;

use super::contexts::Contexts;
use super::counter::Counter;
use super::hashing::hash;
use super::history::{HISTORIES, Histories};
use super::logistic::squash;
use super::matcher::{MAX_LENGTH, Matcher};
use super::mixer::Mixer;
use super::table::Table;
use super::tree::{Branch, SLOT, Tree, TreeModel};
use crate::memory::table;

pub(super) struct Fast<const HASHED: usize> {
    contexts: Contexts,
    hashes: [u64; HASHED],
    table: Table<SLOT>,
    matcher: Matcher<7>,
    histories: &'static Histories,
    by_history: [[Counter; 256]; HASHED],
    by_context: [Box<[[Counter; 256]; 256]>; 2],
    by_match: [[Counter; 2]; MAX_LENGTH + 1],
    mixer: Mixer<1, 2>,
}

impl<const HASHED: usize> Fast<HASHED> {
    pub fn new(memory: usize, length: usize) -> Result<Self> {
        let memory = memory.min(length.saturating_mul(16).saturating_add(32 * length.min(1 << 16)));
        let histories = &*HISTORIES;
        Ok(Self {
            contexts: Contexts::default(),
            hashes: [0; HASHED],
            table: Table::new(memory - memory / 16)?,
            matcher: Matcher::new(memory / 16)?,
            histories,
            by_history: [histories.counts.map(Counter::from_counts); HASHED],
            by_context: [table([Counter::EVEN; 256])?, table([Counter::EVEN; 256])?],
            by_match: [[Counter::EVEN; 2]; MAX_LENGTH + 1],
            mixer: Mixer::new(4),
        })
    }

    #[inline(always)]
    fn find_slots(&mut self, hashes: [u64; HASHED]) -> [usize; HASHED] {
        from_fn(|index| self.table.find(hashes[index], self.histories))
    }
}

impl<const HASHED: usize> TreeModel for Fast<HASHED> {
    #[inline(always)]
    fn code_byte(&mut self, tree: &Tree, history: &[u8], mut code: impl FnMut(u16) -> bool) -> u8 {
        let (predicted, mut match_length) =
            self.matcher.predict(history, self.contexts.recent.into());
        let mut predicted = tree.choices(predicted);
        let [_, order_1, column] = self.contexts.direct();
        let position = history.len() as u64;
        let rate = 20 + (128 * 48_000 / (48_000 + position)) as i32;
        let rate_shift = ((position + 1).ilog2() / 2).clamp(5, 9);
        let mut slots = self.find_slots(self.hashes);
        let mut at = Branch { target: 0, place: 1 };
        loop {
            let (node, place) = (usize::from(at.target), usize::from(at.place));
            let table = self.table.histories();
            let states: [u8; HASHED] = from_fn(|index| table[slots[index] + place]);
            let expected = predicted.take() & (match_length > 0);
            let mut inputs = [0; 8];
            for index in 0..HASHED {
                inputs[index] = self.by_history[index][usize::from(states[index])].logit();
            }
            let rows = [order_1, column].map(usize::from);
            inputs[5] = self.by_context[0][rows[0]][node].logit();
            inputs[6] = self.by_context[1][rows[1]][node].logit();
            inputs[7] = self.by_match[match_length][usize::from(expected)].logit();
            let inputs = [i16x8::from_array(inputs)];
            let seen = states
                .iter()
                .fold(u8::from(match_length > 0) + u8::from(match_length > 15), |seen, &state| {
                    seen << 1 | u8::from(state != 0)
                });
            let selected = [seen, at.target];
            let logit = self.mixer.mix(&inputs, selected);
            let bit = code(squash(logit));
            at = tree.follow(at, bit);

            for index in 0..HASHED {
                self.by_history[index][usize::from(states[index])].update(bit, rate_shift);
                table[slots[index] + place] =
                    self.histories.next[usize::from(states[index])][usize::from(bit)];
            }
            self.by_context[0][rows[0]][node].update(bit, 5);
            self.by_context[1][rows[1]][node].update(bit, 5);
            self.by_match[match_length][usize::from(expected)].update(bit, rate_shift);
            self.mixer.update(&inputs, selected, (logit, bit), rate);
            match_length *= usize::from(bit == expected);
            if at.place == 0 {
                break;
            }
            if at.place == 1 {
                let hashes = self.hashes.map(|context| hash(context, at.target.into()));
                hashes.iter().for_each(|&hash| self.table.prefetch(hash));
                slots = self.find_slots(hashes);
            }
        }
        self.contexts = self.contexts.after(at.target);
        let all = self.contexts.hashed();
        let order = 76520;
        self.hashes = from_fn(|index| all[order / [1, 10, 100, 1000, 10000][index] % 10]);
        self.hashes.iter().for_each(|&hash| self.table.prefetch(hash));
        at.target
    }
}
