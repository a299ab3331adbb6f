//! Range asymmetric numeral systems (Duda), with every total fixed at 2^28.
//!
//! The shared range coder must divide before it knows a symbol. Here the next symbol is in the
//! state's low bits, so a decoder can take two from them at once. The price is that the encoder
//! works backwards.
//!
//! The state is one number. To encode a symbol that has `size` of the 2^28 *slots*, the encoder
//! divides the state by `size`. The quotient becomes the high bits, and the remainder picks which
//! of the symbol's slots becomes the low 28 bits. The decoder reads the slot, finds the symbol that
//! has it, and undoes the division. Words of 32 bits move out and in to keep the state within 64
//! bits.

use std::hint::select_unpredictable;

use ltcb_codec::{Error, Result};

/// Each of a pair of symbols has a total of 2^14.
pub const HALF_BITS: u32 = 14;
const BITS: u32 = 2 * HALF_BITS;
/// A uniform choice is among at most this many.
pub const MAX_CHOICES: u32 = 1 << BITS;
/// The state never stays below this. The encoder starts here, so the decoder must end here.
const BOTTOM: u64 = 1 << 32;

/// A symbol's part of a total.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: u32,
    pub size: u32,
}

impl Span {
    /// The other half of a pair that codes only one symbol.
    pub const WHOLE: Self = Self { start: 0, size: 1 << HALF_BITS };
}

#[derive(Clone, Copy)]
enum Queued {
    Pair([Span; 2]),
    Uniform { value: u32, count: u32 },
}

/// Takes symbols in the order that they will be decoded, and encodes them backwards at the end.
#[derive(Default)]
pub struct Queue(Vec<Queued>);

impl Queue {
    #[inline(always)]
    pub fn pair(&mut self, spans: [Span; 2]) {
        self.0.push(Queued::Pair(spans));
    }

    #[inline(always)]
    pub fn uniform(&mut self, value: u32, count: u32) {
        self.0.push(Queued::Uniform { value, count });
    }

    /// Appends the stream of the symbols so far, and is empty afterwards.
    pub fn encode(&mut self, output: &mut Vec<u8>) {
        let mut encoder = Encoder::new();
        for symbol in self.0.drain(..).rev() {
            match symbol {
                Queued::Pair(spans) => encoder.pair(spans),
                Queued::Uniform { value, count } => encoder.uniform(value, count),
            }
        }
        encoder.finish(output);
    }
}

/// Takes symbols from the last to the first.
struct Encoder {
    state: u64,
    words: Vec<u32>,
}

impl Encoder {
    pub fn new() -> Self {
        Self { state: BOTTOM, words: Vec::new() }
    }

    /// Codes two symbols as one, whose slots are all the pairs of a slot of each.
    #[inline]
    pub fn pair(&mut self, [low, high]: [Span; 2]) {
        let within = self.make_room(low.size * high.size);
        let slots = [low.start + within % low.size, high.start + within / low.size];
        self.state |= u64::from(slots[1] << HALF_BITS | slots[0]);
    }

    /// Codes one of `count` values that are all equally likely.
    #[inline]
    pub fn uniform(&mut self, value: u32, count: u32) {
        let start = |value: u32| (u64::from(value) << BITS).div_ceil(count.into()) as u32;
        let within = self.make_room(start(value + 1) - start(value));
        self.state |= u64::from(start(value) + within);
    }

    pub fn finish(self, output: &mut Vec<u8>) {
        output.extend(self.state.to_le_bytes());
        output.extend(self.words.iter().rev().flat_map(|word| word.to_le_bytes()));
    }

    /// Empties the state's low bits for a symbol of this size, and says which of its slots to use.
    #[inline]
    fn make_room(&mut self, size: u32) -> u32 {
        let size = u64::from(size);
        // 1. If the quotient would not fit in the high bits, move a word out first.
        if self.state >> (u64::BITS - BITS) >= size {
            self.words.push(self.state as u32);
            self.state >>= u32::BITS;
        }
        // 2. Divide. The caller fills the low bits with the slot that the remainder picks.
        let within = self.state % size;
        self.state = (self.state / size) << BITS;
        within as u32
    }
}

