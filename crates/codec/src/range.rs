//! The range coder that every adaptive codec here shares.
//!
//! A symbol is its share of a total: `size` counts starting at `start`. The range is 64 bits wide and
//! is refilled 32 bits at a time, so a total of up to 2^28 wastes almost nothing, and any `u32`
//! works.
//!
//! ```
//! use ltcb_codec::range::{Decoder, Encoder};
//!
//! let mut bytes = Vec::new();
//! let mut encoder = Encoder::new(&mut bytes);
//! encoder.encode(3, 2, 10);
//! encoder.finish();
//!
//! let mut decoder = Decoder::new(&bytes);
//! assert!((3..5).contains(&decoder.target(10)));
//! decoder.consume(3, 2);
//! decoder.finish()?;
//! # Ok::<(), ltcb_codec::Error>(())
//! ```

use crate::{Error, Result};

/// A bit's probability is a fraction of `1 << PROBABILITY_BITS`.
pub const PROBABILITY_BITS: u32 = 16;

/// The range never stays below this.
const BOTTOM: u64 = 1 << 32;
const WINDOW_BYTES: usize = 8;

/// Appends coded symbols to a vector.
#[derive(Debug)]
pub struct Encoder<'a> {
    output: &'a mut Vec<u8>,
    low: u64,
    range: u64,
}

impl<'a> Encoder<'a> {
    /// Starts a stream after whatever `output` holds.
    pub fn new(output: &'a mut Vec<u8>) -> Self {
        Self { output, low: 0, range: u64::MAX }
    }

    /// Makes room for this many more symbols and the end. Without it, a lack of memory ends the
    /// process.
    #[inline(always)]
    pub fn reserve(&mut self, symbols: usize) -> Result<()> {
        Ok(self.output.try_reserve(symbols.saturating_mul(4).saturating_add(WINDOW_BYTES))?)
    }

    /// Codes a symbol. It needs `0 < size` and `start + size <= total`.
    #[inline(always)]
    pub fn encode(&mut self, start: u32, size: u32, total: u32) {
        debug_assert!(size > 0 && u64::from(start) + u64::from(size) <= u64::from(total));
        let unit = self.range / u64::from(total.max(1));
        self.narrow(unit * u64::from(start), unit * u64::from(size));
    }

    /// Codes a bit that is 1 with `probability`, which must not be 0.
    #[inline(always)]
    pub fn encode_bit(&mut self, bit: bool, probability: u16) {
        debug_assert!(probability > 0);
        let ones = (self.range >> PROBABILITY_BITS) * u64::from(probability);
        if bit { self.narrow(0, ones) } else { self.narrow(ones, self.range - ones) }
    }

    /// Codes one of `count` values that are all equally likely.
    #[inline(always)]
    pub fn encode_uniform(&mut self, value: u32, count: u32) {
        self.encode(value, 1, count);
    }

    /// Ends the stream with the fewest bytes that, followed by zeros, give a value inside the range.
    pub fn finish(mut self) {
        let bytes = final_bytes(self.range);
        self.add_to_low(u64::MAX >> (8 * bytes));
        self.output.extend(&self.low.to_be_bytes()[..bytes]);
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        self.add_to_low(offset);
        self.range = range;
        if self.range < BOTTOM {
            self.output.extend(((self.low >> 32) as u32).to_be_bytes());
            self.low <<= 32;
            self.range <<= 32;
        }
    }

    #[inline(always)]
    fn add_to_low(&mut self, offset: u64) {
        let carry;
        (self.low, carry) = self.low.overflowing_add(offset);
        if carry {
            // The value stays below 1, so the carry stops within this stream's own bytes.
            for byte in self.output.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
    }
}

/// How many bytes it takes for a step of the last one to be no more than `range`.
fn final_bytes(range: u64) -> usize {
    range.leading_zeros().min(32) as usize / 8 + 1
}

/// Reads what an [`Encoder`] wrote. On damaged input it gives wrong symbols, but never panics.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    input: &'a [u8],
    /// The next byte to read, which may lie past the end.
    position: usize,
    /// The value's distance above the bottom of the range.
    code: u64,
    range: u64,
    /// The range per count of the last [`target`](Self::target).
    unit: u64,
}

