//! Groups of options that several subcommands share.

mod cache;
mod format;
mod limits;
mod model;
mod plot;
mod recorded;
mod selection;

pub use cache::CacheOptions;
pub use format::FormatOption;
pub use limits::{LimitOptions, seconds};
pub use model::{describe_entropy, read_model, seed};
pub use plot::PlotOption;
pub use recorded::{codec_in, corpus_in};
pub use selection::{CodecOptions, Sources};
