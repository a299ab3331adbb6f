//! Ordinary least squares with an intercept, and which files pull such a line to themselves.

use std::ops::RangeInclusive;

/// Compressed size as a straight function of original size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// Zero if all files have one size, and the line is then their mean.
    pub slope: f64,
    /// Pearson's coefficient. There is none if either size never varies.
    pub correlation: Option<f64>,
    mean: (f64, f64),
    count: f64,
    /// The sum of the squared distances of the original sizes from their mean.
    spread: f64,
}

impl Line {
    /// There must be a point.
    pub(super) fn fit(points: &[(u64, u64)]) -> Self {
        let count = points.len() as f64;
        // Summed exactly, so that equal sizes have a spread of exactly zero.
        let mean = |size: fn(&(u64, u64)) -> u64| {
            points.iter().map(|point| u128::from(size(point))).sum::<u128>() as f64 / count
        };
        let mean = (mean(|point| point.0), mean(|point| point.1));
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for (x, y) in points.iter().map(|(x, y)| (*x as f64 - mean.0, *y as f64 - mean.1)) {
            (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
        }
        Self {
            slope: if xx > 0.0 { xy / xx } else { 0.0 },
            correlation: (xx > 0.0 && yy > 0.0).then(|| (xy / (xx * yy).sqrt()).clamp(-1.0, 1.0)),
            mean,
            count,
            spread: xx,
        }
    }

    pub fn fitted(&self, bytes: u64) -> f64 {
        self.mean.1 + self.slope * (bytes as f64 - self.mean.0)
    }

    /// (actual − fitted) / fitted, which is a/b in the paper's Figure 6, if fitted is above zero.
    pub fn relative_distance(&self, bytes: u64, compressed_bytes: u64) -> Option<f64> {
        let fitted = self.fitted(bytes);
        // A rounding error must not make an exact zero count as positive.
        (fitted > 1e-12 * self.mean.1).then(|| (compressed_bytes as f64 - fitted) / fitted)
    }

    /// The share, up to 1, that a file of this size has in its own fitted size.
    pub fn leverage(&self, bytes: u64) -> f64 {
        let distance = (bytes as f64 - self.mean.0).powi(2);
        1.0 / self.count + if self.spread > 0.0 { distance / self.spread } else { 0.0 }
    }
}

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
    let mut points = Vec::from_iter(sizes.map(|bytes| (bytes, 0)));
    while points.len() >= MIN_FILES {
        let (line, count) = (Line::fit(&points), points.len());
        let most =
            (HIGH_LEVERAGE_TIMES_COUNT / count as f64).clamp(HARMLESS_LEVERAGE, MAX_LEVERAGE);
        points.retain(|(bytes, _)| line.leverage(*bytes) <= most);
        if points.len() == count {
            break;
        }
    }
    let sizes = || points.iter().map(|(bytes, _)| *bytes);
    sizes().min().unwrap_or(0)..=sizes().max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anscombes_first_set_gives_his_figures() {
        let x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5];
        let y = [804, 695, 758, 881, 833, 996, 724, 426, 1084, 482, 568];
        let line = Line::fit(&Vec::from_iter(x.into_iter().zip(y)));
        let found = [line.fitted(0) / 100.0, line.slope / 100.0, line.correlation.unwrap()];
        assert_eq!(found.map(|value| format!("{value:.3}")), ["3.000", "0.500", "0.816"]);
        assert!((x.map(|x| line.leverage(x)).iter().sum::<f64>() - 2.0).abs() < 1e-12);
    }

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
