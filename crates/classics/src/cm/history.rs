//! Bit histories: what a context has seen, in one byte.
//!
//! A history is a count of zeros, a count of ones, and the last bit. A bit discounts the other
//! count, so recent bits weigh more. History 0 has seen nothing.

use std::sync::LazyLock;

/// The limit of the larger count, indexed by the smaller. This keeps the histories within a byte.
const LARGER_COUNT_LIMITS: [u8; 7] = [40, 24, 14, 10, 8, 7, 6];
/// A bit halves the part of the opposite count that is above this.
const DISCOUNT_ABOVE: u8 = 3;

pub(super) static HISTORIES: LazyLock<Histories> = LazyLock::new(Histories::new);

pub(super) struct Histories {
    /// The history after a 0 and after a 1.
    pub next: [[u8; 2]; 256],
    /// Zeros and ones.
    pub counts: [[u8; 2]; 256],
}

impl Histories {
    /// Numbers every history that can be reached from the empty one.
    fn new() -> Self {
        let mut histories = Self { next: [[0; 2]; 256], counts: [[0; 2]; 256] };
        let mut found = vec![([0, 0], 0)];
        for number in 0..256 {
            let Some(&(counts, _)) = found.get(number) else { break };
            histories.counts[number] = counts;
            histories.next[number] = [0, 1].map(|bit| {
                let after = (observe(counts, bit), bit);
                found.iter().position(|&other| other == after).unwrap_or_else(|| {
                    found.push(after);
                    found.len() - 1
                }) as u8
            });
        }
        assert!(found.len() <= 256);
        histories
    }

    #[inline(always)]
    pub fn total(&self, history: u8) -> u8 {
        self.counts[usize::from(history)].iter().sum()
    }
}

fn observe(mut counts: [u8; 2], bit: usize) -> [u8; 2] {
    let fits = |[zeros, ones]: [u8; 2]| {
        let limit = LARGER_COUNT_LIMITS.get(usize::from(zeros.min(ones)));
        limit.is_some_and(|&limit| zeros.max(ones) <= limit)
    };
    let other = 1 - bit;
    counts[bit] += 1;
    if counts[other] > DISCOUNT_ABOVE {
        counts[other] = DISCOUNT_ABOVE + (counts[other] - DISCOUNT_ABOVE) / 2;
    }
    while !fits(counts) {
        // A long run lowers the opposite count, but never from 1 to 0.
        counts[if counts[other] > 1 { other } else { bit }] -= 1;
    }
    counts
}
