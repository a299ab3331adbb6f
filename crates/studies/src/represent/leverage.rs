//! Which files pull a fitted line to themselves.

use std::ops::RangeInclusive;

use ltcb_analysis::Line;

/// Leverage averages 2/N, and three times that is the usual mark of a high one.
const HIGH_LEVERAGE_TIMES_COUNT: f64 = 6.0;
/// A file with less than this share in its own fitted size does not fit because of it.
const HARMLESS_LEVERAGE: f64 = 0.2;
/// In a group of a few files, the smallest and the largest always have a large share.
const MAX_LEVERAGE: f64 = 0.9;
/// A line through two files passes through both.
pub const MIN_FILES: usize = 3;

/// The range outside of which a file of `sizes` has high leverage.
///
/// One huge file hides the leverage of the next, so those found are set aside and the rest are
/// judged again.
pub(super) fn sizes_that_do_not_pull(sizes: impl Iterator<Item = u64>) -> RangeInclusive<u64> {
    // Leverage depends on the original sizes alone.
    let mut points = Vec::from_iter(sizes.map(|bytes| (bytes as f64, 0.0)));
    while points.len() >= MIN_FILES {
        let (line, count) = (Line::fit(&points), points.len());
        let most =
            (HIGH_LEVERAGE_TIMES_COUNT / count as f64).clamp(HARMLESS_LEVERAGE, MAX_LEVERAGE);
        points.retain(|(bytes, _)| line.leverage(*bytes as u64) <= most);
        if points.len() == count {
            break;
        }
    }
    let sizes = || points.iter().map(|(bytes, _)| *bytes as u64);
    sizes().min().unwrap_or(0)..=sizes().max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evenly_spread_or_equal_sizes_pull_nothing() {
        for count in 3..200 {
            assert_eq!(sizes_that_do_not_pull(1..=count), 1..=count);
            assert_eq!(sizes_that_do_not_pull((0..count).map(|_| 7)), 7..=7);
        }
    }

    #[test]
    fn huge_files_cannot_hide_behind_each_other() {
        for huge in [&[2_000_000][..], &[2_000_000, 2_000_001, 2_000_002], &[90_000, 2_000_000]] {
            let sizes = (4000..4060).map(|bytes| bytes * 50 - 199_000).chain(huge.iter().copied());
            assert_eq!(sizes_that_do_not_pull(sizes), 1000..=3950);
        }
    }

    /// In Anscombe's fourth set, ten points have x = 8 and the line passes through the one at 19.
    #[test]
    fn anscombes_lone_point_pulls() {
        assert_eq!(sizes_that_do_not_pull([8; 10].into_iter().chain([19])), 8..=8);
    }
}