impl<'a> Decoder<'a> {
    /// Starts on a stream that fills `input`.
    pub fn new(input: &'a [u8]) -> Self {
        let mut decoder = Self { input, position: 0, code: 0, range: u64::MAX, unit: 1 };
        decoder.code = u64::from(decoder.next_word()) << 32 | u64::from(decoder.next_word());
        decoder
    }

    /// A count below `total` that lies within the next symbol. [`consume`](Self::consume) must
    /// follow.
    #[inline(always)]
    pub fn target(&mut self, total: u32) -> u32 {
        let total = u64::from(total.max(1));
        self.unit = (self.range / total).max(1);
        (self.code / self.unit).min(total - 1) as u32
    }

    /// Moves past the symbol that held the target.
    #[inline(always)]
    pub fn consume(&mut self, start: u32, size: u32) {
        self.narrow(self.unit.wrapping_mul(start.into()), self.unit.wrapping_mul(size.into()));
    }

    /// Decodes a bit that is 1 with `probability`.
    #[inline(always)]
    pub fn decode_bit(&mut self, probability: u16) -> bool {
        let ones = (self.range >> PROBABILITY_BITS) * u64::from(probability);
        let bit = self.code < ones;
        let (offset, range) = if bit { (0, ones) } else { (ones, self.range - ones) };
        self.narrow(offset, range);
        bit
    }

    /// Decodes one of `count` values that are all equally likely.
    #[inline(always)]
    pub fn decode_uniform(&mut self, count: u32) -> u32 {
        let value = self.target(count);
        self.consume(value, 1);
        value
    }

    /// Fails if more has been read than a whole stream would need. A long loop calls it now and
    /// then, so that a cut-off stream does not decode zeros for as long as it declares.
    #[inline(always)]
    pub fn check(&self) -> Result<()> {
        if self.position >= self.input.len() + WINDOW_BYTES {
            return Err(Error::cut_off());
        }
        Ok(())
    }

    /// Fails unless the input ends exactly where, and as, the encoder would have ended it.
    pub fn finish(self) -> Result<()> {
        let bytes = final_bytes(self.range);
        match (self.position - WINDOW_BYTES + bytes).cmp(&self.input.len()) {
            std::cmp::Ordering::Greater => Err(Error::cut_off()),
            std::cmp::Ordering::Equal if self.code <= u64::MAX >> (8 * bytes) => Ok(()),
            _ => Err(Error::damaged("it does not end where it should")),
        }
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        self.code = self.code.wrapping_sub(offset);
        self.range = range;
        if self.range < BOTTOM {
            self.code = self.code << 32 | u64::from(self.next_word());
            self.range <<= 32;
        }
    }

    #[inline(always)]
    fn next_word(&mut self) -> u32 {
        let rest = self.input.get(self.position..).unwrap_or_default();
        self.position += 4;
        match rest.first_chunk() {
            Some(word) => u32::from_be_bytes(*word),
            None => padded(rest),
        }
    }
}

#[cold]
fn padded(rest: &[u8]) -> u32 {
    u32::from_be_bytes(std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)))
}

/// One interface to the encoder and the decoder, so that a model is written once.
///
/// Each call takes the value to write and returns the value coded. A decoder ignores the value
/// that it is given, and returns the one that it reads.
pub trait Coder {
    /// Whether it is the decoder.
    const DECODES: bool;

    /// Codes a bit that is 1 with `probability`.
    fn bit(&mut self, bit: bool, probability: u16) -> bool;

    /// Codes one of `count` values that are all equally likely.
    fn uniform(&mut self, value: u32, count: u32) -> u32;

