//! One turn in one direction: which passes to make, which to keep, and the sample that they give.

use std::time::Duration;

use ltcb_results::{Statistic, median, quantiles};
use serde::{Deserialize, Serialize};

use crate::elapsed::FileTime;

/// A first pass this long is kept, since warming up would change it too little to matter.
pub const LONG_PASS: Duration = Duration::from_millis(100);
/// A pass this long is kept even if it was paused, since to repeat it would cost too much.
pub const COSTLY_PASS: Duration = Duration::from_secs(60);
/// Under a tool that throttles by stopping processes, no pass is ever free of pauses.
const MAX_PAUSED_PASSES_IN_A_ROW: u32 = 3;
/// In a shorter pass each call is repeated, to stay far above the clock's resolution.
const MIN_PASS: Duration = Duration::from_micros(20);
const MAX_CALLS: u32 = 1 << 16;
/// A turn holds at most this many times. With more, those so far are replaced by their sample.
const MAX_TIMES: usize = 1 << 18;

/// A turn goes on until it has made this many passes and taken this long.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    pub passes: u32,
    pub time: Duration,
}

impl Effort {
    pub const ONE_PASS: Self = Self { passes: 1, time: Duration::ZERO };
}

/// One trip through all the files of a worker.
#[derive(Debug)]
pub struct Pass {
    /// For each file, without any pause.
    pub times: Vec<FileTime>,
    /// For each file, the calls that were timed one by one.
    pub call_nanoseconds: Vec<Vec<u64>>,
    /// The whole pass with its checks, without any pause.
    pub spent: Duration,
    pub was_paused: bool,
}

/// What a turn found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sample {
    /// For each file, the pass that the statistic takes.
    pub times: Vec<FileTime>,
    /// For each file, the quantiles of the single calls of the last pass that timed any. That is an
    /// ordinary pass, and not the best.
    pub call_nanoseconds: Vec<Vec<u64>>,
    pub passes: u64,
    /// How many calls were timed together.
    pub calls: u32,
    pub spent: Duration,
    /// Whether a pause was subtracted from any of its passes.
    pub was_paused: bool,
}

impl Sample {
    /// The time of all the files together.
    pub fn wall_seconds(&self) -> f64 {
        self.times.iter().map(|time| time.wall).sum()
    }
}

/// What a worker remembers of one direction between turns.
pub struct Sampler {
    calls: u32,
    is_warm: bool,
}

impl Sampler {
    pub fn new() -> Self {
        Self { calls: 1, is_warm: false }
    }

    /// Takes a turn. `make_pass` is given how many times to call the codec on each file.
    pub fn sample<E>(
        &mut self,
        effort: Effort,
        statistic: Statistic,
        mut make_pass: impl FnMut(u32) -> Result<Pass, E>,
    ) -> Result<Sample, E> {
        let (mut kept, mut passes, mut single_calls) = (Vec::new(), 0, Vec::new());
        let (mut spent, mut was_paused, mut paused_in_a_row) = (Duration::ZERO, false, 0);
        while passes < u64::from(effort.passes.max(1)) || spent < effort.time {
            let pass = make_pass(self.calls)?;
            spent += pass.spent;
            paused_in_a_row = if pass.was_paused { paused_in_a_row + 1 } else { 0 };
            let can_repeat =
                pass.spent < COSTLY_PASS && paused_in_a_row <= MAX_PAUSED_PASSES_IN_A_ROW;
            if (pass.was_paused && can_repeat) || self.is_only_preparation(&pass) {
                continue;
            }
            passes += 1;
            was_paused |= pass.was_paused;
            if kept.len() * pass.times.len() >= MAX_TIMES {
                kept = vec![pick(&kept, statistic)];
            }
            kept.push(pass.times);
            single_calls.resize(pass.call_nanoseconds.len(), Vec::new());
            let files = single_calls.iter_mut().zip(pass.call_nanoseconds);
            files.filter(|(_, new)| !new.is_empty()).for_each(|(old, new)| *old = new);
        }
        let call_nanoseconds = single_calls.into_iter().map(quantiles).collect();
        Ok(Sample {
            times: pick(&kept, statistic),
            call_nanoseconds,
            passes,
            calls: self.calls,
            spent,
            was_paused,
        })
    }

    /// Whether `pass` served only to warm up, or to find how many calls to time together.
    fn is_only_preparation(&mut self, pass: &Pass) -> bool {
        let per_call: f64 = pass.times.iter().map(|time| time.wall).sum();
        let length = per_call * f64::from(self.calls);
        if !std::mem::replace(&mut self.is_warm, true) {
            return length < LONG_PASS.as_secs_f64();
        }
        let is_too_short = length < MIN_PASS.as_secs_f64() && self.calls < MAX_CALLS;
        if is_too_short {
            self.calls *= 2;
        }
        is_too_short
    }
}

