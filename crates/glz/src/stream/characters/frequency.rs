//! Instance codes and ergodicity bits.

use super::context::Features;
use super::dictionary::{class_of, fewest_instances};
use super::entry::{Frequency, MAX_INSTANCES};
use crate::entropy::coder::{AdaptiveBit, AdaptiveNumber, Coder};
use crate::kernel::CLASSES;
use crate::stream::structure::{AttributeModel, Defined};

/// A symbol with fewer instances in the dictionary has no ergodicity bit, and is not ergodic.
pub const ERGODICITY_FROM: u32 = 8;

pub struct FrequencyModel {
    features: Features,
    /// By what was defined.
    instances: [AdaptiveNumber; 3],
    /// By class.
    ergodic: [AdaptiveBit; CLASSES],
}

impl FrequencyModel {
    pub fn new(features: Features) -> Self {
        Self { features, instances: Default::default(), ergodic: Default::default() }
    }
}

impl AttributeModel for FrequencyModel {
    type Attributes = Frequency;

    #[inline(always)]
    fn has_queues(&self) -> bool {
        self.features.mtf
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, of: Defined, known: Frequency) -> Frequency {
        let (number, instances) =
            (&mut self.instances[of as usize], known.instances.min(MAX_INSTANCES));
        let instances = if self.features.instances {
            number.code(coder, instances + 1, MAX_INSTANCES + 1) - 1
        } else {
            // Only the class is sent, as the paper does for frequent symbols, and it never changes.
            let class = number.code(coder, class_of(instances) as u32 + 1, CLASSES as u32) - 1;
            fewest_instances(class as usize)
        };
        let ergodic = self.features.mtf
            && instances >= ERGODICITY_FROM
            && self.ergodic[class_of(instances) % CLASSES].code(coder, known.ergodic);
        Frequency { instances, ergodic }
    }
}
