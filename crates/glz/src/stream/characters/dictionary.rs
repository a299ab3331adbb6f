//! The symbols that have instances still to come, and the choice of one among them.
//!
//! As in the paper, they are listed by leading character and sorted by class of frequency. Here a
//! symbol's class follows the instances that it has left, so it costs more bits as they run out,
//! and its last use removes it from the list.

use bytemuck::{Zeroable, zeroed_box};
use ltcb_codec::{Error, Result};

use super::entry::Entry;
use super::leading::Masses;
use crate::alphabet::LEADS;
use crate::entropy::coder::Coder;
use crate::kernel::{CLASSES, Kernel};
use crate::source::no_such_symbol;
use crate::stream::expand::grow;

/// The choice is coded out of this fixed total, so that a decoder can divide before it knows the
/// leading character. The weights of all symbols together stay below it.
const TOTAL_BITS: u32 = 28;

/// The class of a symbol with this many instances left. Each doubling of the count spans two
/// classes up to 2^11, and one from there.
#[inline(always)]
pub const fn class_of(instances: u32) -> usize {
    let class = match instances {
        0..4 => instances,
        4..2048 => 2 * instances.ilog2() + (instances >> (instances.ilog2() - 1) & 1),
        2048..0x20_0000 => instances.ilog2() + 11,
        _ => CLASSES as u32 - 1,
    };
    class as usize
}

pub fn fewest_instances(class: usize) -> u32 {
    CLASS[class % CLASSES].fewest_instances
}

#[derive(Clone, Copy)]
struct Class {
    fewest_instances: u32,
    /// The middle of its range of instances.
    weight: u32,
    /// 2^63 over the weight, rounded up.
    reciprocal: u64,
}

static CLASS: [Class; CLASSES] = {
    let mut classes = [Class { fewest_instances: 0, weight: 0, reciprocal: 0 }; CLASSES];
    let mut class = 1;
    while class < CLASSES {
        let (fewest_instances, weight) = match class {
            ..4 => (class as u32, class as u32),
            4..22 => {
                let (odd, quarter) = (class as u32 % 2, 1 << (class / 2 - 2));
                ((4 + 2 * odd) * quarter, (5 + 2 * odd) * quarter - 1)
            }
            _ => (16 << (class - 15), 23 << (class - 15)),
        };
        classes[class] =
            Class { fewest_instances, weight, reciprocal: (1_u64 << 63).div_ceil(weight as u64) };
        class += 1;
    }
    classes
};

/// What is added to [`Sums::above`] when a symbol drops out of each class. Nothing drops out of
/// class 0.
static DROP: [[u32; CLASSES]; CLASSES] = {
    let mut changes = [[0; CLASSES]; CLASSES];
    let mut class = 1;
    while class < CLASSES {
        let mut below = 0;
        while below < class {
            let kept = if below + 1 < class { CLASS[class - 1].weight } else { 0 };
            changes[class][below] = kept.wrapping_sub(CLASS[class].weight);
            below += 1;
        }
        class += 1;
    }
    changes
};

/// Where the encoder's symbol is. A decoder has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Location {
    pub lead: u8,
    index: u32,
}

#[derive(Zeroable)]
#[repr(C, align(64))]
struct Sums {
    /// By leading character and class: the weight of all symbols in higher classes.
    above: [[u32; CLASSES]; LEADS],
    /// Likewise their number, which is where the class starts in the list.
    starts: [[u32; CLASSES]; LEADS],
    masses: Masses,
}

pub struct Dictionary {
    sums: Box<Sums>,
    /// By leading character, with the highest class first.
    lists: Box<[Vec<Entry>; LEADS]>,
    locations: Vec<Location>,
}

impl Dictionary {
    /// The encoder gives the number of its symbols, and the decoder 0.
    pub fn new(symbols: usize) -> Self {
        let lists = Box::new([const { Vec::new() }; LEADS]);
        Self { sums: zeroed_box(), lists, locations: vec![Location::default(); symbols] }
    }

    pub fn location(&self, id: u32) -> Location {
        self.locations[id as usize]
    }

    #[inline(always)]
    pub fn masses(&self) -> &Masses {
        &self.sums.masses
    }

