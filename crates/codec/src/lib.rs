//! What a codec and a transform are.
//!
//! A [`Family`] describes one compressor to the harness: its name, levels, keys, and how to build
//! it. Given [`Params`] it builds a [`Stage`], which is a [`Codec`] or a [`Transform`].

mod error;
mod family;
mod params;
pub mod range;
mod size;
mod stage;
mod suggest;
pub mod varint;

pub use error::{Error, Result};
pub use family::{Family, Levels};
pub use params::{Key, ParamError, Params};
pub use size::{SizeError, format_size, parse_size};
pub use stage::{Codec, DecodeOptions, Meter, Stage, Transform, check_limit};
pub use suggest::did_you_mean;
