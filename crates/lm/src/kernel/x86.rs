//! The kernels for x86-64 processors.
//!
//! This is the crate's only `unsafe`, and it reads through no pointer. It asserts only that the
//! processor has some instructions, and an [`Extension`] exists only once they are detected.

#![expect(unsafe_code, reason = "the portable kernel takes many times as long")]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{BIAS, QUAD, Tile, add_scaled};
use crate::block::{BLOCK, Block, Quantized};

/// Proof that the processor has a set of instructions.
#[derive(Clone, Copy, Debug)]
pub struct Extension(Set);

#[derive(Clone, Copy, Debug)]
enum Set {
    Avx2,
    AvxVnni,
    Avx512Vnni,
}

impl Extension {
    pub fn detected() -> impl Iterator<Item = (&'static str, Self)> {
        let has_avx512 =
            is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl");
        [
            ("avx2", Set::Avx2, true),
            ("avx-vnni", Set::AvxVnni, is_x86_feature_detected!("avxvnni")),
            ("avx512-vnni", Set::Avx512Vnni, has_avx512 && is_x86_feature_detected!("avx512vnni")),
        ]
        .into_iter()
        .filter(|(_, _, is_detected)| *is_detected && is_x86_feature_detected!("avx2"))
        .map(|(name, set, _)| (name, Self(set)))
    }

    pub fn multiply_add(self, tile: &Tile, inputs: &[Quantized], outputs: &mut [Block]) {
        // SAFETY: each function needs only the features that were detected for its set.
        unsafe {
            match self.0 {
                Set::Avx2 => avx2(tile, inputs, outputs),
                Set::AvxVnni => avx_vnni(tile, inputs, outputs),
                Set::Avx512Vnni => avx512_vnni(tile, inputs, outputs),
            }
        }
    }

    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[target_feature(enable = "avx512bw,avx512vl")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: likewise.
        unsafe {
            match self.0 {
                Set::Avx2 | Set::AvxVnni => with_avx2(work),
                Set::Avx512Vnni => with_avx512(work),
            }
        }
    }
}

/// Defines a kernel that keeps its sums in registers: `$vectors` of rows for each of four inputs.
/// `$add` adds to each lane of `sum` the products of its four `weights` with the four `values`,
/// and `$bias` is what it leaves in each weight.
macro_rules! kernel {
    ($name:ident, $features:literal, $vectors:literal x $vector:ty, $bias:expr,
        |$sum:ident, $weights:ident, $values:ident| $add:expr) => {
        #[target_feature(enable = $features)]
        fn $name(tile: &Tile, inputs: &[Quantized], outputs: &mut [Block]) {
            const LANES: usize = size_of::<$vector>() / QUAD;
            const ROWS: usize = $vectors * LANES;

            #[inline]
            #[target_feature(enable = $features)]
            fn take<'a, 'b, const N: usize>(
                tile: &Tile,
                (inputs, outputs): (&'a [Quantized], &'b mut [Block]),
            ) -> (&'a [Quantized], &'b mut [Block]) {
                let (inputs, outputs) = (inputs.as_chunks::<N>(), outputs.as_chunks_mut::<N>());
                for (inputs, outputs) in inputs.0.iter().zip(outputs.0) {
                    for part in 0..BLOCK / ROWS {
                        let mut sums: [[$vector; $vectors]; N] = [cast([0_i32; ROWS]); N];
                        for at in 0..N {
                            sums[at] = cast([-i32::from($bias) * inputs[at].sum; ROWS]);
                        }
                        for (index, quads) in tile.quads.iter().enumerate() {
                            let quads = &quads.as_chunks::<ROWS>().0[part];
                            prefetch_from_next_tile(quads);
                            let weights: [$vector; $vectors] = cast(*quads);
                            for at in 0..N {
                                let quad = inputs[at].values.as_chunks::<QUAD>().0[index];
                                let $values: $vector = cast([cast::<_, i32>(quad); LANES]);
                                for vector in 0..$vectors {
                                    let ($sum, $weights) = (sums[at][vector], weights[vector]);
                                    sums[at][vector] = $add;
                                }
                            }
                        }
                        let scales = &tile.scales.as_chunks::<ROWS>().0[part];
                        for at in 0..N {
                            let output = &mut outputs[at].as_chunks_mut().0[part];
                            add_scaled(output, &cast(sums[at]), scales, inputs[at].scale);
                        }
                    }
                }
                (inputs.1, outputs.1)
            }
            take::<1>(tile, take::<2>(tile, take::<4>(tile, (inputs, outputs))));
        }
    };
}

// Two products of a biased weight could overflow 16 bits, so its sign moves to the value.
kernel!(avx2, "avx2", 2 x __m256i, 0_u8, |sum, weights, values| {
    let weights = _mm256_xor_si256(weights, _mm256_set1_epi8(BIAS as i8));
    let pairs = _mm256_maddubs_epi16(_mm256_abs_epi8(weights), _mm256_sign_epi8(values, weights));
    _mm256_add_epi32(sum, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)))
});
kernel!(avx_vnni, "avx2,avxvnni", 2 x __m256i, BIAS, |sum, weights, values| {
    _mm256_dpbusd_avx_epi32(sum, weights, values)
});
kernel!(avx512_vnni, "avx512bw,avx512vl,avx512vnni", 4 x __m512i, BIAS, |sum, weights, values| {
    _mm512_dpbusd_epi32(sum, weights, values)
});

/// Tiles are used in the order in which they lie.
#[inline]
#[target_feature(enable = "sse")]
fn prefetch_from_next_tile(quads: &[[u8; QUAD]]) {
    for line in quads.as_chunks::<16>().0 {
        _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().wrapping_byte_add(size_of::<Tile>()).cast());
    }
}
