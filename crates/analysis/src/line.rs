//! Ordinary least squares with an intercept.

/// y as a straight function of x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// Zero if x never varies, and the line is then the mean of y.
    pub slope: f64,
    /// Pearson's coefficient. There is none if x or y never varies.
    pub correlation: Option<f64>,
    mean: (f64, f64),
    count: f64,
    /// The sum of the squared distances of x from its mean.
    spread: f64,
}

impl Line {
    /// There must be a point.
    pub fn fit(points: &[(f64, f64)]) -> Self {
        let count = points.len() as f64;
        let (x, y) = points.iter().fold((0.0, 0.0), |sum, (x, y)| (sum.0 + x, sum.1 + y));
        let mean = (x / count, y / count);
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for (x, y) in points.iter().map(|(x, y)| (x - mean.0, y - mean.1)) {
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

    /// The y of the line at this x, which is a size.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anscombes_first_set_gives_his_figures() {
        let x = [10_u64, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5];
        let y = [804, 695, 758, 881, 833, 996, 724, 426, 1084, 482, 568];
        let line =
            Line::fit(&Vec::from_iter(x.map(|x| x as f64).into_iter().zip(y.map(f64::from))));
        let found = [line.fitted(0) / 100.0, line.slope / 100.0, line.correlation.unwrap()];
        assert_eq!(found.map(|value| format!("{value:.3}")), ["3.000", "0.500", "0.816"]);
        assert!((x.map(|x| line.leverage(x)).iter().sum::<f64>() - 2.0).abs() < 1e-12);
    }
}
