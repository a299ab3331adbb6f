//! Attention over a window of earlier positions, whose keys and values are kept in 8 bits.
//!
//! The window is a ring of blocks of 64 positions, so what a position sees depends only on its own
//! number. Models put much of their attention on the first token. So when a block leaves the ring,
//! that token takes the first place of the oldest block that is left.

use std::f32::consts::LOG2_E;

use bytemuck::Zeroable;
use rayon::prelude::*;

use crate::block::{BLOCK, Block, Lanes, Quantized, each, exp2};
use crate::kernel::{Kernel, Tile};
use crate::model::Shape;

/// One task takes the queries of this many positions, whose scores then fit the nearest caches.
const POSITIONS_AT_ONCE: usize = 4;

/// The rotary embedding of one position: for each block of a head, its cosines and its sines.
pub struct Rotation(Vec<[Block; 2]>);

impl Rotation {
    pub fn at(shape: &Shape, position: usize) -> Self {
        let of_block = |frequencies: &[f64]| {
            let [mut cosines, mut sines] = [[0.0; BLOCK]; 2];
            for (pair, frequency) in frequencies.iter().enumerate() {
                let (sine, cosine) = libm::sincos(frequency * position as f64);
                (cosines[pair], cosines[pair + BLOCK / 2]) = (cosine as f32, cosine as f32);
                (sines[pair], sines[pair + BLOCK / 2]) = (-sine as f32, sine as f32);
            }
            [cosines, sines]
        };
        Self(shape.frequencies.chunks(BLOCK / 2).map(of_block).collect())
    }

    #[inline(always)]
    fn apply(&self, index: usize, block: &Block) -> Quantized {
        let [cosines, sines] = &self.0[index];
        Quantized::rotated(&each(|at| {
            block[at] * cosines[at] + block[at ^ (BLOCK / 2)] * sines[at]
        }))
    }
}

/// One key head's projections, for some positions that follow each other within a block.
#[derive(Clone, Copy)]
pub struct Projections<'a> {
    /// The blocks of its key, its value and its queries, each for the whole batch.
    pub blocks: &'a [Block],
    pub batch: usize,
    pub first_in_batch: usize,
    pub first_position: usize,
    /// One for each position.
    pub rotations: &'a [Rotation],
}

impl Projections<'_> {
    fn get(&self, index: usize, offset: usize) -> &Block {
        &self.blocks[index * self.batch + self.first_in_batch + offset]
    }
}

/// What one key head of one layer keeps. The tiles are by block of the ring and then of the head.
#[derive(Default)]
pub struct Window {
    /// A row for each position.
    keys: Vec<Tile>,
    /// A column for each position, with the columns' scales.
    values: Vec<(Tile, Block)>,
    /// The key and the value of the first token.
    first: Vec<Block>,
}

impl Window {
    /// Adds the positions, and gives what their queries find: by position, then query, then block.
    pub fn attend(&mut self, kernel: Kernel, shape: &Shape, new: Projections) -> Vec<Quantized> {
        let (blocks, count) = (shape.head_blocks(), new.rotations.len());
        if new.first_position == 0 {
            self.first = (0..2 * blocks).map(|index| *new.get(index, 0)).collect();
        }
        if new.first_position.is_multiple_of(BLOCK) {
            self.begin_block(kernel, shape, new.first_position / BLOCK);
        }
        for (offset, rotation) in new.rotations.iter().enumerate() {
            self.set(kernel, shape, (new.first_position + offset, rotation), |index| {
                new.get(index, offset)
            });
        }
        let per_position = shape.heads / shape.key_heads * blocks;
        let mut found = vec![Quantized::zeroed(); count * per_position];
        found.par_chunks_mut(POSITIONS_AT_ONCE * per_position).enumerate().for_each(
            |(index, found)| {
                kernel.run(
                    #[inline(always)]
                    || self.query(kernel, shape, new, index * POSITIONS_AT_ONCE, found),
                );
            },
        );
        found
    }

