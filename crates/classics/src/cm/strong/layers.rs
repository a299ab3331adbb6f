//! Mixing in two layers: each small context selects the weights of a mixer of its own, and a last
//! mixer weighs those mixers.

use std::array::from_fn;

use ltcb_codec::Result;
use wide::f32x4;

use super::vector::{LIMIT, NEGLIGIBLE_ERROR, add_scaled, dot, squash};
use crate::memory::filled;

pub(super) const MIXERS: usize = 8;
/// How many sets of weights each mixer has.
const SETS: usize = 256;

/// The first weights of a mixer add up to this.
const INITIAL_SUM: f32 = 2.0;
/// A first-layer set learns at the least rate, plus the extra over the root of its squared errors,
/// which start from the third. Higher rates follow changes sooner, and add noise.
const MIN_RATE: f32 = 0.0003;
const EXTRA_RATE: f32 = 0.05;
const INITIAL_ERRORS: f32 = 4.0;
const SECOND_RATE: f32 = 0.0012;

#[derive(Clone, Copy)]
struct Weights<const VECTORS: usize> {
    values: [f32x4; VECTORS],
    /// The sum of the squared errors so far. The more it has learnt, the more slowly it learns.
    errors: f32,
}

/// Mixes `4 * VECTORS` inputs.
pub(super) struct Layers<const VECTORS: usize> {
    first: Vec<Weights<VECTORS>>,
    second: Vec<[f32x4; MIXERS / 4]>,
    /// What the last [`mix`](Self::mix) selected and found.
    selected: [usize; MIXERS],
    last_selected: usize,
    logits: [f32; MIXERS],
    logit: f32,
}

fn vectors(logits: &[f32; MIXERS]) -> [f32x4; MIXERS / 4] {
    from_fn(|index| f32x4::from_array(logits.as_chunks().0[index]))
}

impl<const VECTORS: usize> Layers<VECTORS> {
    pub fn new() -> Result<Self> {
        let values = [f32x4::splat(INITIAL_SUM / (4 * VECTORS) as f32); VECTORS];
        Ok(Self {
            first: filled(Weights { values, errors: 0.0 }, MIXERS * SETS)?,
            second: filled([f32x4::splat(1.0 / MIXERS as f32); MIXERS / 4], SETS)?,
            selected: [0; MIXERS],
            last_selected: 0,
            logits: [0.0; MIXERS],
            logit: 0.0,
        })
    }

    #[inline(always)]
    pub fn mix(&mut self, inputs: &[f32x4; VECTORS], selectors: [u8; MIXERS], last: u8) -> f32 {
        for (mixer, selector) in selectors.into_iter().enumerate() {
            let set = mixer * SETS + usize::from(selector);
            if self.first[set].errors == 0.0 {
                // A new set starts from what the mixer's last one has learnt.
                let values = self.first[self.selected[mixer]].values;
                self.first[set] = Weights { values, errors: INITIAL_ERRORS };
            }
            self.selected[mixer] = set;
            self.logits[mixer] = dot(&self.first[set].values, inputs).clamp(-LIMIT, LIMIT);
        }
        self.last_selected = last.into();
        let weights = &self.second[self.last_selected];
        self.logit = dot(weights, &vectors(&self.logits)).clamp(-LIMIT, LIMIT);
        self.logit
    }

    #[inline(always)]
    pub fn update(&mut self, inputs: &[f32x4; VECTORS], bit: f32) {
        let error = bit - squash(self.logit);
        if error.abs() < NEGLIGIBLE_ERROR {
            return;
        }
        let weights = &mut self.second[self.last_selected];
        add_scaled(weights, &vectors(&self.logits), error * SECOND_RATE);
        for (&set, &logit) in self.selected.iter().zip(&self.logits) {
            let (weights, error) = (&mut self.first[set], bit - squash(logit));
            weights.errors += error * error;
            let rate = MIN_RATE + EXTRA_RATE / weights.errors.sqrt();
            add_scaled(&mut weights.values, inputs, error * rate);
        }
    }
}
