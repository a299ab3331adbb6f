//! The vector arithmetic of the models and the capital transform. Every kernel gives the same numbers.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use bytemuck::Zeroable;
pub use portable::Portable;

/// The total of a [`Mix`]'s frequencies is below this.
pub const TOTAL: u32 = 1 << 15;
/// How many contexts predict a leading character.
pub const CONTEXTS: usize = 4;
/// The classes of the dictionary under one leading character.
pub const CLASSES: usize = 32;
/// The choices in a table of the class model.
pub const LANES: usize = 32;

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

    /// The last lane whose start is at most `target`. The first starts at 0.
    fn lane_at(self, starts: &[i16; LANES], target: u32) -> usize;

    /// Moves the bytes whose bits are set in `kept` to the front. Any bytes may follow them.
    fn keep(self, bytes: [u8; 8], kept: u8) -> [u8; 8];
}

/// For each set of bits, their positions.
static POSITIONS: [[u8; 8]; 256] = {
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

    /// Mark it `#[inline(always)]`, with all that it calls in its inner loop, so that it is compiled
    /// with the kernel's instructions.
    fn run(self, kernel: impl Kernel) -> Self::Output;
}

/// Runs `job` on the fastest kernel that this processor has.
pub fn dispatch<J: Job>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = avx2::Avx2::detect() {
        return avx2.run(job);
    }
    job.run(Portable)
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;

    fn numbers<const N: usize>(seed: u64) -> [u32; N] {
        let bytes = noise(seed, 4 * N);
        std::array::from_fn(|index| u32::from_le_bytes(bytes.as_chunks().0[index]))
    }

    fn mixers_agree<const N: usize>(kernel: impl Mixer<N>, seed: u64) {
        let row =
            |index: usize| Row(numbers(seed * 8 + index as u64).map(|n| n as i16 >> (seed % 6)));
        let rows: [Row<N>; CONTEXTS] = std::array::from_fn(row);
        let masses = numbers(seed * 8 + 7).map(|n| (n >> 7).unbounded_shr(n % 40));
        let mix = kernel.mix(rows.each_ref(), &masses);
        assert_eq!(mix, Portable.mix(rows.each_ref(), &masses));
        assert!(mix.frequencies.iter().all(|frequency| *frequency > 0) && mix.ends.is_sorted());

        let target = masses[0].wrapping_mul(77_777) % TOTAL;
        let choice = kernel.find(&mix, target);
        assert_eq!(choice, Portable.find(&mix, target));
        let step = Step { rate: (seed % 3000) as i16, dither: (seed % 700) as i16 };
        let [mut ours, mut theirs] = [rows[0]; 2];
        kernel.add(&mut ours, &kernel.gradient(&mix, choice, step));
        Portable.add(&mut theirs, &Portable.gradient(&mix, choice, step));
        assert_eq!(ours.0, theirs.0);
    }

    struct Compare;

    impl Job for Compare {
        type Output = ();

        fn run(self, kernel: impl Kernel) {
            for seed in 0..3000 {
                mixers_agree::<32>(kernel, seed);
                mixers_agree::<8>(kernel, seed);

                let [mut ours, mut theirs] = [numbers(seed).map(|n| n >> 1); 2];
                let target = ours[seed as usize % CLASSES];
                assert_eq!(kernel.count_above(&ours, target), Portable.count_above(&ours, target));
                kernel.add_all(&mut ours, &numbers(seed + 1));
                Portable.add_all(&mut theirs, &numbers(seed + 1));
                assert_eq!(ours, theirs);

                let (bytes, kept) = (numbers(seed).map(|n| n as u8), seed as u8);
                assert_eq!(kernel.keep(bytes, kept), Portable.keep(bytes, kept));

                let mut starts = numbers(seed).map(|n| (n % TOTAL) as i16);
                starts[0] = 0;
                starts.sort_unstable();
                assert_eq!(
                    kernel.lane_at(&starts, target % TOTAL),
                    Portable.lane_at(&starts, target % TOTAL)
                );
            }
        }
    }

    #[test]
    fn the_fastest_kernel_agrees_with_the_portable_one() {
        dispatch(Compare);
    }
}
