//! Finds how far back a string last occurred, in bounded memory.

/// An entry is a position, under a tag made of the string's hash. Zero is no entry.
const POSITION_BITS: u32 = 40;
const POSITION_MASK: u64 = (1 << POSITION_BITS) - 1;
/// 2 MiB, which stays in the processor's cache.
const NEAR_BUCKETS: u64 = 1 << 17;
/// 128 MiB. A bucket gets one string on average at most, and so seldom overflows.
const FAR_BUCKETS: u64 = 1 << 22;

/// For strings of one or two bytes, which index a table.
pub struct Exact(Vec<u64>);

impl Exact {
    pub fn new(length: usize) -> Self {
        Self(vec![0; 1 << (8 * length)])
    }

    /// Notes that `string` ends at `end`, which is over 0, and gives the distance to its last end.
    #[inline]
    pub fn distance(&mut self, string: u64, end: u64) -> Option<u64> {
        let last = std::mem::replace(&mut self.0[string as usize], end);
        (last != 0).then(|| end - last)
    }
}

/// For longer strings. A small table holds the recent ones. A large one holds one in `stride` of
/// all strings, picked by hash, and a match that only it finds counts `stride` times. A table that
/// simply overflowed would lose the long distances, which matter most in a large file.
pub struct Hashed {
    near: Buckets<2>,
    far: Buckets<4>,
    stride: u64,
}

impl Hashed {
    pub fn new(input_bytes: u64) -> Self {
        let buckets = |most: u64| input_bytes.clamp(1, most).next_power_of_two() as usize;
        Self {
            near: Buckets(vec![[0; 2]; buckets(NEAR_BUCKETS)]),
            far: Buckets(vec![[0; 4]; buckets(FAR_BUCKETS)]),
            stride: stride(input_bytes),
        }
    }

    /// Like [`Exact::distance`], with how many matches this one stands for.
    #[inline]
    pub fn distance(&mut self, string: u64, end: u64) -> Option<(u64, u64)> {
        let hash = hash_of(string);
        let near = self.near.distance(hash, end);
        // Bits that neither the bucket nor the tag takes.
        let is_sampled = (hash >> FAR_BUCKETS.ilog2()) & (self.stride - 1) == 0;
        let far = if is_sampled { self.far.distance(hash, end) } else { None };
        near.map(|distance| (distance, 1)).or(far.map(|distance| (distance, self.stride)))
    }
}

pub fn stride(input_bytes: u64) -> u64 {
    input_bytes.div_ceil(FAR_BUCKETS).next_power_of_two()
}

/// A power of two of buckets, each in order from the most recent.
struct Buckets<const WAYS: usize>(Vec<[u64; WAYS]>);

impl<const WAYS: usize> Buckets<WAYS> {
    #[inline]
    fn distance(&mut self, hash: u64, end: u64) -> Option<u64> {
        let index = hash as usize & (self.0.len() - 1);
        let tag = hash >> POSITION_BITS | 1;
        let mut displaced = tag << POSITION_BITS | end & POSITION_MASK;
        for entry in &mut self.0[index] {
            displaced = std::mem::replace(entry, displaced);
            if displaced >> POSITION_BITS == tag {
                return Some(end.wrapping_sub(displaced) & POSITION_MASK);
            }
        }
        None
    }
}

#[inline]
fn hash_of(string: u64) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let round = |value: u64| (value ^ value >> 32).wrapping_mul(GOLDEN);
    let hash = round(round(string.wrapping_add(GOLDEN)));
    hash ^ hash >> 32
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Matches by power of two of their distance: found, and true.
    fn octaves(mut hashed: Hashed) -> Vec<(u64, u64)> {
        let (mut random, mut last) = (fastrand::Rng::with_seed(1), vec![None; 400_000]);
        let mut counts = vec![(0, 0); 20];
        for end in 1..1_000_000_u64 {
            let string = random.u64(..400_000);
            if let Some((distance, weight)) = hashed.distance(string, end) {
                counts[distance.ilog2() as usize].0 += weight;
            }
            if let Some(before) = last[string as usize].replace(end) {
                counts[(end - before).ilog2() as usize].1 += 1;
            }
        }
        counts
    }

    #[test]
    fn counts_agree_with_a_plain_table_whether_sampled_or_not() {
        let whole = Hashed::new(1_000_000);
        let sampled = Hashed { stride: 16, ..Hashed::new(1_000_000) };
        for (hashed, tolerance) in [(whole, 0.001), (sampled, 0.05)] {
            for (found, truth) in octaves(hashed) {
                let error = found.abs_diff(truth) as f64;
                assert!(error <= tolerance * truth as f64, "{found} {truth}");
            }
        }
    }
}
