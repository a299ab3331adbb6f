//! One table model, written in every format, and one style of [`plot`].
//!
//! A column may be one that a narrow [`Screen`] leaves out, and a [`Note`] may belong to a column.
//!
//! Text is never markup: each format escapes whatever its reader would otherwise act on.

mod cell;
mod format;
mod html;
mod latex;
mod markdown;
mod note;
pub mod plot;
mod printable;
mod scripts;
mod table;
mod terminal;

pub use cell::Cell;
pub use format::{Format, UnknownFormat, write_tables};
pub use html::{Contender, LinkChoice, Page, PageCodec};
pub use note::Note;
pub use printable::printable;
pub use table::{Column, Table};
pub use terminal::Screen;
