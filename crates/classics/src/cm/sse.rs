//! Secondary symbol estimation: learns, in a small context, how to correct a predicted probability.

use ltcb_codec::Result;

use super::logistic::{MAX_LOGIT, squash};
use crate::memory::filled;

/// Points on a curve are `1 << STEP_BITS` apart in logit.
const STEP_BITS: u32 = 8;
const POINTS: usize = ((2 * MAX_LOGIT as usize) >> STEP_BITS) + 2;
const RATE_BITS: u32 = 6;

pub(super) struct Sse {
    /// For each context, the probability at each point.
    curves: Vec<[u16; POINTS]>,
    /// The context and the nearest point of the last [`refine`](Self::refine).
    nearest: (usize, usize),
}

impl Sse {
    pub fn new(contexts: usize) -> Result<Self> {
        let identity =
            std::array::from_fn(|point| squash((point << STEP_BITS) as i16 - MAX_LOGIT as i16));
        Ok(Self { curves: filled(identity, contexts)?, nearest: (0, 0) })
    }

    #[inline(always)]
    pub fn refine(&mut self, logit: i16, context: usize) -> u16 {
        let place = (i32::from(logit) + MAX_LOGIT) as usize;
        let (point, beyond) = (place >> STEP_BITS, place % (1 << STEP_BITS));
        self.nearest = (context, point + (beyond >> (STEP_BITS - 1)));
        let [below, above] = [point, point + 1].map(|at| usize::from(self.curves[context][at]));
        ((below * ((1 << STEP_BITS) - beyond) + above * beyond) >> STEP_BITS) as u16
    }

    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        let probability = &mut self.curves[self.nearest.0][self.nearest.1];
        let error = i32::from(bit) * 65535 - i32::from(*probability);
        *probability = (i32::from(*probability) + error / (1 << RATE_BITS)) as u16;
    }
}
