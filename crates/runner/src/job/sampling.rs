//! How many times to repeat a pass, and in what order.

use std::time::Duration;

use ltcb_results::{Timing, spread};

use crate::elapsed::Elapsed;

/// A pass this long is its own only sample: warming up would change it too little to matter.
const LONG_PASS: Duration = Duration::from_secs(1);
/// A file this large fits in no cache, so on it a shorter pass is long enough. A very fast codec is
/// still repeated, since the page faults of its first output would show.
const LARGE_FILE: u64 = 50_000_000;
const LONG_PASS_ON_LARGE_FILE: Duration = Duration::from_millis(300);
/// Shorter passes are timed several at once, to stay far above the clock's resolution.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(1);
/// Sampling ends here, steady or not, once there are [`FEWEST_SAMPLES`].
const BUDGET: Duration = Duration::from_millis(120);
const FEWEST_SAMPLES: usize = 3;
const MOST_SAMPLES: usize = 21;
/// Sampling ends early with this many samples, if their spread is at most [`STEADY_SPREAD`].
const STEADY_SAMPLES: usize = 7;
const STEADY_SPREAD: f64 = 0.02;
const MOST_CALLS: u32 = 1 << 20;

/// Whose pass to make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    Codec,
    Yardstick,
}

/// Times a codec whose first pass over `bytes` took `first`. `pass(who, calls)` makes and times more.
pub fn sample<E>(
    bytes: u64,
    first: Elapsed,
    has_yardstick: bool,
    mut pass: impl FnMut(Pass, u32) -> Result<Elapsed, E>,
) -> Result<Timing, E> {
    let long = if bytes >= LARGE_FILE { LONG_PASS_ON_LARGE_FILE } else { LONG_PASS };
    let mut all = vec![Series::warm_up(Pass::Codec, first, long, &mut pass)?];
    if has_yardstick {
        let first = pass(Pass::Yardstick, 1)?;
        all.push(Series::warm_up(Pass::Yardstick, first, long, &mut pass)?);
    }

    let mut spent = Duration::ZERO;
    for rounds in 0..MOST_SAMPLES {
        let has_enough = all.iter().all(Series::has_enough);
        if has_enough || (rounds >= FEWEST_SAMPLES && spent >= BUDGET) {
            break;
        }
        for series in all.iter_mut().filter(|series| !series.is_long) {
            let elapsed = pass(series.who, series.calls)?;
            series.push(elapsed);
            spent += elapsed.wall;
        }
    }

    let codec = all.remove(0);
    let mut timing = Timing::new(codec.wall, codec.cpu, codec.calls);
    if let Some(yardstick) = all.pop() {
        timing.set_yardstick(yardstick.wall);
    }
    Ok(timing)
}

/// The samples of one codec, in seconds per pass.
struct Series {
    who: Pass,
    calls: u32,
    is_long: bool,
    wall: Vec<f64>,
    cpu: Vec<f64>,
}

impl Series {
    /// Keeps a long first pass as the sample. Discards a short one, and finds how many make a sample.
    fn warm_up<E>(
        who: Pass,
        first: Elapsed,
        long: Duration,
        pass: &mut impl FnMut(Pass, u32) -> Result<Elapsed, E>,
    ) -> Result<Self, E> {
        let is_long = first.wall >= long;
        let mut series = Self { who, calls: 1, is_long, wall: Vec::new(), cpu: Vec::new() };
        if is_long {
            series.push(first);
        } else if first.wall < 10 * SHORTEST_SAMPLE {
            // A cold pass can be many times slower than a warm one, so it cannot set the count.
            while series.calls < MOST_CALLS && pass(who, series.calls)?.wall < SHORTEST_SAMPLE {
                series.calls *= 2;
            }
        }
        Ok(series)
    }

    fn push(&mut self, elapsed: Elapsed) {
        self.wall.push(elapsed.wall.as_secs_f64() / f64::from(self.calls));
        self.cpu.push(elapsed.cpu.as_secs_f64() / f64::from(self.calls));
    }

    fn has_enough(&self) -> bool {
        let is_steady = || spread(&self.wall).is_some_and(|spread| spread <= STEADY_SPREAD);
        self.is_long || (self.wall.len() >= STEADY_SAMPLES && is_steady())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn micros(micros: u64) -> Elapsed {
        Elapsed { wall: Duration::from_micros(micros), cpu: Duration::from_micros(micros) }
    }

    /// Samples on a made-up clock, and returns who made each pass.
    fn run(first: u64, mut codec: impl FnMut() -> u64, yardstick: u64) -> (Timing, Vec<Pass>) {
        let mut order = Vec::new();
        let timing = sample::<()>(1000, micros(first), true, |who, calls| {
            order.push(who);
            Ok(micros(u64::from(calls) * if who == Pass::Codec { codec() } else { yardstick }))
        });
        (timing.unwrap(), order)
    }

    #[test]
    fn the_warm_up_is_dropped_and_repeats_take_turns_with_the_yardstick() {
        let (timing, order) = run(90_000, || 2_000, 4_000);
        assert_eq!(timing.samples, [0.002; STEADY_SAMPLES]);
        assert_eq!(timing.relative, Some(2.0));
        assert!(order.ends_with(&[Pass::Codec, Pass::Yardstick].repeat(STEADY_SAMPLES)));
    }

    #[test]
    fn a_long_pass_runs_once() {
        let (timing, order) = run(5_000_000, || 0, 100_000);
        assert!(!order.contains(&Pass::Codec));
        assert_eq!((timing.seconds, timing.spread), (5.0, None));
        assert_eq!(timing.yardstick_samples, [0.1; FEWEST_SAMPLES]);
    }

    #[test]
    fn tiny_passes_are_timed_in_batches() {
        let (timing, _) = run(500, || 10, 40);
        assert_eq!(timing.calls_per_sample, 128);
        assert!((timing.seconds - 10e-6).abs() < 1e-12);
    }

    #[test]
    fn unsteady_times_stop_at_the_budget() {
        let mut time = 1000;
        let drifting = || {
            time += 1000;
            time
        };
        let (timing, _) = run(2000, drifting, 2000);
        let total: f64 = timing.samples.iter().chain(&timing.yardstick_samples).sum();
        assert!((0.12..0.14).contains(&total), "{total}");
        assert!(timing.spread.unwrap() > STEADY_SPREAD);
    }
}
