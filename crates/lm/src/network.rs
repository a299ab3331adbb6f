//! The forward pass of a Llama model, over several texts in step.
//!
//! No number of one position depends on what else is in its batch, or on which thread works it out.

use std::f32::consts::LOG2_E;

use bytemuck::Zeroable;
use rayon::prelude::*;

use crate::attention::{Projections, Rotation, Window};
use crate::block::{BLOCK, Block, Lanes, MAX_EXPONENT, Quantized, each, exp2, larger};
use crate::kernel::Kernel;
use crate::model::{Layer, Model};

pub struct Network<'a> {
    kernel: Kernel,
    model: &'a Model,
    texts: usize,
    /// That of the next token of every text.
    position: usize,
    /// By layer, then by key head, and then by text.
    windows: Vec<Window>,
    /// The residual stream. It and the rest hold one batch, by block.
    stream: Vec<Block>,
    normalized: Vec<Quantized>,
    /// What a layer's attention or gate gives to its next matrix.
    inner: Vec<Quantized>,
    projections: Vec<Block>,
    logits: Vec<Block>,
}

/// The logits of one position, by symbol.
#[derive(Clone, Copy)]
pub struct Logits<'a> {
    from_first: &'a [Block],
    batch: usize,
}

impl<'a> Logits<'a> {
    pub fn block(self, index: usize) -> &'a Block {
        &self.from_first[index * self.batch]
    }
}

impl<'a> Network<'a> {
    pub fn new(kernel: Kernel, model: &'a Model, texts: usize) -> Self {
        let windows =
            (0..model.shape.layers * model.shape.key_heads * texts).map(|_| Window::default());
        let (stream, normalized, inner, projections, logits) = Default::default();
        let windows = windows.collect();
        Self {
            kernel,
            model,
            texts,
            position: 0,
            windows,
            stream,
            normalized,
            inner,
            projections,
            logits,
        }
    }

    /// `tokens` has an equal run for each text, and a run must lie within one block of positions.
    /// Gives the logits that follow each token, by its index.
    pub fn advance<'b>(&'b mut self, tokens: &[Option<usize>]) -> impl Fn(usize) -> Logits<'b> {
        let (Model { shape, weights, .. }, batch) = (self.model, tokens.len());
        let mut embedding = vec![[0.0; BLOCK]; shape.hidden.div_ceil(BLOCK)];
        self.stream.resize(embedding.len() * batch, [0.0; BLOCK]);
        for (index, token) in tokens.iter().enumerate() {
            weights.embeddings.copy(*token, embedding.as_flattened_mut());
            self.stream[index..]
                .iter_mut()
                .step_by(batch)
                .zip(&embedding)
                .for_each(|(to, from)| *to = *from);
        }
        let positions = self.position..self.position + batch / self.texts;
        let rotations =
            Vec::from_iter(positions.clone().map(|position| Rotation::at(shape, position)));
        for (index, layer) in weights.layers.iter().enumerate() {
            self.attend(index, layer, &rotations);
            self.feed_forward(layer, batch);
        }
        self.normalize(&weights.final_gains);
        weights.output.multiply(self.kernel, &self.normalized, &mut self.logits);
        self.position = positions.end;
        let logits = &self.logits;
        move |index| Logits { from_first: &logits[index..], batch }
    }

    /// RMSNorm of the stream.
    fn normalize(&mut self, gains: &[Block]) {
        let Self { kernel, model, stream, normalized, .. } = self;
        let batch = stream.len() / gains.len();
        normalized.resize(stream.len(), Quantized::zeroed());
        kernel.run(
            #[inline(always)]
            || {
                for vector in 0..batch {
                    let mut squares = Lanes::ZERO;
                    for block in stream[vector..].iter().step_by(batch) {
                        squares.add(&each(|at| block[at] * block[at]));
                    }
                    let factor = 1.0
                        / (squares.sum() / model.shape.hidden as f32 + model.shape.epsilon).sqrt();
                    for (index, gains) in gains.iter().enumerate() {
                        let block = &stream[index * batch + vector];
                        normalized[index * batch + vector] =
                            Quantized::rotated(&each(|at| block[at] * factor * gains[at]));
                    }
                }
            },
        );
    }

    fn attend(&mut self, index: usize, layer: &Layer, rotations: &[Rotation]) {
        let Self { kernel, texts, position: first_position, model: Model { shape, .. }, .. } =
            *self;
        let (steps, batch) = (rotations.len(), rotations.len() * texts);
        self.normalize(&layer.attention_gains);
        layer.heads.multiply(kernel, &self.normalized, &mut self.projections);

        let per_head = self.projections.len() / shape.key_heads;
        let windows =
            &mut self.windows[index * shape.key_heads * texts..][..shape.key_heads * texts];
        let found = windows.par_iter_mut().enumerate().map(|(index, window)| {
            let (blocks, first_in_batch) =
                (&self.projections[index / texts * per_head..], index % texts * steps);
            window.attend(
                kernel,
                shape,
                Projections { blocks, batch, first_in_batch, first_position, rotations },
            )
        });
        let found: Vec<_> = found.collect();
        let per_position = shape.heads / shape.key_heads * shape.head_blocks();
        self.inner.clear();
        for of_head in found.chunks(texts) {
            for block in 0..per_position {
                self.inner.extend(
                    of_head.iter().flat_map(|found| found[block..].iter().step_by(per_position)),
                );
            }
        }
        layer.attention_output.add(kernel, &self.inner, &mut self.stream);
    }

    /// SwiGLU.
    fn feed_forward(&mut self, layer: &Layer, batch: usize) {
        self.normalize(&layer.feed_forward_gains);
        let (kernel, normalized) = (self.kernel, &self.normalized);
        self.inner.resize(layer.gate.output_blocks() * batch, Quantized::zeroed());
        self.inner.par_chunks_mut(batch).enumerate().for_each(|(index, gated)| {
            let [gates, ups] = [&layer.gate, &layer.up].map(|matrix| {
                let mut products = vec![[0.0; BLOCK]; batch];
                matrix.add_block(kernel, index, normalized, &mut products);
                products
            });
            kernel.run(
                #[inline(always)]
                || {
                    for ((gated, gate), up) in gated.iter_mut().zip(&gates).zip(&ups) {
                        *gated = Quantized::rotated(&each(|at| silu(gate[at]) * up[at]));
                    }
                },
            );
        });
        layer.down.add(kernel, &self.inner, &mut self.stream);
    }
}

