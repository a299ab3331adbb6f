//! One table model, written in every format, and one style of [`plot`].
//!
//! ```
//! use ltcb_report::{Cell, Column, Format, Table};
//!
//! let mut table = Table::new(vec![Column::text("file", "File"), Column::number("bytes", "Bytes")]);
//! table.push(vec![Cell::text("a.txt"), Cell::integer(152_089)]);
//! let mut csv = Vec::new();
//! table.write(Format::Csv, &mut csv)?;
//! assert_eq!(csv, b"file,bytes\na.txt,152089\n");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Text is never markup: each format escapes whatever its reader would otherwise act on.

mod cell;
mod csv;
mod format;
mod html;
mod json;
mod latex;
mod markdown;
pub mod plot;
mod printable;
mod table;
mod terminal;
mod write;

pub use cell::Cell;
pub use format::{Format, UnknownFormat};
pub use html::{Contender, LinkChoice, Page};
pub use printable::printable;
pub use table::{Column, Table};
pub use write::write_tables;
