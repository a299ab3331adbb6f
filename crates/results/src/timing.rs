use serde::{Deserialize, Serialize};

use crate::statistics::{median, spread};

/// The codec that every speed is a multiple of (Arnold and Bell, section 3.3.2).
pub const YARDSTICK: &str = "compress";

/// The times of one direction of a row. All are in seconds for one pass over the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Timing {
    /// The median of `samples`.
    pub seconds: f64,
    /// The median absolute deviation of `samples` as a fraction of `seconds`. One sample has none.
    pub spread: Option<f64>,
    /// The median of `cpu_samples`, where the platform has a CPU clock.
    pub cpu_seconds: Option<f64>,
    /// Speed as a multiple of the yardstick's: the median of `yardstick_samples` over `seconds`.
    pub relative: Option<f64>,
    /// The threads that a built-in codec may use. Unknown for a program.
    pub threads: Option<usize>,
    /// How many passes were timed together, and averaged, for each sample.
    pub calls_per_sample: u32,
    /// Wall-clock times, in the order taken.
    pub samples: Vec<f64>,
    /// The CPU time of each sample, over all threads.
    pub cpu_samples: Vec<f64>,
    /// The yardstick's wall-clock times on the same file.
    pub yardstick_samples: Vec<f64>,
}

impl Timing {
    /// Summarises samples of wall time and of CPU time. It has no yardstick yet.
    pub fn new(samples: Vec<f64>, cpu_samples: Vec<f64>, calls_per_sample: u32) -> Self {
        Self {
            seconds: median(&samples),
            spread: spread(&samples),
            cpu_seconds: Some(median(&cpu_samples)).filter(|seconds| *seconds > 0.0),
            relative: None,
            threads: None,
            calls_per_sample,
            samples,
            cpu_samples,
            yardstick_samples: Vec::new(),
        }
    }

    /// Takes the yardstick's samples on the same file, and works out the relative speed.
    pub fn set_yardstick(&mut self, samples: Vec<f64>) {
        self.relative = Some(median(&samples) / self.seconds).filter(|ratio| ratio.is_finite());
        self.yardstick_samples = samples;
    }
}
