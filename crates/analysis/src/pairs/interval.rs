//! Confidence intervals, and the sign test.

use std::f64::consts::TAU;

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

/// A value that another run would give a little differently.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Noisy {
    pub mean: f64,
    pub variance: f64,
}

impl Noisy {
    /// The difference of two independent values.
    pub fn less(self, other: Self) -> Self {
        Self { mean: self.mean - other.mean, variance: self.variance + other.variance }
    }
}

impl Bootstrap {
    /// How many times the data are drawn again.
    const RESAMPLES: usize = 10_000;

    /// None unless `confidence` is from 0.5 to 0.999, which the resamples can resolve.
    pub fn new(confidence: f64, seed: u64) -> Option<Self> {
        (0.5..=0.999).contains(&confidence).then_some(Self { confidence, seed, widens: true })
    }

    /// A sentence that says how the intervals are made.
    pub fn describe(&self) -> String {
        format!(
            "Each interval is a {}% confidence interval: a percentile bootstrap over files and \
             the noise of timing ({} resamples, seed {}), widened to Student's t where that is wider.",
            (self.confidence * 1e5).round() / 1e3,
            Self::RESAMPLES,
            self.seed,
        )
    }

    /// An interval for the mean of `values`. `sum_of_resample` draws as many afresh, and adds them up.
    ///
    /// The percentile bootstrap follows skewed data but is too narrow on a corpus's few files, so
    /// each end is moved out to that of Student's t interval where that is further.
    pub(super) fn interval_of_sums(
        &self,
        values: &[f64],
        mut sum_of_resample: impl FnMut(&mut Rng) -> f64,
    ) -> (f64, f64) {
        let mut random = self.random();
        let mean = |_| sum_of_resample(&mut random) / values.len() as f64;
        let mut means: Vec<f64> = (0..Self::RESAMPLES).map(mean).collect();
        let tail = ((1.0 - self.confidence) / 2.0 * Self::RESAMPLES as f64) as usize;
        let mut at = |rank| *means.select_nth_unstable_by(rank, f64::total_cmp).1;
        let (low, high) = (at(tail), at(Self::RESAMPLES - 1 - tail));
        self.students_interval(values)
            .filter(|_| self.widens)
            .map_or((low, high), |t| (low.min(t.0), high.max(t.1)))
    }

    /// The same for values that have no noise of their own.
    pub(super) fn interval(&self, values: &[f64]) -> (f64, f64) {
        self.interval_of_sums(values, |random| values.iter().map(|_| draw(values, random)).sum())
    }

    pub(super) fn random(&self) -> Rng {
        Rng::with_seed(self.seed)
    }

    /// The percentile bootstrap alone, never moved out to Student's interval.
    pub fn unwidened(self) -> Self {
        Self { widens: false, ..self }
    }

    /// How many standard deviations a normal interval reaches to each side.
    pub fn deviations(&self) -> f64 {
        Normal::standard().inverse_cdf(0.5 + self.confidence / 2.0)
    }

    /// The interval of the median of `values`, which holds whatever their distribution. None if they
    /// are too few.
    pub fn interval_of_median(&self, values: &[f64]) -> Option<(f64, f64)> {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let is_unlikely =
            |below: &usize| sign_test(*below, sorted.len() - below) <= 1.0 - self.confidence;
        let outside = (0..sorted.len() / 2).take_while(is_unlikely).last()?;
        Some((sorted[outside], sorted[sorted.len() - 1 - outside]))
    }

    fn students_interval(&self, values: &[f64]) -> Option<(f64, f64)> {
        let count = values.len() as f64;
        let t =
            StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.5 + self.confidence / 2.0);
        let half_width = t * values.std_dev() / count.sqrt();
        Some((values.mean() - half_width, values.mean() + half_width))
    }
}

/// One of `items`, drawn alike on 32 and 64 bits.
#[inline]
pub(super) fn draw<T: Copy>(items: &[T], random: &mut Rng) -> T {
    items[random.u64(..items.len() as u64) as usize]
}

/// A standard normal variate, by the Box-Muller transform.
pub(super) fn normal(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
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
        Bootstrap::new(0.95, seed).unwrap().interval(values)
    }

    /// The ranks are those of the usual tables for a median.
    #[test]
    fn the_interval_of_a_median_has_the_tabled_ranks() {
        let ranks = |confidence, count| {
            let values = Vec::from_iter((1..=count).rev().map(f64::from));
            Bootstrap::new(confidence, 1).unwrap().interval_of_median(&values)
        };
        assert_eq!([7, 8].map(|count| ranks(0.99, count)), [None, Some((1.0, 8.0))]);
        assert_eq!(ranks(0.95, 25), Some((8.0, 18.0)));
        assert_eq!(ranks(0.99, 25), Some((6.0, 20.0)));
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

        // It holds on thousands of files too.
        let mut log_chance = -5000.0 * 2_f64.ln();
        let mut tail = 0.0;
        for heads in 0..=2430 {
            tail += log_chance.exp();
            log_chance += (f64::from(5000 - heads) / f64::from(heads + 1)).ln();
        }
        assert!((sign_test(2570, 2430) / (2.0 * tail) - 1.0).abs() < 1e-6);
    }
}
