//! Measures the four papers' tables again beside their published figures, and tests their claims.

mod claims;
mod coders;
mod counts;
mod document;
mod figure;
mod grid;
mod measurer;
mod method;
mod paper_files;
mod sizes;
mod tables;

pub use self::claims::test_claims;
pub use self::document::Document;
pub use self::measurer::Request;
pub use self::tables::{list, reproduce};
