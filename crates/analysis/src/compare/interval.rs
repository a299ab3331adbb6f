//! Confidence intervals, and the sign test.

use fastrand::Rng;
use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal, StudentsT};
use statrs::statistics::Statistics;

/// How intervals are made. The same seed gives the same interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bootstrap {
    pub(super) confidence: f64,
    seed: u64,
    widens: bool,
}

impl Bootstrap {
    /// How many times the data are drawn again.
    pub const RESAMPLES: usize = 10_000;

    /// None unless `confidence` is from 0.5 to 0.999, which the resamples can resolve.
    pub fn new(confidence: f64, seed: u64) -> Option<Self> {
        (0.5..=0.999).contains(&confidence).then_some(Self { confidence, seed, widens: true })
    }

    /// An interval for the mean of `values`. `resample` gives one file's value afresh.
    ///
    /// The percentile bootstrap follows skewed data but is too narrow on a corpus's few files, so
    /// each end is moved out to that of Student's t interval where that is further.
    pub(super) fn interval(
        &self,
        values: &[f64],
        mut resample: impl FnMut(usize, &mut Rng) -> f64,
    ) -> (f64, f64) {
        let mut random = Rng::with_seed(self.seed);
        let mut mean = |_| {
            values.iter().map(|_| resample(pick(values.len(), &mut random), &mut random)).mean()
        };
        let mut means: Vec<f64> = (0..Self::RESAMPLES).map(&mut mean).collect();
        means.sort_by(f64::total_cmp);
        let tail = ((1.0 - self.confidence) / 2.0 * Self::RESAMPLES as f64) as usize;
        let (low, high) = (means[tail], means[Self::RESAMPLES - 1 - tail]);
        self.students_interval(values)
            .filter(|_| self.widens)
            .map_or((low, high), |t| (low.min(t.0), high.max(t.1)))
    }

    /// The percentile bootstrap alone, never moved out to Student's interval.
    pub(crate) fn unwidened(self) -> Self {
        Self { widens: false, ..self }
    }

    /// How many standard deviations a normal interval reaches to each side.
    pub(super) fn deviations(&self) -> f64 {
        Normal::standard().inverse_cdf(0.5 + self.confidence / 2.0)
    }

    fn students_interval(&self, values: &[f64]) -> Option<(f64, f64)> {
        let count = values.len() as f64;
        let t =
            StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.5 + self.confidence / 2.0);
        let half_width = t * values.std_dev() / count.sqrt();
        Some((values.mean() - half_width, values.mean() + half_width))
    }
}

/// An index below `count`, drawn alike on 32 and 64 bits.
pub(super) fn pick(count: usize, random: &mut Rng) -> usize {
    random.u64(..count as u64) as usize
}

/// The chance that a fair coin splits this unevenly, either way.
pub(super) fn sign_test(wins: usize, losses: usize) -> f64 {
    let tosses = Binomial::new(0.5, (wins + losses) as u64);
    tosses.map_or(1.0, |tosses| (2.0 * tosses.cdf(wins.min(losses) as u64)).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interval(values: &[f64], seed: u64) -> (f64, f64) {
        Bootstrap::new(0.95, seed).unwrap().interval(values, |index, _| values[index])
    }

    /// Student's own sleep data, whose interval is in every textbook.
    #[test]
    fn few_values_get_students_interval() {
        let (low, high) = interval(&[1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4], 1);
        assert_eq!(format!("{low:.4} {high:.4}"), "0.7001 2.4599");
    }

    /// A resample holds the 1 a binomial number of times: 3 or fewer in 98.2%, 2 or fewer in 92.1%.
    #[test]
    fn an_outlier_gets_the_bootstraps_tail() {
        let mut values = [0.0; 100];
        values[0] = 1.0;
        assert!((interval(&values, 1).1 - 0.03).abs() < 1e-12);
    }

    #[test]
    fn no_difference_is_called_one_no_more_than_it_should_be() {
        let mut random = Rng::with_seed(7);
        let mut is_called = |seed: &u64| {
            let values = [(); 5].map(|()| random.f64() + random.f64() + random.f64() - 1.5);
            let (low, high) = interval(&values, *seed);
            low > 0.0 || high < 0.0
        };
        let called = (0..400).filter(&mut is_called).count();
        assert!((8..=32).contains(&called), "{called} of 400");
    }

    #[test]
    fn the_sign_test_counts_both_tails() {
        assert!((sign_test(9, 1) - 22.0 / 1024.0).abs() < 1e-12);
        assert_eq!([sign_test(0, 0), sign_test(3, 3)], [1.0, 1.0]);
    }
}
