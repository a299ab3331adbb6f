//! What every kernel computes.

use bytemuck::Zeroable;

/// The total of a [`Mix`]'s frequencies is below this.
pub const TOTAL: u32 = 1 << 15;
/// How many contexts predict a leading character.
pub const CONTEXTS: usize = 4;
/// The classes of the dictionary under one leading character.
pub const CLASSES: usize = 32;
/// The choices in a table of the class model.
pub const TABLE_CHOICES: usize = 32;

/// What one context has learnt: for each choice, the logarithm of a factor, in 1/2048 of a bit.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(16))]
pub struct Row<const N: usize>(pub [i16; N]);

/// A distribution over `N` choices.
#[derive(Debug, PartialEq)]
pub struct Mix<const N: usize> {
    /// Each is at least 1.
    pub frequencies: [i16; N],
    /// The frequencies up to and including each.
    pub ends: [i16; N],
}

/// How far one symbol moves the rows.
#[derive(Clone, Copy)]
pub struct Step {
    /// A fraction of 2^16.
    pub rate: i16,
    /// Added to each error before it is rounded down, so that small errors count on average.
    pub dither: i16,
}

pub trait Mixer<const N: usize>: Copy {
    /// Frequencies in proportion to each choice's mass times the factors of all rows.
    fn mix(self, rows: [&Row<N>; CONTEXTS], masses: &[u32; N]) -> Mix<N>;

    /// The choice that holds `target`, or the last.
    fn find(self, mix: &Mix<N>, target: u32) -> usize;

    /// The change to each row that makes `choice` likelier: a step down the gradient of its cost.
    fn gradient(self, mix: &Mix<N>, choice: usize, step: Step) -> Row<N>;

    fn add(self, row: &mut Row<N>, change: &Row<N>);
}

pub trait Kernel: Mixer<32> + Mixer<8> {
    /// How many of these numbers, all below 2^31, are above `target`.
    fn count_above(self, numbers: &[u32; CLASSES], target: u32) -> usize;

    /// Adds each change to its number, wrapping round.
    fn add_all(self, numbers: &mut [u32; CLASSES], changes: &[u32; CLASSES]);

    /// The last choice whose span starts at or before `target`. The first starts at 0.
    fn find_span(self, starts: &[i16; TABLE_CHOICES], target: u32) -> usize;

    /// The sum of the sizes up to and including each, wrapping round.
    fn running_sums(self, sizes: &[i16; TABLE_CHOICES]) -> [i16; TABLE_CHOICES];

    /// Moves the bytes whose bits are set in `kept` to the front. Any bytes may follow them.
    fn compact(self, bytes: [u8; 8], kept: u8) -> [u8; 8];
}

/// For each byte, the positions of its set bits: the shuffle that [`Kernel::compact`] needs.
pub static POSITIONS: [[u8; 8]; 256] = {
    let mut positions = [[0; 8]; 256];
    let mut set = 0;
    while set < 256 {
        let (mut left, mut index) = (set as u8, 0);
        while left != 0 {
            positions[set][index] = left.trailing_zeros() as u8;
            (left, index) = (left & (left - 1), index + 1);
        }
        set += 1;
    }
    positions
};

/// Work that is compiled once for each kernel.
pub trait Job {
    type Output;

    /// Mark it `#[inline(always)]`, with all that it calls in its inner loop, so that it is
    /// compiled with the kernel's instructions.
    fn run(self, kernel: impl Kernel) -> Self::Output;
}
