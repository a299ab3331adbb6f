//! The model from trailing to leading character.
//!
//! The paper's is order 1. This one starts from how much of the dictionary, or of the queues, lies
//! under each leading character, and multiplies that by a learnt factor for each of four contexts:
//! the last one, two and three characters, and the column.

use bytemuck::{Zeroable, zeroed_box};

use super::context::{Context, Features};
use crate::alphabet::{GROUPS, MEMBERS, SINGLE_GROUPS};
use crate::entropy::coder::Coder;
use crate::kernel::{CONTEXTS, Kernel, Mixer, Row, Step, TOTAL};

/// The sizes of the tables. Larger ones have fewer collisions and more cache misses. The format
/// fixes them.
const GROUP_HASH_BITS: u32 = 11;
const MEMBER_HASH_BITS: u32 = 13;
/// The learning rate changes after this many symbols.
const RATE_INTERVAL: u32 = 64;
/// After n symbols the rate is `FINAL_RATE + RATE_SCALE / sqrt(n + RATE_DELAY)`, out of 2^16. A
/// high rate learns a short text sooner, and a low one is less noisy on a long text. The format
/// fixes them.
const FINAL_RATE: u32 = 70;
const RATE_SCALE: u32 = 80_000;
const RATE_DELAY: u32 = 1000;

/// How much lies under each leading character and each group of them.
#[derive(Clone, Zeroable)]
#[repr(C, align(64))]
pub struct Masses {
    groups: [u32; GROUPS],
    members: [[u32; MEMBERS]; GROUPS],
}

impl Masses {
    /// `change` wraps round to take away.
    #[inline(always)]
    pub fn add(&mut self, lead: u8, change: u32) {
        for mass in [
            &mut self.members.as_flattened_mut()[usize::from(lead)],
            &mut self.groups[usize::from(lead) / MEMBERS],
        ] {
            *mass = mass.wrapping_add(change);
        }
    }
}

#[derive(Zeroable)]
#[repr(C, align(64))]
struct Tables {
    groups: [[Row<GROUPS>; 1 << GROUP_HASH_BITS]; CONTEXTS],
    members: [[Row<MEMBERS>; 1 << MEMBER_HASH_BITS]; CONTEXTS],
}

pub struct LeadingModel {
    tables: Box<Tables>,
    features: Features,
    first_shared_group: usize,
    symbols: u32,
    rate: i16,
    /// The error that moves a row by one unit.
    least_error: u32,
}

impl LeadingModel {
    pub fn new(features: Features) -> Self {
        Self {
            tables: zeroed_box(),
            features,
            first_shared_group: if features.alphabet.text { SINGLE_GROUPS } else { 0 },
            symbols: 0,
            rate: 0,
            least_error: 0,
        }
    }

    /// Codes a leading character as a group and then a member of it. `situation`, which is below 8,
    /// says where in a rule the symbol is, and whether it comes from a queue.
    #[inline(always)]
    pub fn code(
        &mut self,
        kernel: impl Kernel,
        coder: &mut impl Coder,
        (context, situation): (&Context, u8),
        masses: &Masses,
        lead: u8,
    ) -> u8 {
        let step = self.next_step();
        let column = match self.features.alphabet.text {
            true => (context.position - context.line_start).min(127) / 2,
            false => context.position % u32::from(self.features.period.max(1)),
        };
        let keys = [
            context.order1() as u32,
            context.tail & 0xffff,
            context.tail,
            column << 3 | u32::from(situation),
        ];

        // The first and last keys are small enough to index their tables without a hash.
        let slots = [
            keys[0] as usize,
            hash(keys[1], GROUP_HASH_BITS),
            hash(keys[2], GROUP_HASH_BITS),
            keys[3] as usize,
        ];
        let choice = usize::from(lead) / MEMBERS;
        let group =
            choose(kernel, coder, (&mut self.tables.groups, slots), &masses.groups, choice, step);
        if group < self.first_shared_group {
            return (group * MEMBERS) as u8;
        }
        let slot = |key: u32| hash(key << 5 | group as u32, MEMBER_HASH_BITS);
        let slots = [slot(keys[0]), slot(keys[1]), slot(keys[2]), slot(keys[3])];
        let (masses, choice) = (&masses.members[group], usize::from(lead) % MEMBERS);
        (group * MEMBERS
            + choose(kernel, coder, (&mut self.tables.members, slots), masses, choice, step))
            as u8
    }

    /// The learning rate for the next symbol, which falls as symbols are coded, and its dither.
    #[inline(always)]
    fn next_step(&mut self) -> Step {
        if self.symbols.is_multiple_of(RATE_INTERVAL) && self.features.order1 {
            let rate = FINAL_RATE + RATE_SCALE / (self.symbols + RATE_DELAY).isqrt();
            (self.rate, self.least_error) = (rate as i16, (1 << 16) / rate);
        }
        self.symbols += 1;
        let dither = ((self.symbols.wrapping_mul(GOLDEN) >> 16) * self.least_error) >> 16;
        Step { rate: self.rate, dither: dither as i16 }
    }
}

/// 2^32 over the golden ratio.
const GOLDEN: u32 = 0x9e37_79b1;

#[inline(always)]
fn hash(key: u32, bits: u32) -> usize {
    (key.wrapping_mul(GOLDEN) >> (32 - bits)) as usize
}

/// Codes one of `N` choices, with one row from each context's table, and trains those rows.
#[inline(always)]
fn choose<const N: usize, const SLOTS: usize, C: Coder>(
    kernel: impl Mixer<N>,
    coder: &mut C,
    ([a, b, c, d], slots): (&mut [[Row<N>; SLOTS]; CONTEXTS], [usize; CONTEXTS]),
    masses: &[u32; N],
    choice: usize,
    step: Step,
) -> usize {
    let [a, b, c, d] = [
        &mut a[slots[0] % SLOTS],
        &mut b[slots[1] % SLOTS],
        &mut c[slots[2] % SLOTS],
        &mut d[slots[3] % SLOTS],
    ];
    // 1. The coder's division does not depend on the mix, so it goes first and the two overlap.
    let target = coder.target(TOTAL);
    let mix = kernel.mix([a, b, c, d], masses);
    // 2. Code the choice's span. The remainder lets the compiler drop the bounds checks.
    let choice = if C::DECODES { kernel.find(&mix, target) } else { choice } % N;
    let (end, size) = (mix.ends[choice].cast_unsigned(), mix.frequencies[choice].cast_unsigned());
    coder.share(end.wrapping_sub(size).into(), size.into(), TOTAL);
    // 3. The rows are added to each other, so one gradient serves all four.
    let change = kernel.gradient(&mix, choice, step);
    for row in [a, b, c, d] {
        kernel.add(row, &change);
    }
    choice
}