/// On damaged input it gives wrong symbols, but never panics.
pub struct Decoder<'a> {
    state: u64,
    words: &'a [[u8; 4]],
    /// The next word to read, which may lie past the end.
    position: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(input: &'a [u8]) -> Result<Self> {
        match input.split_first_chunk().map(|(state, rest)| (state, rest.as_chunks())) {
            Some((state, (words, []))) => {
                Ok(Self { state: u64::from_le_bytes(*state), words, position: 0 })
            }
            _ => Err(wrong_end()),
        }
    }

    /// The slots of the next pair of symbols. [`Decoder::pair`] must follow.
    #[inline(always)]
    pub fn slots(&self) -> [u32; 2] {
        [self.state as u32, self.state as u32 >> HALF_BITS].map(|bits| bits % (1 << HALF_BITS))
    }

    /// Moves past the symbols that held the slots.
    #[inline(always)]
    pub fn pair(&mut self, [low, high]: [Span; 2]) {
        let slots = self.slots();
        // The encoder's remainder, from the offset of each slot within its span.
        let within = slots[0] - low.start + (slots[1] - high.start) * low.size;
        self.consume(low.size * high.size, within);
    }

    /// Decodes one of `count` equally likely values. `count` is from 1 to [`MAX_CHOICES`].
    #[inline(always)]
    pub fn uniform(&mut self, count: u32) -> u32 {
        // The value is `slot * count / 2^28`: the high bits of this product.
        let scaled = (self.state % (1 << BITS)) * u64::from(count);
        // Neighbouring slots differ by `count` in the product, so its low bits tell how many slots
        // before and after this one give the same value. Only the next state waits for these two
        // divisions. The caller can use the value at once.
        let fraction = (scaled % (1 << BITS)) as u32;
        let (before, after) = (fraction / count, ((1 << BITS) - 1 - fraction) / count);
        self.consume(before + 1 + after, before);
        (scaled >> BITS) as u32
    }

    /// Fails unless the input ends exactly where, and as, the encoder would have ended it.
    pub fn finish(self) -> Result<()> {
        (self.state == BOTTOM && self.position == self.words.len())
            .then_some(())
            .ok_or_else(wrong_end)
    }

    #[inline(always)]
    fn consume(&mut self, size: u32, within: u32) {
        // 1. Undo the encoder's division: `within` was its remainder.
        let state = (self.state >> BITS) * u64::from(size) + u64::from(within);
        // 2. Take in a word if the state is too small. That is unpredictable, so the word is always
        // loaded, and used or not without a branch. Past the end it is 0, and `finish` fails.
        let word = u32::from_le_bytes(self.words.get(self.position).copied().unwrap_or_default());
        let is_low = state < BOTTOM;
        self.state = select_unpredictable(is_low, state << u32::BITS | u64::from(word), state);
        self.position += usize::from(is_low);
    }
}

fn wrong_end() -> Error {
    Error::damaged("it does not end where it should")
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;

    #[test]
    fn symbols_come_back_and_cost_their_entropy() {
        for seed in 0..200 {
            let bytes = noise(seed, 24 * seed as usize);
            let numbers: Vec<u32> =
                bytes.as_chunks().0.iter().map(|n| u32::from_le_bytes(*n)).collect();
            let span = |a: u32, b: u32| {
                let size = 1 + a % (1 << (a % 15));
                Span { start: b % ((1 << HALF_BITS) - size + 1), size }
            };
            let symbols = numbers.as_chunks().0.iter().map(|[a, b, c, d, e, f]| {
                let count = 1 + e % (1 << (e % 25));
                ([span(*a, *b), span(*c, *d)], f % count, count)
            });

            let (mut encoder, mut coded, mut bits) = (Encoder::new(), Vec::new(), 0.0);
            for (spans, value, count) in symbols.clone().rev() {
                encoder.uniform(value, count);
                encoder.pair(spans);
                bits += f64::from(count).log2() + 28.0
                    - f64::from(spans[0].size * spans[1].size).log2();
            }
            encoder.finish(&mut coded);
            assert!(coded.len() as f64 <= bits / 8.0 + 9.0);

            let mut decoder = Decoder::new(&coded).unwrap();
            for (spans, value, count) in symbols {
                for (span, slot) in spans.iter().zip(decoder.slots()) {
                    assert!((span.start..span.start + span.size).contains(&slot));
                }
                decoder.pair(spans);
                assert_eq!(decoder.uniform(count), value);
            }
            decoder.finish().unwrap();
        }
    }
}
