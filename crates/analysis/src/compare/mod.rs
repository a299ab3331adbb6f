//! Whether a difference is real, and whether a ranking carries over (Arnold and Bell, section 4.1).

mod files;
mod interval;
mod paired;
mod ranking;
mod times;

pub use files::{Effect, FileChange};
pub use interval::Bootstrap;
pub use paired::{Difference, Pairs, Verdict};
pub use ranking::{Ranking, Standing};
pub use times::DEVIATION_PER_UNCERTAINTY;
