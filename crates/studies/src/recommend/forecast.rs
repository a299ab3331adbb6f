//! How long measuring will take, which decides how large a sample can be.

use ltcb_runner::LONG_PASS;

use super::contenders::Contender;

/// Rough costs of measuring, apart from the coding: for each job, and for each byte of a pass.
const SECONDS_PER_JOB: f64 = 0.015;
const CHECKING_SECONDS_PER_BYTE: f64 = 0.7e-9;
/// The bounds on how far the time of one batch corrects the forecast of the next.
const PACES: [f64; 2] = [0.9, 4.0];

/// How a sample is measured.
#[derive(Clone, Copy)]
pub struct Effort {
    pub bytes: f64,
    pub parts: usize,
    pub runs: u32,
    pub min_time_seconds: f64,
    /// Whether its figures are stated.
    pub is_final: bool,
    /// Whether dictionaries are trained in folds, as a run on all the data trains them.
    pub in_folds: bool,
}

impl Effort {
    /// One pass over one part, of no size yet.
    pub fn of_search(min_time_seconds: f64) -> Self {
        Self { bytes: 0.0, parts: 1, runs: 1, min_time_seconds, is_final: false, in_folds: false }
    }

    /// With one pass, unless the times of `batch` must be exact.
    pub fn for_batch(self, batch: &[Contender]) -> Self {
        let runs = if batch.iter().any(|one| one.needs_exact_times) { self.runs } else { 1 };
        Self { runs, ..self }
    }
}

/// What earlier batches have shown about the time that measuring takes.
pub struct Forecast {
    /// How many times as long as the plain estimate it takes.
    pace: f64,
}

impl Forecast {
    pub fn new() -> Self {
        Self { pace: 1.1 }
    }

    /// Codecs mostly get slower as their sample grows, and the machine may be busy.
    pub fn learn(&mut self, forecast_seconds: f64, seconds: f64) {
        self.pace = (self.pace * (seconds / forecast_seconds).sqrt()).clamp(PACES[0], PACES[1]);
    }

    /// For one codec of these `speeds`.
    pub fn seconds(&self, speeds: [f64; 2], effort: Effort) -> f64 {
        let parts = effort.parts as f64;
        let direction = |speed: f64| {
            let pass = effort.bytes * (speed.recip() + CHECKING_SECONDS_PER_BYTE);
            // A long proof counts as a pass. A shorter one is followed by a warm-up.
            let uncounted = if pass / parts >= LONG_PASS.as_secs_f64() { 0.0 } else { 2.0 * pass };
            uncounted + (f64::from(effort.runs) * pass).max(effort.min_time_seconds / 2.0)
        };
        self.pace * (parts * SECONDS_PER_JOB + speeds.map(direction).iter().sum::<f64>())
    }
}

/// The largest size from `least` to `most` that `fits`, or else `least`.
pub fn largest(least: f64, most: f64, fits: impl Fn(f64) -> bool) -> f64 {
    let mut bytes = most.max(least);
    while bytes > least && !fits(bytes) {
        bytes = (0.95 * bytes).max(least);
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_that_took_longer_than_forecast_shrinks_the_next_sample() {
        let effort = |bytes| Effort { bytes, ..Effort::of_search(0.0) };
        let size = |forecast: &Forecast, seconds| {
            largest(1e3, 1e9, |bytes| forecast.seconds([1e6; 2], effort(bytes)) <= seconds)
        };
        let mut forecast = Forecast::new();
        let bytes = size(&forecast, 11.0);
        assert!((4.5e6..5e6).contains(&bytes), "{bytes}");
        forecast.learn(11.0, 44.0);
        assert!(size(&forecast, 11.0) < 0.55 * bytes);
        assert_eq!([0.0, 1e6].map(|seconds| size(&forecast, seconds)), [1e3, 1e9]);
    }
}