    fn begin_block(&mut self, kernel: Kernel, shape: &Shape, block: usize) {
        if block < shape.window_blocks {
            let tiles = (block + 1) * shape.head_blocks();
            self.keys.resize(tiles, Tile::EMPTY);
            self.values.resize(tiles, (Tile::EMPTY, [0.0; BLOCK]));
        } else {
            let (position, first) = ((block + 1 - shape.window_blocks) * BLOCK, self.first.clone());
            self.set(kernel, shape, (position, &Rotation::at(shape, position)), |index| {
                &first[index]
            });
        }
    }

    /// `block` gives the blocks of the key, and then of the value.
    fn set<'a>(
        &mut self,
        kernel: Kernel,
        shape: &Shape,
        (position, rotation): (usize, &Rotation),
        block: impl Fn(usize) -> &'a Block,
    ) {
        let (blocks, place) = (shape.head_blocks(), position % BLOCK);
        let first_tile = position / BLOCK % shape.window_blocks * blocks;
        kernel.run(
            #[inline(always)]
            || {
                for index in 0..blocks {
                    self.keys[first_tile + index]
                        .set_row(place, &rotation.apply(index, block(index)));
                    let (tile, scales) = &mut self.values[first_tile + index];
                    let value = Quantized::rotated(block(blocks + index));
                    tile.set_column(place, &value.values);
                    scales[place] = value.scale;
                }
            },
        );
    }

    /// Fills `found` for the positions of `new` from `offset` on.
    #[inline(always)]
    fn query(
        &self,
        kernel: Kernel,
        shape: &Shape,
        new: Projections,
        offset: usize,
        found: &mut [Quantized],
    ) {
        let (blocks, group) = (shape.head_blocks(), shape.heads / shape.key_heads);
        let (count, ring) = (found.len() / blocks, self.keys.len() / blocks);
        let mut inputs = vec![Quantized::zeroed(); count];

        // 1. The scores, by block of the ring and then by query.
        let mut scores = vec![[0.0; BLOCK]; ring * count];
        for index in 0..blocks {
            for (query, input) in inputs.iter_mut().enumerate() {
                let (offset, head) = (offset + query / group, 2 + query % group);
                *input = new.rotations[offset].apply(index, new.get(head * blocks + index, offset));
                input.scale *= LOG2_E / BLOCK as f32 / (shape.head as f32).sqrt();
            }
            for (block, scores) in scores.chunks_mut(count).enumerate() {
                kernel.multiply_add(&self.keys[block * blocks + index], &inputs, scores);
            }
        }

        // 2. Their softmax, apart from its division. Later positions of the batch get 0.
        let (mut totals, newest) =
            (vec![0.0; count], new.first_position / BLOCK % shape.window_blocks);
        for (query, total) in totals.iter_mut().enumerate() {
            let later = (new.first_position + offset + query / group) % BLOCK + 1..;
            let (mut largest, mut sum) = (Lanes::LEAST, Lanes::ZERO);
            scores[newest * count + query][later.clone()].fill(f32::MIN);
            for block in 0..ring {
                largest.raise_to(&scores[block * count + query]);
            }
            let largest = largest.largest();
            for block in 0..ring {
                let scores = &mut scores[block * count + query];
                *scores = each(|at| exp2(scores[at] - largest));
                if block == newest {
                    scores[later.clone()].fill(0.0);
                }
                sum.add(scores);
            }
            *total = sum.sum();
        }

        // 3. The weighted sums of the values. Those were rotated, as the next matrix needs.
        for index in 0..blocks {
            let mut sums = vec![[0.0; BLOCK]; count];
            for (block, weights) in scores.chunks(count).enumerate() {
                let (tile, scales) = &self.values[block * blocks + index];
                for (input, weights) in inputs.iter_mut().zip(weights) {
                    *input = Quantized::of(&each(|at| weights[at] * scales[at]));
                }
                kernel.multiply_add(tile, &inputs, &mut sums);
            }
            for (query, sum) in sums.iter().enumerate() {
                found[query * blocks + index] = Quantized::of(sum);
                found[query * blocks + index].scale /= totals[query];
            }
        }
    }
}
