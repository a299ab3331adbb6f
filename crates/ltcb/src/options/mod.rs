//! Groups of options that several subcommands share.

mod cache;
mod decompressor;
mod format;
mod limits;
mod model;
mod output;
mod plot;
mod recorded;
mod selection;

pub use cache::CacheOptions;
pub use decompressor::DecompressorOption;
pub use format::FormatOption;
pub use limits::{LimitOptions, seconds};
pub use model::{describe_entropy, read_model, seed};
pub use output::output_apart_from;
pub use plot::PlotOption;
pub use recorded::{codec_in, corpus_in, find};
pub use selection::{CodecOptions, Sources};
