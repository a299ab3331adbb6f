//! The product of 8-bit integers, in which nearly all the time goes. Its sums are exact, so every
//! kernel gives the same numbers.

#[cfg(target_arch = "x86_64")]
mod x86;

use std::env;

use bytemuck::Zeroable;
use ltcb_codec::{Error, Result};

use crate::block::{BLOCK, Block, Quantized};

/// The variable that names a kernel to use in place of the fastest.
const VARIABLE: &str = "LTCB_LM_KERNEL";
/// A tile's bytes are its integers plus this, since VNNI multiplies unsigned bytes by signed ones.
const BIAS: u8 = 128;
/// VNNI adds up this many products in each lane.
const QUAD: usize = 4;

/// A square of a matrix: 64 rows, each a block with a scale.
#[derive(Clone, Zeroable)]
#[repr(C, align(64))]
pub struct Tile {
    /// For each four columns, those of every row.
    quads: [[[u8; QUAD]; BLOCK]; BLOCK / QUAD],
    scales: Block,
}

impl Tile {
    pub const EMPTY: Self =
        Self { quads: [[[BIAS; QUAD]; BLOCK]; BLOCK / QUAD], scales: [1.0; BLOCK] };

    #[inline(always)]
    pub fn set_row(&mut self, row: usize, block: &Quantized) {
        for (quads, values) in self.quads.iter_mut().zip(block.values.as_chunks::<QUAD>().0) {
            quads[row] = values.map(|value| value as u8 ^ BIAS);
        }
        self.scales[row] = block.scale;
    }

    /// The column's scale is the caller's to keep.
    #[inline(always)]
    pub fn set_column(&mut self, column: usize, values: &[i8; BLOCK]) {
        for (quad, value) in self.quads[column / QUAD].iter_mut().zip(values) {
            quad[column % QUAD] = *value as u8 ^ BIAS;
        }
    }
}

/// A set of instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    X86(x86::Extension),
}

impl Kernel {
    /// Those that can run here, with their names, from the slowest.
    pub fn available() -> Vec<(&'static str, Self)> {
        let all = [("portable", Self::Portable)].into_iter();
        #[cfg(target_arch = "x86_64")]
        let all = all.chain(x86::Extension::detected().map(|(name, one)| (name, Self::X86(one))));
        all.collect()
    }

    /// The fastest, or the one that the variable names.
    pub fn chosen() -> Result<Self> {
        let (all, wanted) = (Self::available(), env::var(VARIABLE).unwrap_or_default());
        let found = all.iter().rfind(|(name, _)| wanted.is_empty() || *name == wanted);
        found.map(|(_, kernel)| *kernel).ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|(name, _)| *name)).join(", ");
            Error::failed(format!("{VARIABLE} is `{wanted}`, and this processor runs {names}"))
        })
    }

    /// Adds the product of `tile` and each input to that input's output.
    pub fn multiply_add(self, tile: &Tile, inputs: &[Quantized], outputs: &mut [Block]) {
        match self {
            Self::Portable => multiply_add(tile, inputs, outputs),
            #[cfg(target_arch = "x86_64")]
            Self::X86(extension) => extension.multiply_add(tile, inputs, outputs),
        }
    }

    /// Runs `work` compiled with these instructions. It must be marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self {
            Self::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Self::X86(extension) => extension.run(work),
        }
    }
}

fn multiply_add(tile: &Tile, inputs: &[Quantized], outputs: &mut [Block]) {
    let mut rows = [[0; BLOCK]; BLOCK];
    for (index, quads) in tile.quads.iter().enumerate() {
        for (row, quad) in rows.iter_mut().zip(quads) {
            row[QUAD * index..][..QUAD].copy_from_slice(quad);
        }
    }
    for (input, output) in inputs.iter().zip(outputs) {
        let (values, mut sums) = (input.values.map(i16::from), [0; BLOCK]);
        for (sum, row) in sums.iter_mut().zip(&rows) {
            *sum = -i32::from(BIAS) * input.sum;
            for (byte, value) in row.iter().zip(&values) {
                *sum = sum.wrapping_add(i32::from(*byte).wrapping_mul(i32::from(*value)));
            }
        }
        add_scaled(output, &sums, &tile.scales, input.scale);
    }
}

#[inline(always)]
fn add_scaled<const N: usize>(
    outputs: &mut [f32; N],
    sums: &[i32; N],
    scales: &[f32; N],
    scale: f32,
) {
    for row in 0..N {
        outputs[row] += sums[row] as f32 * scales[row] * scale;
    }
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;
    use crate::block::each;

    #[test]
    fn every_kernel_gives_the_exact_product() {
        for count in 1..20 {
            // The largest integers are what a kernel could overflow on.
            let block = |seed: usize| {
                let bytes = noise((100 * count + seed) as u64, BLOCK);
                let number = |at: usize| f32::from(bytes[at]) - 127.5;
                Quantized::of(&each(|at| [number(at), number(at).signum(), 3.0, -3.0][seed % 4]))
            };
            let (mut tile, rows) = (Tile::EMPTY, Vec::from_iter((0..BLOCK).map(block)));
            rows.iter().enumerate().for_each(|(index, row)| tile.set_row(index, row));
            let inputs = Vec::from_iter((BLOCK..BLOCK + count).map(block));
            let product = |row: &Quantized, input: &Quantized| {
                let terms =
                    (0..BLOCK).map(|at| i32::from(row.values[at]) * i32::from(input.values[at]));
                0.5 + terms.sum::<i32>() as f32 * row.scale * input.scale
            };
            let exact =
                Vec::from_iter(inputs.iter().map(|input| each(|at| product(&rows[at], input))));
            for (name, kernel) in Kernel::available() {
                let mut outputs = vec![[0.5; BLOCK]; count];
                kernel.multiply_add(&tile, &inputs, &mut outputs);
                assert!(outputs == exact, "{name}, {count}");
            }
        }
    }
}
