//! The kernel for x86-64 processors with AVX2.
//!
//! This is the crate's only `unsafe`. It touches no pointer: every load and store is a checked cast
//! of a whole array. It asserts only that the processor has the instructions, and an [`Avx2`]
//! can only come from [`Avx2::detect`], which checks that.
//!
//! Each function gives the same numbers as its namesake in `portable.rs`, which is easier to read.

#![expect(unsafe_code, reason = "decoding takes under half the time that it does without")]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::interface::{
    CLASSES, CONTEXTS, Job, Kernel, Mix, Mixer, POSITIONS, Row, Step, TABLE_CHOICES,
};
use super::portable::{MIN_SUM, scale};

/// Proof that the processor has AVX2, and the bit instructions that came with it.
#[derive(Clone, Copy)]
pub struct Avx2(());

macro_rules! with_proof {
    ($proof:expr, $body:expr) => {{
        let _: Avx2 = $proof;
        // SAFETY: the body only calls functions that need the features of which `Avx2` is proof.
        unsafe { $body }
    }};
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        has_all.then_some(Self(()))
    }

    pub fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn run<J: Job>(kernel: Avx2, job: J) -> J::Output {
            job.run(kernel)
        }
        with_proof!(self, run(self, job))
    }

    /// The floats whose logarithms are in the top halves of these 32-bit lanes, times `masses`.
    #[inline(always)]
    fn weights(self, logs: __m256i, masses: __m256i) -> __m256 {
        with_proof!(self, {
            let one = _mm256_set1_epi32(1_f32.to_bits().cast_signed());
            // A logarithm is at bit 16, and a float's bits need it at bit 12.
            let factors = _mm256_add_epi32(_mm256_srai_epi32::<4>(logs), one);
            _mm256_mul_ps(_mm256_castsi256_ps(factors), _mm256_cvtepi32_ps(masses))
        })
    }

    /// Adds up eight partial sums, and gives in every lane the factor that scales them to the
    /// total.
    #[inline(always)]
    fn normaliser(self, sums: __m256, choices: usize) -> __m256 {
        with_proof!(self, {
            // Add the lane that is 4, then 2, then 1 away, so that every lane ends with the sum.
            let sums = _mm256_add_ps(sums, _mm256_permute2f128_ps::<1>(sums, sums));
            let sums = _mm256_add_ps(sums, _mm256_permute_ps::<0b0100_1110>(sums));
            let sums = _mm256_add_ps(sums, _mm256_permute_ps::<0b1011_0001>(sums));
            let sums = _mm256_max_ps(sums, _mm256_set1_ps(MIN_SUM));
            _mm256_div_ps(_mm256_set1_ps(scale(choices)), sums)
        })
    }

    /// The scaled weights, truncated to integers.
    #[inline(always)]
    fn frequencies(self, weights: __m256, normaliser: __m256) -> __m256i {
        with_proof!(self, _mm256_cvttps_epi32(_mm256_mul_ps(weights, normaliser)))
    }

    /// Running sums within each half, and each half's total in all of its lanes.
    #[inline(always)]
    fn half_sums(self, counts: __m256i) -> (__m256i, __m256i) {
        with_proof!(self, {
            // Add the lane 1, then 2, then 4 before. The shuffle repeats each half's last lane.
            let sums = _mm256_add_epi16(counts, _mm256_bslli_epi128::<2>(counts));
            let sums = _mm256_add_epi16(sums, _mm256_bslli_epi128::<4>(sums));
            let sums = _mm256_add_epi16(sums, _mm256_bslli_epi128::<8>(sums));
            (sums, _mm256_shuffle_epi8(sums, _mm256_set1_epi16(0x0f0e)))
        })
    }

    #[inline(always)]
    fn gradient_of(
        self,
        frequencies: __m256i,
        lanes: __m256i,
        choice: usize,
        step: Step,
    ) -> __m256i {
        with_proof!(self, {
            let chosen = _mm256_cmpeq_epi16(lanes, _mm256_set1_epi16(choice as i16));
            // The comparison gives 0xffff in the chosen lane, and the shift makes that 32767.
            let errors = _mm256_sub_epi16(_mm256_srli_epi16::<1>(chosen), frequencies);
            let errors = _mm256_adds_epi16(errors, _mm256_set1_epi16(step.dither));
            _mm256_mulhi_epi16(errors, _mm256_set1_epi16(step.rate))
        })
    }
}

const LANE_NUMBERS: [i16; 32] = {
    let mut lanes = [0; 32];
    let mut lane = 0;
    while lane < 32 {
        lanes[lane] = lane as i16;
        lane += 1;
    }
    lanes
};

