//! Adaptive models of bits and numbers, for the range coder.

pub use ltcb_codec::range::Coder;

/// A bit's probability. It starts as the share of ones so far, and after 255 bits it is a moving
/// average.
#[derive(Clone, Copy, Debug)]
pub struct AdaptiveBit {
    /// Of a 1, out of 2^32.
    probability: u32,
    seen: u8,
}

/// 2^16 / (n + 1.5), the weight of the bit that comes after n others.
const WEIGHTS: [u16; 256] = {
    let mut weights = [0; 256];
    let mut seen = 0;
    while seen < 256 {
        weights[seen] = ((1 << 17) / (2 * seen + 3)) as u16;
        seen += 1;
    }
    weights
};

impl Default for AdaptiveBit {
    fn default() -> Self {
        Self { probability: 1 << 31, seen: 0 }
    }
}

impl AdaptiveBit {
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let bit = coder.bit(bit, (self.probability >> 16) as u16 | 1);
        let error = i64::from(u32::from(bit).wrapping_neg()) - i64::from(self.probability);
        let step = (error * i64::from(WEIGHTS[usize::from(self.seen)])) >> 16;
        self.probability = self.probability.wrapping_add(step as u32);
        self.seen = self.seen.saturating_add(1);
        bit
    }
}

/// A number that is mostly small: how many bits it has, in unary, then those bits.
#[derive(Clone, Debug, Default)]
pub struct AdaptiveNumber {
    longer: [AdaptiveBit; 32],
    second_bit: [AdaptiveBit; 32],
}

impl AdaptiveNumber {
    /// Codes a number from 1 to `most`.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, number: u32, most: u32) -> u32 {
        let mut log = 0;
        while most >> log > 1 && self.longer[log % 32].code(coder, number >> log > 1) {
            log += 1;
        }
        if log == 0 {
            return 1;
        }
        let step = 1 << (log - 1);
        let upper = most >= 3 * step && self.second_bit[log % 32].code(coder, number & step != 0);
        let base = (2 + u32::from(upper)) * step;
        match step.min(most - base + 1) {
            1 => base,
            count => base + coder.uniform(number.wrapping_sub(base), count),
        }
    }
}

/// A number below `N`, a power of two: its bits from the highest, each in the context of those
/// before.
#[derive(Clone, Debug)]
pub struct AdaptiveTree<const N: usize>([AdaptiveBit; N]);

impl<const N: usize> Default for AdaptiveTree<N> {
    fn default() -> Self {
        Self([AdaptiveBit::default(); N])
    }
}

impl<const N: usize> AdaptiveTree<N> {
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, number: usize) -> usize {
        let mut node = 1;
        for shift in (0..N.ilog2()).rev() {
            node = 2 * node + usize::from(self.0[node % N].code(coder, number >> shift & 1 != 0));
        }
        node - N
    }
}
