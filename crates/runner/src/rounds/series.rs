//! One direction of a workload: when it is due for a turn, and the samples that it has.

use std::time::Duration;

use ltcb_results::{Settings, Statistic, Timing, quantiles};

use crate::elapsed::FileTime;
use crate::job::turn::{Effort, Sample, pick_one, seconds_for, typical_clock};

/// With the usual effort and one file, a turn then takes 40 ms.
pub const ROUNDS: u32 = 25;
/// A shorter turn would be spent on refilling the caches.
const MIN_TURN: Duration = Duration::from_millis(20);
/// The fewest passes unless the user chooses, by the seconds of one pass over the whole corpus.
/// Three give an uncertainty. A longer pass than these is not repeated.
const DEFAULT_PASSES: [(f64, u32); 2] = [(1.5, 4), (20.0, 3)];
/// A steady figure that is still unsure takes part in up to this many more rounds, for up to
/// [`MAX_EXTRA_SHARE`] times its usual time.
pub const EXTRA_ROUNDS: u32 = MAX_EXTRA_SHARE * ROUNDS;
const MAX_EXTRA_SHARE: u32 = 3;
/// In seconds, over the whole corpus. Longer passes would cost too much.
const MAX_PASS_WITH_EXTRAS: f64 = 2.0;
/// Each turn of a workload that is not kept in memory loads its file again. So it has no extra
/// rounds, and a round trip of more seconds than this is not repeated.
const MAX_REPEATED_IF_RELOADED: f64 = 10.0;
const WANTED_UNCERTAINTY: f64 = 0.02;
/// About how many single calls the row of a whole file keeps.
const CALLS_OF_ONE_MESSAGE: usize = 6;

pub struct Series {
    statistic: Statistic,
    min_time: Duration,
    runs: Option<u32>,
    /// The workload's fraction of its corpus.
    share: f64,
    /// The shortest pass so far, even if it is no sample.
    pass_seconds: f64,
    samples: Vec<Sample>,
    /// How many of `samples` are from the usual rounds.
    usual_samples: usize,
    /// A pass each way, if its worker is not kept between turns.
    pub reloaded_seconds: Option<f64>,
}

impl Series {
    /// `pass_seconds` is how long the proofs took in this direction.
    pub fn new(settings: &Settings, share: f64, pass_seconds: f64) -> Self {
        let seconds = settings.min_time_seconds.unwrap_or(0.0) * share / 2.0;
        Self {
            statistic: settings.statistic.unwrap_or_default(),
            min_time: Duration::try_from_secs_f64(seconds).unwrap_or_default(),
            runs: settings.runs,
            share,
            pass_seconds,
            samples: Vec::new(),
            usual_samples: 0,
            reloaded_seconds: None,
        }
    }

    pub fn pass_seconds(&self) -> f64 {
        self.pass_seconds
    }

    /// What it must do in `round`, from 1, to have made that share of its time and of its passes.
    pub fn due(&self, round: u32) -> Option<Effort> {
        let shortest = MIN_TURN.min(self.min_time / self.fewest_passes());
        if round > ROUNDS {
            let time = (self.min_time / ROUNDS).max(shortest);
            return self.needs_extra_turn().then_some(Effort { passes: 1, time });
        }
        let fewest = u64::from(self.fewest_passes());
        let passes_due = (fewest * u64::from(round)).div_ceil(ROUNDS.into());
        // A reloaded workload has only as many turns as it needs passes, which share its time.
        let time_due = match self.reloaded_seconds {
            Some(_) => self.min_time.mul_f64(passes_due as f64 / fewest as f64),
            None => self.min_time * round / ROUNDS,
        };
        let time_behind = time_due.saturating_sub(spent(&self.samples));
        let passes_behind = passes_due.saturating_sub(self.passes());
        if time_behind.is_zero() && passes_behind == 0 {
            return None;
        }
        let passes = u32::try_from(passes_behind).unwrap_or(u32::MAX).max(1);
        Some(Effort { passes, time: time_behind.max(shortest) })
    }

    pub fn add(&mut self, round: u32, sample: Sample) {
        self.pass_seconds = self.pass_seconds.min(sample.wall_seconds());
        self.samples.push(sample);
        self.usual_samples += usize::from(round <= ROUNDS);
    }

