//! The match model: which symbols followed the last few when they came before, however long ago.

use crate::model::Symbol;

/// The lengths of the contexts, in symbols.
const ORDERS: [usize; 8] = [1, 2, 3, 4, 6, 9, 14, 24];
const HISTORY: usize = ORDERS[ORDERS.len() - 1];
/// A context remembers this many different symbols, the latest first.
const FOLLOWERS: usize = 3;
const MAX_COUNT: u8 = 4;
const MAX_SLOTS: usize = 1 << 21;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
// These three were set by trial.
const PRIOR_CURVATURE: f32 = 10.0;
/// This keeps a weight moving in a text that changes.
const MAX_CURVATURE: f32 = 300.0;
const BITS_PER_SURPRISE: f32 = 5.0;

/// The last symbols of a text, the latest first, and how many it has had.
#[derive(Clone, Default)]
pub struct History {
    symbols: [Symbol; HISTORY],
    length: u32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// More bits of the context's hash.
    check: u32,
    /// The part, and the place in it, of the context's last use.
    part: u8,
    position: u32,
    symbols: [Symbol; FOLLOWERS],
    /// How often each has followed, or 0 if there is none.
    counts: [u8; FOLLOWERS],
}

/// A term of a logit, in bits. It follows Newton's method, so it moves quickly until it has seen
/// much.
#[derive(Clone, Copy, Default)]
struct Weight {
    value: f32,
    /// The sum of the squares of its gradients.
    curvature: f32,
}

/// One context's claim that a symbol comes next.
#[derive(Clone, Copy)]
pub struct Vote {
    pub symbol: Symbol,
    /// An index of the weights.
    kind: usize,
    /// What the symbol would cost without the votes.
    surprise: f32,
    /// What it adds to the symbol's logit, in bits.
    pub boost: f32,
}

pub struct Matches {
    slots: Vec<Slot>,
    /// The model has seen a use that is less than this far back in the same part.
    window: u32,
    /// For each kind of vote: a constant, and a factor of the surprise.
    weights: Vec<[Weight; 2]>,
    /// The slots of the symbol that is being coded.
    current: [usize; ORDERS.len()],
    pub votes: Vec<Vote>,
}

impl Matches {
    pub fn new(symbols: usize, window: usize) -> Self {
        let kinds = ORDERS.len() * FOLLOWERS * usize::from(MAX_COUNT) * 2 * 2;
        Self {
            slots: vec![
                Slot::default();
                (2 * ORDERS.len() * symbols).next_power_of_two().min(MAX_SLOTS)
            ],
            window: window as u32,
            weights: vec![Default::default(); kinds],
            current: [0; ORDERS.len()],
            votes: Vec::new(),
        }
    }

    /// Collects the votes for the next symbol. `bits` is what the model would take for one.
    pub fn vote(&mut self, part: usize, history: &History, bits: impl Fn(Symbol) -> f32) {
        self.votes.clear();
        let (mut hash, mut hashed) = (0_u64, 0);
        for (index, order) in ORDERS.into_iter().enumerate() {
            for symbol in &history.symbols[hashed..order] {
                hash = (hash.rotate_left(29) ^ u64::from(symbol + 1)).wrapping_mul(MULTIPLIER);
            }
            (hashed, self.current[index]) = (order, (hash >> 40) as usize % self.slots.len());
            let (slot, check) = (&mut self.slots[self.current[index]], (hash >> 8) as u32);
            if slot.check != check {
                *slot = Slot { check, ..Slot::default() };
            }
            let is_seen = usize::from(slot.part) == part
                && history.length.wrapping_sub(slot.position) < self.window;
            for rank in (0..FOLLOWERS).take_while(|rank| slot.counts[*rank] > 0) {
                let kind = (index * FOLLOWERS + rank) * usize::from(MAX_COUNT)
                    + usize::from(slot.counts[rank] - 1);
                let kind = 4 * kind + 2 * usize::from(is_seen) + usize::from(slot.counts[1] == 0);
                let (symbol, [constant, factor]) = (slot.symbols[rank], self.weights[kind]);
                let surprise = bits(symbol) / BITS_PER_SURPRISE;
                self.votes.push(Vote {
                    symbol,
                    kind,
                    surprise,
                    boost: constant.value + factor.value * surprise,
                });
            }
        }
    }

    /// `symbol` came. `probability` is what each had after the votes.
    pub fn learn(
        &mut self,
        part: usize,
        history: &mut History,
        symbol: Symbol,
        probability: impl Fn(Symbol) -> f32,
    ) {
        for vote in &self.votes {
            for (weight, input) in self.weights[vote.kind].iter_mut().zip([1.0, vote.surprise]) {
                let gradient =
                    input * (f32::from(u8::from(vote.symbol == symbol)) - probability(vote.symbol));
                weight.curvature = (weight.curvature + gradient * gradient).min(MAX_CURVATURE);
                weight.value += gradient / (PRIOR_CURVATURE + weight.curvature);
            }
        }
        for index in self.current {
            let slot = &mut self.slots[index];
            let rank = slot.symbols.iter().position(|follower| *follower == symbol);
            let count = rank.map_or(0, |rank| slot.counts[rank]);
            slot.symbols[..=rank.unwrap_or(FOLLOWERS - 1)].rotate_right(1);
            slot.counts[..=rank.unwrap_or(FOLLOWERS - 1)].rotate_right(1);
            (slot.symbols[0], slot.counts[0]) = (symbol, (count + 1).min(MAX_COUNT));
            (slot.part, slot.position) = (part as u8, history.length);
        }
        history.symbols.rotate_right(1);
        (history.symbols[0], history.length) = (symbol, history.length + 1);
    }
}
