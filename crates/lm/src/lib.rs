//! A pretrained language model as a codec, whose bytes are the same on every processor.
//!
//! It runs any model of the Llama shape from its safetensors. The products are of 8-bit integers,
//! and the rest is floats in a fixed order, so neither the kernel, the threads nor the size of a
//! batch changes a bit. The logits are corrected by what the text has shown, and drive a range coder.
//! `docs/lm.md` has the method and the format.
//!
//! This crate downloads nothing: [`identify`] takes a folder, and [`FAMILIES`] takes the result in
//! its parameters.

mod attention;
mod block;
mod codec;
mod frame;
mod kernel;
mod matrix;
mod model;
#[cfg(test)]
mod naive;
mod network;
mod parts;
mod predict;
mod stretches;

pub use codec::FAMILIES;
pub use model::files::{
    CONFIG, DEFAULT_FILES, DEFAULT_NAME, DEFAULT_REPOSITORY, DEFAULT_REVISION, check_shape,
    default_model, identify, is_part_of_model,
};
