//! What `ltcb reproduce` shows.

mod claims;
mod document;
mod figures;
mod grid;
mod tables;

pub use self::claims::claims;
pub use self::document::Document;
pub use self::tables::{list, tables};
