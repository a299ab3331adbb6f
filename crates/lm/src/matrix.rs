//! A matrix of weights in 8 bits, and its product with a batch of vectors.
//!
//! A batch lies by block: the first block of every vector, then the second, and so on.

use rayon::prelude::*;

use crate::block::{BLOCK, Block, Quantized};
use crate::kernel::{Kernel, Tile};

pub struct Matrix {
    /// By block of the output, and then by block of the input.
    tiles: Vec<Tile>,
    input_blocks: usize,
}

impl Matrix {
    /// `fill` writes a row, which starts as zeros. The products take [rotated](Quantized::rotated)
    /// inputs.
    pub fn new(
        kernel: Kernel,
        [output_blocks, input_blocks]: [usize; 2],
        fill: impl Fn(usize, &mut [f32]) + Sync,
    ) -> Self {
        let mut tiles = vec![Tile::EMPTY; output_blocks * input_blocks];
        tiles.par_chunks_mut(input_blocks).enumerate().for_each(|(index, tiles)| {
            for row in 0..BLOCK {
                let mut blocks = vec![[0.0; BLOCK]; input_blocks];
                fill(index * BLOCK + row, blocks.as_flattened_mut());
                for (tile, block) in tiles.iter_mut().zip(&blocks) {
                    let block = kernel.run(
                        #[inline(always)]
                        || Quantized::rotated(block),
                    );
                    tile.set_row(row, &Quantized { scale: block.scale / BLOCK as f32, ..block });
                }
            }
        });
        Self { tiles, input_blocks }
    }

    pub fn output_blocks(&self) -> usize {
        self.tiles.len() / self.input_blocks
    }

    /// Adds block `index` of each product to `outputs`.
    pub fn add_block(
        &self,
        kernel: Kernel,
        index: usize,
        inputs: &[Quantized],
        outputs: &mut [Block],
    ) {
        let tiles = &self.tiles[index * self.input_blocks..][..self.input_blocks];
        for (tile, inputs) in tiles.iter().zip(inputs.chunks(outputs.len())) {
            kernel.multiply_add(tile, inputs, outputs);
        }
    }

    /// Adds the products to `outputs`.
    pub fn add(&self, kernel: Kernel, inputs: &[Quantized], outputs: &mut [Block]) {
        let blocks = outputs.par_chunks_mut(inputs.len() / self.input_blocks).enumerate();
        blocks.for_each(|(index, outputs)| self.add_block(kernel, index, inputs, outputs));
    }

    /// Makes `outputs` the products.
    pub fn multiply(&self, kernel: Kernel, inputs: &[Quantized], outputs: &mut Vec<Block>) {
        let vectors = inputs.len() / self.input_blocks;
        outputs.resize(vectors * self.output_blocks(), [0.0; BLOCK]);
        outputs.par_chunks_mut(vectors).enumerate().for_each(|(index, outputs)| {
            outputs.fill([0.0; BLOCK]);
            self.add_block(kernel, index, inputs, outputs);
        });
    }
}
