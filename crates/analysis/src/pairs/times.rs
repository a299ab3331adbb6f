//! One side's time on one file, and what it might have been in another run.

use fastrand::Rng;
use ltcb_results::{Timing, median};
use statrs::statistics::Statistics;

use super::interval::{Noisy, draw, normal};

/// The standard deviation that a stated uncertainty stands for. Two runs agree within the sum of
/// theirs nine times in ten, and a normal difference is within 1.645 √2 deviations as often.
pub const DEVIATION_PER_UNCERTAINTY: f64 = 2.0 / (1.645 * std::f64::consts::SQRT_2);
/// How often a median is drawn again to find its noise. The error of their mean adds a hundredth to
/// the variance.
const DRAWS_OF_A_MEDIAN: usize = 100;

/// Format version 1 states no uncertainty, so the samples of its median are drawn again.
#[derive(Clone, Copy)]
enum Time<'a> {
    Stated { seconds: f64, uncertainty: f64 },
    MedianOf(&'a [f64]),
}

impl<'a> Time<'a> {
    /// None unless there are samples, and all are above zero.
    fn new(of: &Timing, samples: &'a [f64], seconds: f64, noise: Option<f64>) -> Option<Self> {
        let is_sound = !samples.is_empty() && samples.iter().all(|time| *time > 0.0);
        match of.statistic {
            _ if !is_sound => None,
            None => Some(Self::MedianOf(samples)),
            Some(_) => (seconds > 0.0)
                .then_some(Self::Stated { seconds, uncertainty: noise.unwrap_or(0.0) }),
        }
    }

    fn seconds(self) -> f64 {
        match self {
            Self::Stated { seconds, .. } => seconds,
            Self::MedianOf(samples) => median(samples),
        }
    }

    /// The logarithm of what [`resampled`](Self::resampled) gives.
    fn logarithm(self, random: &mut Rng) -> Noisy {
        match self {
            Self::Stated { seconds, uncertainty } => {
                Noisy { mean: seconds.ln(), variance: deviation_of_logarithm(uncertainty).powi(2) }
            }
            Self::MedianOf(_) => {
                let draws = [(); DRAWS_OF_A_MEDIAN].map(|()| self.resampled(random).ln());
                Noisy { mean: draws.mean(), variance: draws.variance() }
            }
        }
    }

    fn resampled(self, random: &mut Rng) -> f64 {
        match self {
            Self::Stated { seconds, uncertainty: 0.0 } => seconds,
            Self::Stated { seconds, uncertainty } => {
                seconds * (deviation_of_logarithm(uncertainty) * normal(random)).exp()
            }
            Self::MedianOf(samples) => {
                median(&Vec::from_iter(samples.iter().map(|_| draw(samples, random))))
            }
        }
    }
}

/// A codec's time, and the yardstick's if it is to be divided by that.
#[derive(Clone, Copy)]
pub(super) struct SideTime<'a> {
    codec: Time<'a>,
    yardstick: Time<'a>,
    pub samples: usize,
}

impl<'a> SideTime<'a> {
    pub fn of(timing: &'a Timing, by_yardstick: bool) -> Option<Self> {
        let codec = Time::new(timing, &timing.samples, timing.seconds, timing.uncertainty)?;
        let yardstick = if by_yardstick {
            let seconds = timing.relative.unwrap_or(0.0) * timing.seconds;
            Time::new(timing, &timing.yardstick_samples, seconds, timing.yardstick_uncertainty())?
        } else {
            Time::Stated { seconds: 1.0, uncertainty: 0.0 }
        };
        Some(Self { codec, yardstick, samples: timing.samples.len() })
    }

    pub fn codec_seconds(self) -> f64 {
        self.codec.seconds()
    }

    /// What is compared with the other side's.
    pub fn value(self) -> f64 {
        self.codec.seconds() / self.yardstick.seconds()
    }

    /// The logarithm of what [`resampled`](Self::resampled) gives.
    pub fn logarithm(self, random: &mut Rng) -> Noisy {
        self.codec.logarithm(random).less(self.yardstick.logarithm(random))
    }

    pub fn resampled(self, random: &mut Rng) -> f64 {
        self.codec.resampled(random) / self.yardstick.resampled(random)
    }
}

/// A short pass that waited for a processor can state an uncertainty of 500. That is a factor of
/// 501, and not one of e to the 500.
fn deviation_of_logarithm(uncertainty: f64) -> f64 {
    DEVIATION_PER_UNCERTAINTY * uncertainty.ln_1p()
}
