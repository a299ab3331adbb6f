use serde::{Deserialize, Serialize};

use crate::latency::quantiles;
use crate::statistic::{Statistic, median, spread};

/// The codec that every speed is a multiple of (Arnold and Bell, section 3.3.2).
pub const YARDSTICK: &str = "compress";

/// The times of one direction of a row. All are in seconds for one pass over the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Timing {
    /// The figure that `statistic` takes from `samples`.
    pub seconds: f64,
    /// The median absolute deviation of `samples` as a fraction of their median. One has none.
    pub spread: Option<f64>,
    /// The CPU time that goes with `seconds`, where the platform has a CPU clock.
    pub cpu_seconds: Option<f64>,
    /// Speed as a multiple of the yardstick's: the figure of `yardstick_samples` over `seconds`.
    pub relative: Option<f64>,
    /// The threads that a codec in memory may use: its own, times those of `--threads`. Unknown for a program.
    pub threads: Option<usize>,
    /// How many calls were timed together, and averaged, because one is too short for the clock.
    pub calls_per_sample: u32,
    /// None for a time of format version 1, which is the median of passes made in one go.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub statistic: Option<Statistic>,
    /// The typical clock, at which every time here is given. Only `steady` has one, and only on a
    /// processor whose clock can be probed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clock_hertz: Option<f64>,
    /// How many passes the samples are taken from. Version 1 has one for each sample.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub passes: Option<u64>,
    /// A fraction of `seconds`. Two runs agree within the sum of theirs nine times in ten. A single
    /// sample has none, and nor has version 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<f64>,
    /// The figure comes from a pass that was stopped for a while, and that time was subtracted.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub paused: bool,
    /// The codec's calls gave several sizes. The samples are of those that gave the row's, if any did.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub size_varies: bool,
    /// The times in the order taken: of each turn, the pass that `statistic` takes.
    pub samples: Vec<f64>,
    /// The CPU time of each sample, over all threads.
    pub cpu_samples: Vec<f64>,
    /// The yardstick's samples on the same file.
    pub yardstick_samples: Vec<f64>,
    /// The [`quantiles`] of single calls in ordinary passes. Only a codec in memory on one thread has them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub call_nanoseconds: Vec<u64>,
}

impl Timing {
    /// Summarises samples of wall time and of CPU time, one for each pass. It has no yardstick yet.
    pub fn new(statistic: Statistic, samples: Vec<f64>, cpu_samples: Vec<f64>) -> Self {
        let seconds = statistic.of(&samples);
        let cpu_seconds = match statistic {
            Statistic::Steady | Statistic::Best => {
                let taken = samples.iter().position(|sample| *sample == seconds);
                taken.and_then(|taken| cpu_samples.get(taken).copied())
            }
            Statistic::Median => Some(median(&cpu_samples)),
        };
        Self {
            seconds,
            spread: spread(&samples),
            cpu_seconds: cpu_seconds.filter(|seconds| *seconds > 0.0),
            relative: None,
            threads: None,
            calls_per_sample: 1,
            statistic: Some(statistic),
            clock_hertz: None,
            passes: Some(samples.len() as u64),
            uncertainty: statistic.uncertainty(&samples),
            paused: false,
            size_varies: false,
            samples,
            cpu_samples,
            yardstick_samples: Vec::new(),
            call_nanoseconds: Vec::new(),
        }
    }

    /// Which pass gives `seconds`, in any format version.
    pub fn statistic_used(&self) -> Statistic {
        self.statistic.unwrap_or(Statistic::Median)
    }

    /// `seconds` in cycles of the clock.
    pub fn cycles(&self) -> Option<f64> {
        Some(self.seconds * self.clock_hertz?)
    }

    /// Gives its times at another clock, if it has one.
    pub fn set_clock(&mut self, hertz: f64) {
        let Some(factor) = self.clock_hertz.filter(|own| *own != hertz).map(|own| own / hertz)
        else {
            return;
        };
        self.seconds = stretched(self.seconds, self.cpu_seconds.unwrap_or(0.0), factor);
        for (seconds, cpu) in self.samples.iter_mut().zip(&self.cpu_samples) {
            *seconds = stretched(*seconds, *cpu, factor);
        }
        let on_processor = self.cpu_samples.iter_mut().chain(&mut self.cpu_seconds);
        on_processor.chain(&mut self.yardstick_samples).for_each(|seconds| *seconds *= factor);
        self.clock_hertz = Some(hertz);
        let yardstick_samples = std::mem::take(&mut self.yardstick_samples);
        self.set_yardstick(yardstick_samples);
    }

    /// Takes the yardstick's samples on the same file, and works out the relative speed.
    pub fn set_yardstick(&mut self, samples: Vec<f64>) {
        let yardstick_seconds = self.statistic_used().of(&samples);
        self.relative = Some(yardstick_seconds / self.seconds).filter(|ratio| ratio.is_finite());
        self.yardstick_samples = samples;
    }

    /// Adds the samples of `later`, which is the same job in a later run.
    pub fn pool(&mut self, later: &Self) {
        let mut later = later.clone();
        self.clock_hertz.into_iter().for_each(|hertz| later.set_clock(hertz));
        let both = |samples: fn(&Self) -> &[f64]| [samples(self), samples(&later)].concat();
        let mut pooled = Self {
            clock_hertz: self.clock_hertz,
            threads: self.threads,
            calls_per_sample: self.calls_per_sample.max(later.calls_per_sample),
            passes: self.passes.zip(later.passes).map(|(ours, theirs)| ours + theirs),
            paused: self.paused || later.paused,
            size_varies: self.size_varies || later.size_varies,
            call_nanoseconds: quantiles(
                [&*self.call_nanoseconds, &later.call_nanoseconds].concat(),
            ),
            ..Self::new(self.statistic_used(), both(|t| &t.samples), both(|t| &t.cpu_samples))
        };
        pooled.set_yardstick(both(|timing| &timing.yardstick_samples));
        *self = pooled;
    }

    /// Like `uncertainty`, for the yardstick's figure.
    pub fn yardstick_uncertainty(&self) -> Option<f64> {
        self.statistic?.uncertainty(&self.yardstick_samples)
    }
}

/// What a call of `seconds` takes if work on a processor takes `factor` times as long. Time that it
/// spends asleep does not change.
pub fn stretched(seconds: f64, cpu_seconds: f64, factor: f64) -> f64 {
    seconds + cpu_seconds.min(seconds) * (factor - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faster_clock_shortens_work_and_not_sleep() {
        let at_twice_the_clock = |seconds, cpu| {
            let mut timing = Timing::new(Statistic::Steady, vec![seconds], vec![cpu]);
            timing.clock_hertz = Some(2e9);
            timing.set_yardstick(vec![8.0]);
            timing.set_clock(4e9);
            (timing.seconds, timing.cycles().unwrap(), timing.relative.unwrap())
        };
        assert_eq!(at_twice_the_clock(2.0, 2.0), (1.0, 4e9, 4.0));
        assert_eq!(at_twice_the_clock(2.0, 4.0), (1.0, 4e9, 4.0));
        assert_eq!(at_twice_the_clock(5.0, 2.0), (4.0, 16e9, 1.0));
    }
}