    /// Codes which symbol under `lead` is meant, counts the use, and returns the symbol's entry and
    /// the class that it had. `used_up` is 1, or 0 to leave its instances as they are.
    #[inline(always)]
    pub fn choose<C: Coder>(
        &mut self,
        kernel: impl Kernel,
        coder: &mut C,
        (lead, id): (u8, u32),
        used_up: u32,
    ) -> Result<(&mut Entry, usize)> {
        let Sums { above, starts, masses } = &mut *self.sums;
        let at = usize::from(lead);
        let (above, starts, list) = (&mut above[at], &mut starts[at], &mut self.lists[at][..]);
        let total = u64::from(above[0]);
        // 1. Find the symbol. The symbols' weights lie end to end, in the order of the list.
        let (class, index) = if C::DECODES {
            // Scale the coder's target to this list's total. Its class is the number of classes
            // that start above it, and dividing by the class's weight gives the index within the
            // class. Multiplying by the reciprocal is the same, and faster.
            let target = ((u64::from(coder.target(1 << TOTAL_BITS)) * total) >> TOTAL_BITS) as u32;
            let class = kernel.count_above(above, target) % CLASSES;
            let within = u128::from(2 * u64::from(target - above[class]))
                * u128::from(CLASS[class].reciprocal);
            (class, (starts[class] + (within >> 64) as u32) as usize)
        } else {
            let index = self.locations[id as usize].index as usize;
            (class_of(list[index].instances()), index)
        };
        let Some((mut entry, total @ 1..)) = list.get(index).map(|entry| (*entry, total)) else {
            return Err(no_such_symbol());
        };

        // 2. Code its span of the weights, scaled to the fixed total and rounded up.
        let Class { weight, fewest_instances, .. } = CLASS[class];
        let start = u64::from(above[class] + (index as u32 - starts[class]) * weight);
        // The extra 16 totals, which the cast drops, make every dividend over 32 bits. Otherwise
        // the compiler's branch to a shorter division would be mispredicted.
        let scaled = |weight: u64| {
            (((weight + 16 * total) << TOTAL_BITS).wrapping_add(total - 1) / total) as u32
        };
        let (from, to) = (scaled(start), scaled(start + u64::from(weight)));
        coder.share(from, to - from, 1 << TOTAL_BITS);

        // 3. Count the use. If the symbol drops a class, it is swapped with the last of its class,
        // and the boundary moves back by one. About every third use does so, which a branch would
        // mispredict, so a symbol that stays is swapped with itself.
        entry.subtract_instances(used_up);
        let drops = entry.instances() < fewest_instances;
        let end = &mut starts[(class + CLASSES - 1) % CLASSES];
        *end -= u32::from(drops);
        let new_index = std::hint::select_unpredictable(drops, *end as usize, index);
        list[index] = list[new_index];
        if !C::DECODES {
            self.locations[list[index].id as usize].index = index as u32;
            self.locations[id as usize].index = new_index as u32;
        }
        // 4. Update the sums of weights. Row 0 of the table is all zeros.
        let changes = &DROP[std::hint::select_unpredictable(drops, class, 0)];
        kernel.add_all(above, changes);
        masses.add(lead, changes[0]);
        let slot = &mut list[new_index];
        *slot = entry;
        Ok((slot, class))
    }

    /// Adds a symbol, unless it has no instance left.
    #[inline(always)]
    pub fn insert<C: Coder>(&mut self, lead: u8, entry: Entry) -> Result<()> {
        let class = class_of(entry.instances()) % CLASSES;
        let Sums { above, starts, masses } = &mut *self.sums;
        let at = usize::from(lead);
        let (above, starts, list) = (&mut above[at], &mut starts[at], &mut self.lists[at]);
        if starts[0] as usize == list.len() {
            grow(list)?;
        }
        // The first of each lower class moves to that class's end, which leaves a gap.
        let mut gap = starts[0] as usize;
        for lower in 0..class {
            let first = starts[lower] as usize;
            list[gap] = list[first];
            if !C::DECODES && first != gap {
                self.locations[list[gap].id as usize].index = gap as u32;
            }
            gap = first;
            starts[lower] += 1;
            above[lower] += CLASS[class].weight;
        }
        list[gap] = entry;
        if !C::DECODES {
            self.locations[entry.id as usize] = Location { lead, index: gap as u32 };
        }
        masses.add(lead, CLASS[class].weight);
        if above[0] >> TOTAL_BITS != 0 {
            return Err(Error::damaged("it promises more instances than it can hold"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_classes_agrees_with_the_formula() {
        assert_eq!([0, 1, 2, 3, 4, 5, 6, 8, 12].map(class_of), [0, 1, 2, 3, 4, 4, 5, 6, 7]);
        for (index, class) in CLASS.iter().enumerate().skip(1) {
            assert_eq!(class_of(class.weight), index);
            assert_eq!(class_of(class.fewest_instances), index);
            assert_eq!(class_of(class.fewest_instances - 1), index - 1);
        }
    }
}