#[inline(always)]
fn silu(x: f32) -> f32 {
    x / (1.0 + exp2(-larger(LOG2_E * x, -MAX_EXPONENT)))
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::{TinyModel, noise};

    use super::*;
    use crate::model::tests::load;
    use crate::naive;

    /// The logits after each token of the first of `texts`.
    fn logits(kernel: Kernel, model: &Model, texts: &[Vec<usize>], steps: usize) -> Vec<Vec<f32>> {
        let (mut network, mut all) = (Network::new(kernel, model, texts.len()), Vec::new());
        for first in (0..texts[0].len()).step_by(steps) {
            let tokens = Vec::from_iter(
                texts.iter().flat_map(|text| &text[first..][..steps]).copied().map(Some),
            );
            let logits = network.advance(&tokens);
            let of_token = |step, token| logits(step).block(token / BLOCK)[token % BLOCK];
            all.extend(
                (0..steps).map(|step| {
                    (0..model.shape.tokens).map(|token| of_token(step, token)).collect()
                }),
            );
        }
        all
    }

    /// Long enough to go round the window's ring.
    fn text(seed: u64) -> Vec<usize> {
        noise(seed, 7 * BLOCK).into_iter().map(|byte| usize::from(byte / 4)).collect()
    }

    #[test]
    fn the_logits_are_those_of_a_naive_pass() {
        for tiny in [TinyModel::SMALLEST, TinyModel::WIDER] {
            let ours = logits(Kernel::Portable, &load(&tiny), &[text(1)], BLOCK);
            for (position, (ours, exact)) in
                ours.iter().zip(naive::logits(&tiny, &text(1))).enumerate()
            {
                let errors =
                    ours.iter().zip(&exact).map(|(ours, exact)| (f64::from(*ours) - exact).powi(2));
                let error = (errors.sum::<f64>()
                    / exact.iter().map(|exact| exact * exact).sum::<f64>())
                .sqrt();
                // Random weights magnify rounding far more than trained ones do.
                assert!(error < 0.12, "{position}: {error}");
            }
        }
    }

    #[test]
    fn no_bit_depends_on_the_kernel_the_threads_the_batch_or_the_other_texts() {
        let (model, texts) = (load(&TinyModel::WIDER), [1, 2, 3].map(text));
        let expected = logits(Kernel::Portable, &model, &texts[..1], BLOCK);
        for (name, kernel) in Kernel::available() {
            for (threads, count, steps) in [(1, 1, 1), (2, 1, 64), (3, 3, 2), (1, 2, 16)] {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                let found = pool.install(|| logits(kernel, &model, &texts[..count], steps));
                assert!(
                    found == expected,
                    "{name}, {threads} threads, {count} texts, {steps} steps"
                );
            }
        }
    }
}
