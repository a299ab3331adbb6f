//! The one reader of compressed files, for corpora, dumps and `ltcb decompress`. It is no part of
//! the released interface.
//!
//! It holds a few buffers and the format's window, and accepts what the format's own tool accepts.

mod format;
mod legacy_lz4;
mod lz4_frame;
mod lzma;
mod lzw;
mod pack;
mod reader;
mod source;
mod stream;

pub use format::{Format, name_of_unread_format};
pub use reader::Reader;
pub use source::cause_of;
