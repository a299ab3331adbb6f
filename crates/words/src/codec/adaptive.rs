//! Adaptive models for the parts of a dictionary. One routine serves both directions: an encoder
//! writes the value that it is given, a decoder ignores it, and both return the value coded.

use ltcb_codec::range::{Coder, PROBABILITY_BITS};

/// How many zeros and ones have been seen.
#[derive(Clone, Copy, Default)]
pub(super) struct Bit([u16; 2]);

impl Bit {
    const HALVE_AT: u16 = 1 << 13;

    pub fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        // Krichevsky and Trofimov's estimate: half a count is added to each side.
        let [zeros, ones] = self.0.map(|count| 2 * u32::from(count) + 1);
        let bit = coder.bit(bit, ((ones << PROBABILITY_BITS) / (zeros + ones)) as u16);
        self.0[usize::from(bit)] += 1;
        if self.0[usize::from(bit)] == Self::HALVE_AT {
            self.0 = self.0.map(|count| count / 2);
        }
        bit
    }
}

/// A byte, as a path through a binary tree.
pub(super) struct Byte([Bit; 256]);

impl Default for Byte {
    fn default() -> Self {
        Self([Bit::default(); 256])
    }
}

impl Byte {
    pub fn code(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        let step = |node: usize, shift: u8| {
            2 * node + usize::from(self.0[node].code(coder, byte >> shift & 1 == 1))
        };
        (0..8).rev().fold(1, step) as u8
    }
}

/// A number from 1, in Elias's gamma code. Its width and its second bit are learnt.
#[derive(Default)]
pub(super) struct Number {
    wider: [Bit; 32],
    second: [Bit; 32],
}

impl Number {
    pub fn code(&mut self, coder: &mut impl Coder, number: u32) -> u32 {
        let mut width = 0;
        while width < 31 && self.wider[width].code(coder, number >> width > 1) {
            width += 1;
        }
        (0..width).rev().fold(1, |high, shift| {
            let bit = number >> shift & 1 == 1;
            let bit = match high {
                1 => self.second[width].code(coder, bit),
                _ => coder.bit(bit, 1 << (PROBABILITY_BITS - 1)),
            };
            2 * high + u32::from(bit)
        })
    }
}
