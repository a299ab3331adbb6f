//! The byte shuffle and running sums, with AVX2. Each function does a first part of its
//! input, and returns how many elements that was.

#![expect(unsafe_code, reason = "the instructions are used only where they are detected")]

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::cast;

const BYTES: usize = 32;

/// Calls `function::<WIDTH>` if the processor and the width allow it, and otherwise gives 0.
macro_rules! for_width {
    ($width:ident in $($fast:literal)* => $function:ident $arguments:tt) => {
        match $width {
            _ if !is_x86_feature_detected!("avx2") => 0,
            // SAFETY: the processor has AVX2.
            $($fast => unsafe { $function::<$fast> $arguments },)*
            _ => 0,
        }
    };
}

pub(super) fn split(elements: &[u8], planes: &mut [u8], width: usize, stride: usize) -> usize {
    for_width!(width in 2 4 8 16 => split_vectors(elements, planes, stride))
}

pub(super) fn join(planes: &[u8], elements: &mut [u8], width: usize, stride: usize) -> usize {
    for_width!(width in 2 4 8 16 => join_vectors(planes, elements, stride))
}

/// Runs `work`, which the compiler may then vectorise with AVX2.
pub(super) fn widened(work: impl FnOnce()) {
    #[target_feature(enable = "avx2")]
    fn with_avx2(work: impl FnOnce()) {
        work();
    }
    // SAFETY: the processor has AVX2.
    if is_x86_feature_detected!("avx2") { unsafe { with_avx2(work) } } else { work() }
}

pub(super) fn sum(from: &[u8], to: &mut [u8], width: usize) -> usize {
    for_width!(width in 1 2 4 8 => sum_vectors(from, to))
}

/// The low halves of the vectors take 16 elements, and the high halves the next 16. Two such groups
/// are stored together, since that is a cache line of each plane.
#[target_feature(enable = "avx2")]
fn split_vectors<const WIDTH: usize>(elements: &[u8], planes: &mut [u8], stride: usize) -> usize {
    let groups = elements.as_chunks::<16>().0.as_chunks::<WIDTH>().0.as_chunks::<4>().0;
    let transpose = |low: &[[u8; 16]; WIDTH], high: &[[u8; 16]; WIDTH]| {
        let vectors: [_; WIDTH] = from_fn(|at| _mm256_set_m128i(cast(high[at]), cast(low[at])));
        interleave(interleave(interleave(interleave(vectors))))
    };
    for (index, [a, b, c, d]) in groups.iter().enumerate() {
        let (first, second) = (transpose(a, b), transpose(c, d));
        for byte in 0..WIDTH {
            let line: [u8; 2 * BYTES] = cast([first[byte], second[byte]]);
            planes[byte * stride + index * line.len()..][..line.len()].copy_from_slice(&line);
        }
    }
    groups.len() * 2 * BYTES
}

#[target_feature(enable = "avx2")]
fn join_vectors<const WIDTH: usize>(planes: &[u8], elements: &mut [u8], stride: usize) -> usize {
    let groups = elements.as_chunks_mut::<BYTES>().0.as_chunks_mut::<WIDTH>().0;
    let planes: [&[[u8; BYTES]]; WIDTH] =
        from_fn(|byte| &planes[byte * stride..].as_chunks().0[..groups.len()]);
    for (index, group) in groups.iter_mut().enumerate() {
        let mut vectors: [__m256i; WIDTH] = from_fn(|byte| cast(planes[byte][index]));
        for _ in 0..WIDTH.ilog2() {
            vectors = interleave(vectors);
        }
        for at in 0..WIDTH / 2 {
            let (even, odd) = (vectors[2 * at], vectors[2 * at + 1]);
            group[at] = cast(_mm256_permute2x128_si256::<0x20>(even, odd));
            group[at + WIDTH / 2] = cast(_mm256_permute2x128_si256::<0x31>(even, odd));
        }
    }
    groups.len() * BYTES
}

/// Interleaves the bytes of the first vectors with those of the last. That rotates the bits of each
/// byte's position left by one, so enough of these swap the element's number in it with the byte's.
#[inline]
#[target_feature(enable = "avx2")]
fn interleave<const WIDTH: usize>(vectors: [__m256i; WIDTH]) -> [__m256i; WIDTH] {
    let mut result = vectors;
    for at in 0..WIDTH / 2 {
        result[2 * at] = _mm256_unpacklo_epi8(vectors[at], vectors[at + WIDTH / 2]);
        result[2 * at + 1] = _mm256_unpackhi_epi8(vectors[at], vectors[at + WIDTH / 2]);
    }
    result
}

/// Adds each half of a vector to itself moved along by one integer, then by two, and so on. Then it
/// adds the low half's total to the high half, and the total so far to both.
#[target_feature(enable = "avx2")]
fn sum_vectors<const WIDTH: usize>(from: &[u8], to: &mut [u8]) -> usize {
    let add = |a, b| match WIDTH {
        1 => _mm256_add_epi8(a, b),
        2 => _mm256_add_epi16(a, b),
        4 => _mm256_add_epi32(a, b),
        _ => _mm256_add_epi64(a, b),
    };
    let last = cast::<[u8; BYTES], _>(from_fn(|at| (16 - WIDTH + at % WIDTH) as u8));
    let mut total = _mm256_setzero_si256();
    for (to, from) in to.as_chunks_mut::<BYTES>().0.iter_mut().zip(from.as_chunks::<BYTES>().0) {
        let mut sums = cast(*from);
        if WIDTH <= 1 {
            sums = add(sums, _mm256_slli_si256::<1>(sums));
        }
        if WIDTH <= 2 {
            sums = add(sums, _mm256_slli_si256::<2>(sums));
        }
        if WIDTH <= 4 {
            sums = add(sums, _mm256_slli_si256::<4>(sums));
        }
        sums = add(sums, _mm256_slli_si256::<8>(sums));
        let halves = _mm256_shuffle_epi8(sums, last);
        sums = add(sums, _mm256_permute2x128_si256::<0x08>(halves, halves));
        *to = cast(add(sums, total));
        total = add(total, _mm256_permute4x64_epi64::<0xff>(_mm256_shuffle_epi8(sums, last)));
    }
    from.len() / BYTES * BYTES / WIDTH
}
