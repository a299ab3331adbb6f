//! The one reader of compressed files, for corpora, dumps and `ltcb decompress`.
//!
//! It holds a few buffers and the format's window, and accepts what the format's own tool accepts.

mod format;
mod lz4;
mod lzma;
mod reader;
mod source;
mod stream;

pub use format::{Format, name_of_unread_format};
pub use reader::Reader;
pub use source::cause_of;