    /// Forgets a file that has failed. The later ones move up.
    pub fn remove(&mut self, file: usize) {
        for sample in &mut self.samples {
            sample.times.remove(file);
            sample.call_nanoseconds.remove(file);
        }
    }

    /// Whether any pass had another compressed size of the file than `bytes`.
    pub fn has_other_size(&self, file: usize, bytes: u64) -> bool {
        let mut times = self.samples.iter().map(|sample| sample.times[file]);
        times.any(|time| time.size_varies || time.compressed_bytes != bytes)
    }

    /// The compressed size in the pass that gives the file's time.
    pub fn timed_size(&self, file: usize) -> Option<u64> {
        let times = Vec::from_iter(self.samples.iter().map(|sample| sample.times[file]));
        pick_one(times, self.statistic).map(|time| time.compressed_bytes)
    }

    /// One time of each sample.
    pub fn times(&self) -> impl Iterator<Item = &FileTime> {
        self.samples.iter().filter_map(|sample| sample.times.first())
    }

    /// What the usual rounds took.
    pub fn usual_time(&self) -> Duration {
        spent(&self.samples[..self.usual_samples])
    }

    pub fn extra_time(&self) -> Duration {
        spent(&self.samples[self.usual_samples..])
    }

    /// From the samples with this compressed size, if there are any. A steady one is at `hertz`.
    pub fn timing(&self, file: usize, bytes: u64, hertz: Option<f64>) -> Timing {
        let all = self.samples.iter().map(|sample| sample.times[file]);
        let has_none = all.clone().all(|time| time.compressed_bytes != bytes);
        let times = all.filter(|time| has_none || time.compressed_bytes == bytes);
        let seconds = |time| seconds_for(self.statistic, time, hertz);
        let (samples, cpu) = times.map(seconds).unzip();
        let mut timing = Timing::new(self.statistic, samples, cpu);
        timing.clock_hertz = hertz.filter(|_| self.statistic == Statistic::Steady);
        let gives_figure = |sample: &&Sample| {
            self.statistic == Statistic::Median || seconds(sample.times[file]).0 == timing.seconds
        };
        timing.paused = self.samples.iter().filter(gives_figure).any(|sample| sample.was_paused);
        timing.passes = Some(self.passes());
        timing.calls_per_sample = self.samples.iter().map(|sample| sample.calls).max().unwrap_or(1);
        timing
    }

    /// The quantiles of a file's single calls in all the turns.
    pub fn call_nanoseconds(&self, file: usize, messages: u64) -> Vec<u64> {
        let stride = if messages > 1 { 1 } else { self.samples.len() / CALLS_OF_ONE_MESSAGE };
        let turns = self.samples.iter().step_by(stride.max(1));
        quantiles(turns.flat_map(|sample| sample.call_nanoseconds[file].clone()).collect())
    }

    fn needs_extra_turn(&self) -> bool {
        let may_have_more = self.runs.is_none()
            && self.reloaded_seconds.is_none()
            && self.statistic == Statistic::Steady
            && self.corpus_seconds() <= MAX_PASS_WITH_EXTRAS
            && self.extra_time() < self.usual_time() * MAX_EXTRA_SHARE;
        may_have_more && self.uncertainty().is_some_and(|found| found > WANTED_UNCERTAINTY)
    }

    /// Of all its files together.
    fn uncertainty(&self) -> Option<f64> {
        let hertz = typical_clock(self.times());
        let total = |sample: &Sample| sample.times.iter().map(|time| time.at_clock(hertz).0).sum();
        Timing::new(self.statistic, self.samples.iter().map(total).collect(), Vec::new())
            .uncertainty
    }

    fn passes(&self) -> u64 {
        self.samples.iter().map(|sample| sample.passes).sum()
    }

    /// About how long a pass over the whole corpus takes.
    fn corpus_seconds(&self) -> f64 {
        self.pass_seconds / self.share
    }

    fn fewest_passes(&self) -> u32 {
        let usual = DEFAULT_PASSES.iter().find(|(longest, _)| self.corpus_seconds() <= *longest);
        let reloaded =
            self.reloaded_seconds.map(|both| if both <= MAX_REPEATED_IF_RELOADED { 3 } else { 1 });
        self.runs.or(reloaded).or(usual.map(|(_, passes)| *passes)).unwrap_or(1).max(1)
    }
}

fn spent(samples: &[Sample]) -> Duration {
    samples.iter().map(|sample| sample.spent).sum()
}
