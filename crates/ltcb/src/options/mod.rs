//! Groups of options that several subcommands share.

mod cache;
mod format;
mod limits;
#[allow(dead_code)]
mod plot;
mod selection;

pub use cache::CacheOptions;
pub use format::FormatOption;
pub use limits::LimitOptions;
#[allow(unused_imports)]
pub use plot::PlotOption;
pub use selection::{CodecOptions, Sources};
