//! The vector arithmetic of the models and the capital transform. Every kernel gives the same
//! numbers.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod interface;
mod portable;

pub use interface::{CLASSES, CONTEXTS, Job, Kernel, Mixer, Row, Step, TABLE_CHOICES, TOTAL};
pub use portable::Portable;

/// Runs `job` on the fastest kernel that this processor has.
pub fn dispatch<J: Job>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = avx2::Avx2::detect() {
        return avx2.run(job);
    }
    job.run(Portable)
}

#[cfg(test)]
mod tests {
    use std::any::type_name_of_val;
    use std::io::{self, Write};

    use ltcb_testkit::noise;

    use super::*;

    fn numbers<const N: usize>(seed: u64) -> [u32; N] {
        let bytes = noise(seed, 4 * N);
        std::array::from_fn(|index| u32::from_le_bytes(bytes.as_chunks().0[index]))
    }

    fn mixers_agree<const N: usize>(kernel: impl Mixer<N>, seed: u64) {
        let row =
            |index: usize| Row(numbers(seed * 8 + index as u64).map(|n| n as i16 >> (seed % 6)));
        let rows: [Row<N>; CONTEXTS] = std::array::from_fn(row);
        let masses = numbers(seed * 8 + 7).map(|n| (n >> 7).unbounded_shr(n % 40));
        let mix = kernel.mix(rows.each_ref(), &masses);
        assert_eq!(mix, Portable.mix(rows.each_ref(), &masses));
        assert!(mix.frequencies.iter().all(|frequency| *frequency > 0) && mix.ends.is_sorted());

        let target = masses[0].wrapping_mul(77_777) % TOTAL;
        let choice = kernel.find(&mix, target);
        assert_eq!(choice, Portable.find(&mix, target));
        let step = Step { rate: (seed % 3000) as i16, dither: (seed % 700) as i16 };
        let [mut ours, mut theirs] = [rows[0]; 2];
        kernel.add(&mut ours, &kernel.gradient(&mix, choice, step));
        Portable.add(&mut theirs, &Portable.gradient(&mix, choice, step));
        assert_eq!(ours.0, theirs.0);
    }

    struct Compare;

    impl Job for Compare {
        type Output = ();

        fn run(self, kernel: impl Kernel) {
            if type_name_of_val(&kernel) == type_name_of_val(&Portable) {
                // The harness would hide what `eprintln!` writes in a test that passes.
                let note =
                    b"note: without AVX2, glz's portable kernel is compared only with itself\n";
                io::stderr().write_all(note).unwrap();
            }
            for seed in 0..3000 {
                mixers_agree::<32>(kernel, seed);
                mixers_agree::<8>(kernel, seed);

                let [mut ours, mut theirs] = [numbers(seed).map(|n| n >> 1); 2];
                let target = ours[seed as usize % CLASSES];
                assert_eq!(kernel.count_above(&ours, target), Portable.count_above(&ours, target));
                kernel.add_all(&mut ours, &numbers(seed + 1));
                Portable.add_all(&mut theirs, &numbers(seed + 1));
                assert_eq!(ours, theirs);

                let (bytes, kept) = (numbers(seed).map(|n| n as u8), seed as u8);
                assert_eq!(kernel.compact(bytes, kept), Portable.compact(bytes, kept));

                let sizes = numbers(seed).map(|n| n as i16);
                assert_eq!(kernel.running_sums(&sizes), Portable.running_sums(&sizes));

                let mut starts = numbers(seed).map(|n| (n % TOTAL) as i16);
                starts[0] = 0;
                starts.sort_unstable();
                let slot = target % TOTAL;
                assert_eq!(kernel.find_span(&starts, slot), Portable.find_span(&starts, slot));
            }
        }
    }

    #[test]
    fn the_fastest_kernel_agrees_with_the_portable_one() {
        dispatch(Compare);
    }
}