impl Mixer<32> for Avx2 {
    #[inline(always)]
    fn mix(self, [a, b, c, d]: [&Row<32>; CONTEXTS], masses: &[u32; 32]) -> Mix<32> {
        let [a, b, c, d]: [[__m256i; 2]; CONTEXTS] = [cast(a.0), cast(b.0), cast(c.0), cast(d.0)];
        let masses: [__m256i; 4] = cast(*masses);
        with_proof!(self, {
            let zero = _mm256_setzero_si256();
            // 1. The weights, as four vectors of floats. Unpacking works within each half of a
            // vector, so it takes choices 0-3 and 8-11, then 4-7 and 12-15. The masses are
            // permuted to match, and packing restores the order.
            let mut weights = [_mm256_setzero_ps(); 4];
            for i in 0..2 {
                let logs =
                    _mm256_adds_epi16(_mm256_adds_epi16(a[i], b[i]), _mm256_adds_epi16(c[i], d[i]));
                let low = _mm256_permute2x128_si256::<0x20>(masses[2 * i], masses[2 * i + 1]);
                let high = _mm256_permute2x128_si256::<0x31>(masses[2 * i], masses[2 * i + 1]);
                weights[2 * i] = self.weights(_mm256_unpacklo_epi16(zero, logs), low);
                weights[2 * i + 1] = self.weights(_mm256_unpackhi_epi16(zero, logs), high);
            }
            // 2. Scale them to 16-bit frequencies of at least 1.
            let [w0, w1, w2, w3] = weights;
            let by =
                self.normaliser(_mm256_add_ps(_mm256_add_ps(w0, w2), _mm256_add_ps(w1, w3)), 32);
            let one = _mm256_set1_epi16(1);
            let first = _mm256_add_epi16(
                _mm256_packs_epi32(self.frequencies(w0, by), self.frequencies(w1, by)),
                one,
            );
            let second = _mm256_add_epi16(
                _mm256_packs_epi32(self.frequencies(w2, by), self.frequencies(w3, by)),
                one,
            );

            // 3. Their running sums.
            let frequencies = cast([first, second]);
            Mix { frequencies, ends: self.running_sums(&frequencies) }
        })
    }

    #[inline(always)]
    fn find(self, mix: &Mix<32>, target: u32) -> usize {
        let [first, second]: [__m256i; 2] = cast(mix.ends);
        let above = with_proof!(self, {
            let target = _mm256_set1_epi16(target as i16);
            let (first, second) =
                (_mm256_cmpgt_epi16(first, target), _mm256_cmpgt_epi16(second, target));
            _mm256_movemask_epi8(_mm256_packs_epi16(first, second))
        });
        // Count the ends at or below the target, leaving out the last. Packing reorders the bits,
        // but the last stays highest.
        (!above & i32::MAX).count_ones() as usize
    }

    #[inline(always)]
    fn gradient(self, mix: &Mix<32>, choice: usize, step: Step) -> Row<32> {
        let ([first, second], [low, high]): ([__m256i; 2], [__m256i; 2]) =
            (cast(mix.frequencies), cast(LANE_NUMBERS));
        Row(cast([
            self.gradient_of(first, low, choice, step),
            self.gradient_of(second, high, choice, step),
        ]))
    }

    #[inline(always)]
    fn add(self, row: &mut Row<32>, change: &Row<32>) {
        let ([a, b], [c, d]): ([__m256i; 2], [__m256i; 2]) = (cast(row.0), cast(change.0));
        row.0 = cast(with_proof!(self, [_mm256_adds_epi16(a, c), _mm256_adds_epi16(b, d)]));
    }
}

impl Mixer<8> for Avx2 {
    #[inline(always)]
    fn mix(self, [a, b, c, d]: [&Row<8>; CONTEXTS], masses: &[u32; 8]) -> Mix<8> {
        let [a, b, c, d]: [__m128i; CONTEXTS] = [cast(a.0), cast(b.0), cast(c.0), cast(d.0)];
        with_proof!(self, {
            let logs = _mm_adds_epi16(_mm_adds_epi16(a, b), _mm_adds_epi16(c, d));
            let weights =
                self.weights(_mm256_slli_epi32::<16>(_mm256_cvtepu16_epi32(logs)), cast(*masses));
            let [low, high]: [__m128i; 2] =
                cast(self.frequencies(weights, self.normaliser(weights, 8)));
            let frequencies = _mm_add_epi16(_mm_packs_epi32(low, high), _mm_set1_epi16(1));
            let (ends, _) = self.half_sums(_mm256_zextsi128_si256(frequencies));
            Mix { frequencies: cast(frequencies), ends: cast(_mm256_castsi256_si128(ends)) }
        })
    }

