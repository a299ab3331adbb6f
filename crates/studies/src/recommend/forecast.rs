//! How long a round will take, which decides how large its sample can be.

use crate::recommend::needs::Figures;

/// Rough costs of measuring, apart from the coding: for each codec, each job, and each byte.
const SECONDS_PER_CODEC: f64 = 0.05;
const SECONDS_PER_JOB: f64 = 0.0005;
const CHECKING_SECONDS_PER_BYTE: f64 = 1.5e-9;
/// A proof or a warm-up that takes this long counts as a pass.
const MIN_COUNTED_PROOF_SECONDS: f64 = 0.1;
/// The most that one round's time corrects the next one's forecast downwards.
const MIN_PACE: f64 = 0.8;

/// What the earlier rounds have shown about the time that measuring takes.
pub struct Forecast {
    mean_file_bytes: f64,
    seconds_per_codec: f64,
    /// How many times as long as forecast the coding takes.
    pace: f64,
    /// The yardstick is timed in every round.
    pub yardstick_speeds: [f64; 2],
}

/// The timing of some codecs, each given by its two speeds in an earlier round.
pub struct Work {
    pub speeds: Vec<[f64; 2]>,
    pub runs: u32,
    pub min_time_seconds: f64,
}

impl Forecast {
    pub fn new(mean_file_bytes: f64) -> Self {
        let yardstick_speeds = [f64::INFINITY; 2];
        Self { mean_file_bytes, seconds_per_codec: SECONDS_PER_CODEC, pace: 1.0, yardstick_speeds }
    }

    /// The first round's sample is so small that most of its time goes into starting each codec.
    pub fn learn_from_first_round(&mut self, measured: &[Figures], bytes: f64, seconds: f64) {
        let speeds = Vec::from_iter(measured.iter().map(|figures| figures.speeds));
        let work = Work { speeds, runs: 1, min_time_seconds: 0.0 };
        let starting = (seconds - self.coding_seconds(&work, bytes)) / work.codecs();
        self.seconds_per_codec = starting.max(SECONDS_PER_CODEC);
    }

    /// Codecs mostly get slower as their sample grows.
    pub fn learn(&mut self, work: &Work, bytes: f64, seconds: f64) {
        self.pace = (self.pace * seconds / self.seconds(work, bytes)).max(MIN_PACE);
    }

    pub fn seconds(&self, work: &Work, bytes: f64) -> f64 {
        work.codecs() * self.seconds_per_codec + self.pace * self.coding_seconds(work, bytes)
    }

    /// The largest sample, from `least` to `most` bytes, on which `work` takes at most `seconds`.
    pub fn largest_sample(&self, work: &Work, seconds: f64, least: f64, most: f64) -> f64 {
        let mut bytes = most;
        while bytes > least && self.seconds(work, bytes) > seconds {
            bytes = (0.95 * bytes).max(least);
        }
        bytes
    }

    fn coding_seconds(&self, work: &Work, bytes: f64) -> f64 {
        let files = (bytes / self.mean_file_bytes).max(1.0);
        let direction = |speed: &f64| {
            let pass = bytes * (speed.recip() + CHECKING_SECONDS_PER_BYTE);
            let is_proof_counted = pass / files >= MIN_COUNTED_PROOF_SECONDS;
            let uncounted = if is_proof_counted { 0.0 } else { 2.0 * pass };
            uncounted + (f64::from(work.runs) * pass).max(work.min_time_seconds / 2.0)
        };
        let speeds = work.speeds.iter().chain([&self.yardstick_speeds]).flatten();
        speeds.map(direction).sum::<f64>() + work.codecs() * files * SECONDS_PER_JOB
    }
}

impl Work {
    /// With the yardstick.
    pub fn codecs(&self) -> f64 {
        self.speeds.len() as f64 + 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_that_took_longer_than_forecast_shrinks_the_next_sample() {
        let work = Work { speeds: vec![[1e6, 1e6]], runs: 1, min_time_seconds: 0.0 };
        let mut forecast = Forecast::new(1e9);
        let bytes = forecast.largest_sample(&work, 10.0, 1e3, 1e9);
        assert!((4.5e6..5e6).contains(&bytes), "{bytes}");
        forecast.learn(&work, bytes, 20.0);
        assert!(forecast.largest_sample(&work, 10.0, 1e3, 1e9) < 0.55 * bytes);
        assert_eq!(forecast.largest_sample(&work, 0.0, 1e3, 1e9), 1e3);
        assert_eq!(forecast.largest_sample(&work, 1e6, 1e3, 1e9), 1e9);
    }
}
