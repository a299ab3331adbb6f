//! Groups of options that several subcommands share.

mod cache;
mod format;
mod limits;
mod selection;

pub use cache::CacheOptions;
pub use format::FormatOption;
pub use limits::LimitOptions;
pub use selection::{CodecOptions, Sources};
