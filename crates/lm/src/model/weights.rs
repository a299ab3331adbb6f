//! A model's weights, rounded to 8 bits and laid out in blocks.

use std::path::Path;

use ltcb_files::FileError;

use super::shape::Shape;
use super::tensors::{Tensor, Tensors};
use super::vocabulary::Vocabulary;
use crate::block::{BLOCK, Block};
use crate::kernel::Kernel;
use crate::matrix::Matrix;

pub struct Weights {
    pub embeddings: Embeddings,
    pub layers: Vec<Layer>,
    pub final_gains: Vec<Block>,
    /// A row for each symbol.
    pub output: Matrix,
}

pub struct Layer {
    pub attention_gains: Vec<Block>,
    /// For each key head: its key, its value, and the queries that share them.
    pub heads: Matrix,
    pub attention_output: Matrix,
    pub feed_forward_gains: Vec<Block>,
    pub gate: Matrix,
    pub up: Matrix,
    pub down: Matrix,
}

/// A row for each token.
pub struct Embeddings {
    rows: Tensor,
    /// It stands for a byte that is no token.
    mean: Vec<f32>,
}

impl Embeddings {
    fn read(tensors: &Tensors, name: &str, shape: &Shape) -> Result<Self, FileError> {
        let rows = tensors.read(name, &[shape.tokens, shape.hidden])?;
        let (mut mean, mut row) = (vec![0.0; shape.hidden], vec![0.0; shape.hidden]);
        for token in 0..shape.tokens {
            rows.copy_row(token, &mut row);
            mean.iter_mut()
                .zip(&row)
                .for_each(|(mean, number)| *mean += number / shape.tokens as f32);
        }
        Ok(Self { rows, mean })
    }

    pub fn copy(&self, token: Option<usize>, numbers: &mut [f32]) {
        match token {
            Some(token) => self.rows.copy_row(token, numbers),
            None => numbers[..self.mean.len()].copy_from_slice(&self.mean),
        }
    }
}

impl Weights {
    pub fn read(
        kernel: Kernel,
        folder: &Path,
        shape: &Shape,
        vocabulary: &Vocabulary,
    ) -> Result<Self, FileError> {
        let reader = Reader { kernel, tensors: Tensors::open(folder)?, shape };
        let embeddings = Embeddings::read(&reader.tensors, "model.embed_tokens.weight", shape)?;
        let untied = (!shape.has_tied_embeddings)
            .then(|| Embeddings::read(&reader.tensors, "lm_head.weight", shape));
        let untied = untied.transpose()?;
        let output = reader.matrix([vocabulary.entries.len(), shape.hidden], |symbol, row| {
            untied.as_ref().unwrap_or(&embeddings).copy(vocabulary.entries[symbol].token, row);
        });
        drop(untied);
        let layers =
            (0..shape.layers).map(|index| reader.layer(index)).collect::<Result<_, _>>()?;
        Ok(Self { embeddings, layers, final_gains: reader.gains("model.norm.weight")?, output })
    }
}

struct Reader<'a> {
    kernel: Kernel,
    tensors: Tensors,
    shape: &'a Shape,
}

impl Reader<'_> {
    fn layer(&self, index: usize) -> Result<Layer, FileError> {
        let Shape { hidden, intermediate, heads, key_heads, head, .. } = *self.shape;
        let name = |part: &str| format!("model.layers.{index}.{part}.weight");
        let read = |part: &str, shape: [usize; 2]| self.tensors.read(&name(part), &shape);
        let plain = |part: &str, shape: [usize; 2]| {
            read(part, shape)
                .map(|tensor| self.matrix(shape, |row, numbers| tensor.copy_row(row, numbers)))
        };
        let (padded, group) = (self.shape.head_blocks() * BLOCK, heads / key_heads);
        let queries = read("self_attn.q_proj", [heads * head, hidden])?;
        let keys = read("self_attn.k_proj", [key_heads * head, hidden])?;
        let values = read("self_attn.v_proj", [key_heads * head, hidden])?;
        let all_heads = self.matrix([key_heads * (group + 2) * padded, hidden], |row, numbers| {
            let (key_head, place) = (row / padded / (group + 2), row % padded);
            let (tensor, index, place) = match row / padded % (group + 2) {
                0 => (&keys, key_head, paired(place, head)),
                1 => (&values, key_head, (place < head).then_some(place)),
                other => (&queries, key_head * group + other - 2, paired(place, head)),
            };
            place.into_iter().for_each(|place| tensor.copy_row(index * head + place, numbers));
        });
        let output = read("self_attn.o_proj", [hidden, heads * head])?;
        let attention_output = self.matrix([hidden, heads * padded], |row, numbers| {
            let mut plain = vec![0.0; heads * head];
            output.copy_row(row, &mut plain);
            for (to, from) in numbers.chunks_mut(padded).zip(plain.chunks(head)) {
                to[..head].copy_from_slice(from);
            }
        });
        Ok(Layer {
            attention_gains: self.gains(&name("input_layernorm"))?,
            heads: all_heads,
            attention_output,
            feed_forward_gains: self.gains(&name("post_attention_layernorm"))?,
            gate: plain("mlp.gate_proj", [intermediate, hidden])?,
            up: plain("mlp.up_proj", [intermediate, hidden])?,
            down: plain("mlp.down_proj", [hidden, intermediate])?,
        })
    }

    /// Zeros pad it to whole blocks.
    fn matrix(&self, shape: [usize; 2], fill: impl Fn(usize, &mut [f32]) + Sync) -> Matrix {
        Matrix::new(self.kernel, shape.map(|size| size.div_ceil(BLOCK)), |row, numbers| {
            if row < shape[0] {
                fill(row, numbers);
            }
        })
    }

    fn gains(&self, name: &str) -> Result<Vec<Block>, FileError> {
        let tensor = self.tensors.read(name, &[self.shape.hidden])?;
        let mut gains = vec![[0.0; BLOCK]; self.shape.hidden.div_ceil(BLOCK)];
        tensor.copy_row(0, gains.as_flattened_mut());
        Ok(gains)
    }
}

/// Which of a head's numbers goes at `place`. Rotary embedding pairs numbers that are half a head
/// apart, and this puts them half a block apart.
fn paired(place: usize, head: usize) -> Option<usize> {
    let (half, pair) =
        (place % BLOCK / (BLOCK / 2), place / BLOCK * (BLOCK / 2) + place % (BLOCK / 2));
    (pair < head / 2).then_some(half * head / 2 + pair)
}