    /// When decoding, a count that lies within the next symbol.
    fn target(&mut self, total: u32) -> u32;

    /// Codes the symbol with this share of `total`. When decoding, [`Coder::target`] comes first.
    fn share(&mut self, start: u32, size: u32, total: u32);
}

impl Coder for Encoder<'_> {
    const DECODES: bool = false;

    #[inline(always)]
    fn bit(&mut self, bit: bool, probability: u16) -> bool {
        self.encode_bit(bit, probability);
        bit
    }

    #[inline(always)]
    fn uniform(&mut self, value: u32, count: u32) -> u32 {
        self.encode_uniform(value, count);
        value
    }

    #[inline(always)]
    fn target(&mut self, _total: u32) -> u32 {
        0
    }

    #[inline(always)]
    fn share(&mut self, start: u32, size: u32, total: u32) {
        self.encode(start, size, total);
    }
}

impl Coder for Decoder<'_> {
    const DECODES: bool = true;

    #[inline(always)]
    fn bit(&mut self, _bit: bool, probability: u16) -> bool {
        self.decode_bit(probability)
    }

    #[inline(always)]
    fn uniform(&mut self, _value: u32, count: u32) -> u32 {
        self.decode_uniform(count)
    }

    #[inline(always)]
    fn target(&mut self, total: u32) -> u32 {
        Decoder::target(self, total)
    }

    #[inline(always)]
    fn share(&mut self, start: u32, size: u32, _total: u32) {
        self.consume(start, size);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[derive(Clone, Copy, Debug)]
    enum Step {
        Symbol { start: u32, size: u32, total: u32 },
        Bit(bool, u16),
    }

    fn steps() -> impl Strategy<Value = Vec<Step>> {
        let symbol =
            (1..=28_u32, any::<[u32; 3]>(), any::<bool>()).prop_map(|(bits, [a, b, c], last)| {
                let total = 1 + a % (1 << bits);
                // The last symbol of a total pushes `low` towards long carries.
                let start = if last { total - 1 } else { b % total };
                Step::Symbol { start, size: 1 + c % (total - start), total }
            });
        let bit = (any::<bool>(), 1..=u16::MAX).prop_map(|(bit, p)| Step::Bit(bit, p));
        prop::collection::vec(prop_oneof![symbol, bit], 0..300)
    }

    fn decodes(bytes: &[u8], steps: &[Step]) -> bool {
        let mut decoder = Decoder::new(bytes);
        let all_match = steps.iter().all(|step| match *step {
            Step::Symbol { start, size, total } => {
                let target = decoder.target(total);
                decoder.consume(start, size);
                (start..start + size).contains(&target)
            }
            Step::Bit(bit, probability) => decoder.decode_bit(probability) == bit,
        });
        all_match && decoder.check().is_ok() && decoder.finish().is_ok()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn streams_round_trip_within_two_bytes_of_their_entropy(steps in steps()) {
            let mut bytes = vec![0xff];
            let mut encoder = Encoder::new(&mut bytes);
            let mut bits = 0.0;
            for step in &steps {
                bits -= match *step {
                    Step::Symbol { start, size, total } => {
                        encoder.encode(start, size, total);
                        f64::from(size) / f64::from(total)
                    }
                    Step::Bit(bit, probability) => {
                        encoder.encode_bit(bit, probability);
                        let one = f64::from(probability) / 65536.0;
                        if bit { one } else { 1.0 - one }
                    }
                }.log2();
            }
            encoder.finish();
            prop_assert_eq!(bytes.remove(0), 0xff);
            prop_assert!(bytes.len() as f64 <= bits / 8.0 + 2.0);
            prop_assert!(decodes(&bytes, &steps));
            prop_assert!(!decodes(&bytes[..bytes.len() - 1], &steps));
            prop_assert!(!decodes(&[&bytes[..], &[0]].concat(), &steps));
        }
    }
}
