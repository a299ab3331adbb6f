//! What a codec and a transform are.
//!
//! A [`Family`] describes one compressor to the harness: its name, levels, keys, and how to build
//! it. Given [`Params`] it builds a [`Stage`], which is a [`Codec`] or a [`Transform`].
//! A [`SpecText`] is what a user types to choose some stages.

pub mod calls;
mod error;
mod family;
mod key;
mod params;
pub mod progress;
pub mod range;
mod size;
mod spec;
mod stage;
mod suggest;
pub mod varint;

pub use error::{Error, Result, catching_damage};
pub use family::{Family, Levels, ParamError, Trainer, own_version};
pub use key::Key;
pub use params::{ModelFolder, Params};
pub use size::{SizeError, format_size, parse_size, parse_speed};
pub use spec::{SpecText, StageText, SyntaxError};
pub use stage::{
    Codec, DecodeOptions, Meter, Stage, Transform, check_input, check_limit, check_version,
};
pub use suggest::did_you_mean;

/// The compiler, the target and the flags that built the codecs.
pub const COMPILER: &str = env!("LTCB_COMPILER");
