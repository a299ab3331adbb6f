//! Groups of options that several subcommands share.

mod codecs;
mod data;
mod output;
mod plot;
mod run;

pub use codecs::{CodecOptions, DecompressorOption, KnownOptions};
pub use data::{CacheOptions, FolderOptions, MessageOptions, read_model, seed};
pub use output::{FormatOption, PageOptions, SortOption, bootstrap, one_of, second_name, write_to};
pub use plot::PlotOption;
pub use run::{GivenRun, LimitOptions, RunOptions, seconds};