/// For each file, the pass that `statistic` takes.
fn pick(passes: &[Vec<FileTime>], statistic: Statistic) -> Vec<FileTime> {
    let of_file = |file| pick_one(passes.iter().map(|pass| pass[file]).collect(), statistic);
    (0..passes.first().map_or(0, Vec::len)).filter_map(of_file).collect()
}

/// The median clock of `times`, if any has one.
pub fn typical_clock<'a>(times: impl IntoIterator<Item = &'a FileTime>) -> Option<f64> {
    let clocks = Vec::from_iter(times.into_iter().filter_map(|time| time.hertz));
    (!clocks.is_empty()).then(|| median(&clocks))
}

/// The seconds and the CPU seconds of `time` as `statistic` takes them, with `steady` at `hertz`.
pub fn seconds_for(statistic: Statistic, time: FileTime, hertz: Option<f64>) -> (f64, f64) {
    if statistic == Statistic::Steady { time.at_clock(hertz) } else { (time.wall, time.cpu) }
}

/// The one of a file's `times` that `statistic` takes.
pub fn pick_one(mut times: Vec<FileTime>, statistic: Statistic) -> Option<FileTime> {
    let rank = Some(statistic.rank(times.len())).filter(|_| !times.is_empty())?;
    let hertz = typical_clock(&times);
    let seconds = |time: &FileTime| seconds_for(statistic, *time, hertz).0;
    let picked = *times.select_nth_unstable_by(rank, |a, b| seconds(a).total_cmp(&seconds(b))).1;
    let differs =
        |time: &FileTime| time.size_varies || time.compressed_bytes != picked.compressed_bytes;
    Some(FileTime { size_varies: times.iter().any(differs), ..picked })
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAUSED: f64 = -1.0;

    /// Samples passes of one file that take these seconds in turn. A negative one was paused.
    fn sample(statistic: Statistic, passes: u32, seconds: &[f64]) -> Sample {
        let mut seconds = seconds.iter().cycle();
        let effort = Effort { passes, time: Duration::ZERO };
        let sample = Sampler::new().sample::<()>(effort, statistic, |calls| {
            let next = *seconds.next().unwrap();
            let (wall, was_paused) = (next.abs(), next < 0.0);
            let spent = Duration::from_secs_f64(wall * f64::from(calls));
            let (times, call_nanoseconds) =
                (vec![FileTime { wall, ..FileTime::default() }], vec![vec![(wall * 1e9) as u64]]);
            Ok(Pass { times, call_nanoseconds, spent, was_paused })
        });
        sample.unwrap()
    }

    #[test]
    fn a_short_first_pass_is_a_warm_up_and_a_long_one_counts() {
        let short = sample(Statistic::Median, 3, &[0.09, 0.003, 0.001, 0.002]);
        assert_eq!((short.times[0].wall, short.passes), (0.002, 3));
        assert_eq!(sample(Statistic::Best, 3, &[0.2, 0.3, 0.4]).times[0].wall, 0.2);
    }

    #[test]
    fn single_calls_are_of_an_ordinary_pass_and_not_of_the_best() {
        assert_eq!(sample(Statistic::Best, 2, &[1.0, 3.0]).call_nanoseconds, [[3_000_000_000]]);
    }

    #[test]
    fn tiny_calls_are_timed_together() {
        let tiny = sample(Statistic::Best, 1, &[1e-7]);
        assert_eq!((tiny.calls, tiny.times[0].wall), (256, 1e-7));
    }

    #[test]
    fn a_paused_pass_is_repeated_unless_it_is_costly_or_every_pass_is_paused() {
        let figure = |seconds: &[f64]| {
            let sample = sample(Statistic::Best, 1, seconds);
            (sample.times[0].wall, sample.was_paused)
        };
        assert_eq!(figure(&[PAUSED * 1.0, 2.0]), (2.0, false));
        assert_eq!(figure(&[PAUSED * 7200.0, 2.0]), (7200.0, true));
        assert_eq!(figure(&[PAUSED * 1.0]), (1.0, true));
    }

    #[test]
    fn a_steady_pass_is_the_fewest_cycles_and_not_the_fastest_clock() {
        let time = |wall, own, hertz| FileTime { wall, own, cpu: own, hertz, ..Default::default() };
        let (in_a_burst, kept_waiting) = (time(1.0, 1.0, Some(5e9)), time(9.0, 1.5, Some(3e9)));
        let passes = vec![in_a_burst, kept_waiting];
        assert_eq!(pick_one(passes.clone(), Statistic::Steady), Some(kept_waiting));
        assert_eq!(pick_one(passes, Statistic::Best), Some(in_a_burst));
    }

    #[test]
    fn each_file_gets_its_own_best_pass() {
        let times = |walls: [f64; 2]| walls.map(|wall| FileTime { wall, ..Default::default() });
        let passes = [times([1.0, 9.0]).to_vec(), times([5.0, 2.0]).to_vec()];
        assert_eq!(pick(&passes, Statistic::Best), times([1.0, 2.0]));
    }
}
