//! Groups of options that several subcommands share.

mod cache;
mod choice;
mod codecs;
mod decompressor;
mod destination;
mod dictionaries;
mod exclude;
mod format;
mod limits;
mod model;
mod plot;
mod recorded;
mod run;
mod sort;

pub use cache::CacheOptions;
pub use choice::one_of;
pub use codecs::CodecOptions;
pub use decompressor::DecompressorOption;
pub use destination::{HTML, format_or_page, second_name, write_to};
pub use dictionaries::DictionaryOptions;
pub use exclude::ExcludeOption;
pub use format::FormatOption;
pub use limits::{LimitOptions, seconds};
pub use model::{read_model, seed};
pub use plot::PlotOption;
pub use recorded::{codec_in, corpus_in, find};
pub use run::{GivenRun, RunOptions};
pub use sort::SortOption;
