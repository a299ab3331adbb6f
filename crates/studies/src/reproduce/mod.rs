//! Measures the four papers' tables again beside their published figures, and tests their claims.

mod claims;
mod cleaned;
mod coders;
mod counts;
mod measurer;
mod method;
mod outcome;
mod paper_files;
mod programs;
mod reading;
mod reasons;
mod request;
pub mod show;
mod sizes;
mod tables;

pub use self::claims::{ClaimVerdict, PaperClaims, TestedClaim, TestedClaims, test_claims};
pub use self::coders::{Coder, Role};
pub use self::outcome::{Outcome, Standing, Verdict};
pub use self::request::Request;
pub use self::tables::{ReproducedPaper, ReproducedTable, Reproduction, reproduce};
