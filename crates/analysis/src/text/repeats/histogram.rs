//! Counts of distances: each alone under 2,048, and in 1,024 bins to an octave from there.

/// The lengths of match, in the order of every array of four here.
pub const LENGTHS: [usize; 4] = [1, 2, 4, 8];

const FINE_BITS: u32 = 10;

/// For each length, and each bin and the end, how many distances lie before it.
pub type Cumulative = [Vec<u64>; 4];

/// Of the distances that `counts` has gained since the last call with `earlier`, which keeps its sums.
pub fn gained(counts: &[Vec<u64>; 4], earlier: &mut [Vec<u64>; 4]) -> Cumulative {
    std::array::from_fn(|length| {
        let (mut gained, mut sum) = (vec![0; counts[length].len() + 1], 0);
        let bins = counts[length].iter().zip(&mut earlier[length]);
        for ((count, earlier), gained) in bins.zip(&mut gained[1..]) {
            sum += count;
            *gained = sum - std::mem::replace(earlier, sum);
        }
        gained
    })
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
