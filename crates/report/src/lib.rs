//! One table model, written in every format, and one style of [`plot`].
//!
//! Text is never markup: each format escapes whatever its reader would otherwise act on.

mod cell;
mod format;
mod html;
mod latex;
mod markdown;
pub mod plot;
mod printable;
mod scripts;
mod table;
mod terminal;

pub use cell::Cell;
pub use format::{Format, UnknownFormat, write_tables};
pub use html::{Contender, LinkChoice, Page, PageCodec};
pub use printable::printable;
pub use table::{Column, Table};
