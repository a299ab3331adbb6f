//! Counts of distances: each alone under 2,048, and in 1,024 bins to an octave from there.

/// The lengths of match, in the order of every array of four here.
pub const LENGTHS: [usize; 4] = [1, 2, 4, 8];

const FINE_BITS: u32 = 10;

/// The count in each bin.
pub struct Histogram(pub Vec<u64>);

impl Histogram {
    /// For distances up to `longest`.
    pub fn new(longest: u64) -> Self {
        Self(vec![0; bin_of(longest) + 1])
    }

    #[inline]
    pub fn add(&mut self, distance: u64, times: u64) {
        self.0[bin_of(distance)] += times;
    }

    /// Adds the counts to both of the others, and starts again.
    pub fn drain_into(&mut self, others: [&mut Self; 2]) {
        for other in others {
            other.0.iter_mut().zip(&self.0).for_each(|(sum, count)| *sum += count);
        }
        self.clear();
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    /// For each bin, and the end, how many distances lie before it.
    pub fn cumulative(&self) -> Vec<u64> {
        let sums = self.0.iter().scan(0, |sum, count| {
            *sum += count;
            Some(*sum)
        });
        std::iter::once(0).chain(sums).collect()
    }
}

#[inline]
pub fn bin_of(distance: u64) -> usize {
    let shift = (distance | 1 << FINE_BITS).ilog2() - FINE_BITS;
    ((u64::from(shift) << FINE_BITS) + (distance >> shift)) as usize
}

/// The least distance in a bin.
pub fn start_of(bin: usize) -> u64 {
    let shift = (bin as u64 >> FINE_BITS).saturating_sub(1);
    (bin as u64 - (shift << FINE_BITS)) << shift
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_follow_one_another() {
        for bin in 1..30_000 {
            assert_eq!((bin_of(start_of(bin) - 1), bin_of(start_of(bin))), (bin - 1, bin));
        }
    }
}