    #[inline(always)]
    fn find(self, mix: &Mix<8>, target: u32) -> usize {
        let above = with_proof!(self, {
            _mm_movemask_epi8(_mm_cmpgt_epi16(cast(mix.ends), _mm_set1_epi16(target as i16)))
        });
        // Each end has two bits of the mask. Take one for each of the first seven.
        (!above & 0x1555).count_ones() as usize
    }

    #[inline(always)]
    fn gradient(self, mix: &Mix<8>, choice: usize, step: Step) -> Row<8> {
        let [lanes, _]: [__m256i; 2] = cast(LANE_NUMBERS);
        with_proof!(self, {
            let frequencies = _mm256_zextsi128_si256(cast(mix.frequencies));
            Row(cast(_mm256_castsi256_si128(self.gradient_of(frequencies, lanes, choice, step))))
        })
    }

    #[inline(always)]
    fn add(self, row: &mut Row<8>, change: &Row<8>) {
        row.0 = cast(with_proof!(self, _mm_adds_epi16(cast(row.0), cast(change.0))));
    }
}

impl Kernel for Avx2 {
    #[inline(always)]
    fn count_above(self, numbers: &[u32; CLASSES], target: u32) -> usize {
        let [a, b, c, d]: [__m256i; 4] = cast(*numbers);
        let above = with_proof!(self, {
            let target = _mm256_set1_epi32(target.cast_signed());
            let first =
                _mm256_packs_epi32(_mm256_cmpgt_epi32(a, target), _mm256_cmpgt_epi32(b, target));
            let second =
                _mm256_packs_epi32(_mm256_cmpgt_epi32(c, target), _mm256_cmpgt_epi32(d, target));
            _mm256_movemask_epi8(_mm256_packs_epi16(first, second))
        });
        above.count_ones() as usize
    }

    #[inline(always)]
    fn add_all(self, numbers: &mut [u32; CLASSES], changes: &[u32; CLASSES]) {
        let ([a, b, c, d], [e, f, g, h]): ([__m256i; 4], [__m256i; 4]) =
            (cast(*numbers), cast(*changes));
        *numbers = cast(with_proof!(self, {
            [
                _mm256_add_epi32(a, e),
                _mm256_add_epi32(b, f),
                _mm256_add_epi32(c, g),
                _mm256_add_epi32(d, h),
            ]
        }));
    }

    #[inline(always)]
    fn find_span(self, starts: &[i16; TABLE_CHOICES], target: u32) -> usize {
        // The starts are sorted, so counting those above the target finds the span with no branch.
        let [a, b]: [__m256i; 2] = cast(*starts);
        let above = with_proof!(self, {
            let target = _mm256_set1_epi16(target as i16);
            let both =
                _mm256_packs_epi16(_mm256_cmpgt_epi16(a, target), _mm256_cmpgt_epi16(b, target));
            _mm256_movemask_epi8(both).count_ones()
        });
        (TABLE_CHOICES - 1).wrapping_sub(above as usize)
    }

    #[inline(always)]
    fn running_sums(self, sizes: &[i16; TABLE_CHOICES]) -> [i16; TABLE_CHOICES] {
        // Running sums within each run of eight. Then add to each run the totals of those before it.
        let [first, second]: [__m256i; 2] = cast(*sizes);
        let (first_sums, first_totals) = self.half_sums(first);
        let (second_sums, second_totals) = self.half_sums(second);
        with_proof!(self, {
            let zero = _mm256_setzero_si256();
            let first_ends =
                _mm256_add_epi16(first_sums, _mm256_permute2x128_si256::<0x08>(first_totals, zero));
            let before_second = _mm256_add_epi16(
                _mm256_permute2x128_si256::<0x01>(first_totals, zero),
                _mm256_permute2x128_si256::<0x08>(second_totals, zero),
            );
            let second_ends =
                _mm256_add_epi16(_mm256_add_epi16(second_sums, first_totals), before_second);
            cast([first_ends, second_ends])
        })
    }

    #[inline(always)]
    fn compact(self, bytes: [u8; 8], kept: u8) -> [u8; 8] {
        let (bytes, positions) =
            (cast([bytes, [0; 8]]), cast([POSITIONS[usize::from(kept)], [0; 8]]));
        let [front, _]: [[u8; 8]; 2] = cast(with_proof!(self, _mm_shuffle_epi8(bytes, positions)));
        front
    }
}
