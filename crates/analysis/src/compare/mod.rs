//! Whether a difference is real, and whether a ranking carries over (Arnold and Bell, section 4.1).

mod files;
mod interval;
mod overall;
mod paired;
mod ranking;
mod times;

pub use files::{Effect, FileChange};
pub use interval::Bootstrap;
pub(crate) use overall::{OverallChange, TOLERATED_FACTOR};
pub use paired::{Difference, Pairs, Verdict};
pub use ranking::{Ranking, Standing};
