//! A run's speeds against an earlier run's. Times belong to a machine, so a baseline holds none.

use ltcb_analysis::pairs::{Bootstrap, PairedVerdict, Pairs};
use ltcb_results::{
    Comparability, Conditions, Direction, Doubt, Mismatch, Quantity, Results, Settings, YARDSTICK,
    median,
};
use ltcb_runner::{Harness, Spec};

use super::overall::{OverallChange, TOLERATED_FACTOR, at_one_clock};
use super::turns::{Gains, Turns};
use crate::error::{Error, Result};
use crate::names::NamedResults;

/// An interval decides once it reaches no further than this across the tolerated factor.
const MAX_OVERLAP: f64 = 1.03;
/// How often a codec is timed again. More pairs always help, but an earlier run's noise stays.
const MAX_REPEATS_IN_TURNS: usize = 8;
const MAX_REPEATS_ALONE: usize = 2;

/// What became of one codec's speed in one direction. Those that fail the gate come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SpeedChange {
    /// No file has times in both runs.
    NoTimes,
    /// There are too few times for a confidence interval.
    TooFewSamples,
    Slower,
    /// The interval is too wide to tell, and the estimate is slower.
    UndecidedButSlower,
    Undecided,
    Faster,
    NoRealDifference,
}

impl SpeedChange {
    /// `ratio` is the new speed over the earlier one.
    fn of(ratio: f64, interval: Option<(f64, f64)>) -> Self {
        let (low, high) = interval.unwrap_or((0.0, f64::INFINITY));
        match ratio * TOLERATED_FACTOR < 1.0 {
            true if high * TOLERATED_FACTOR < MAX_OVERLAP => Self::Slower,
            true => Self::UndecidedButSlower,
            false if low * TOLERATED_FACTOR * MAX_OVERLAP < 1.0 => Self::Undecided,
            false if ratio > TOLERATED_FACTOR && low > 1.0 => Self::Faster,
            false => Self::NoRealDifference,
        }
    }

    pub fn fails(self) -> bool {
        self <= Self::UndecidedButSlower
    }

    pub fn is_undecided(self) -> bool {
        matches!(self, Self::TooFewSamples | Self::UndecidedButSlower | Self::Undecided)
    }
}

/// One codec in one direction.
#[derive(Clone, Debug, PartialEq)]
pub struct SpeedFinding {
    pub codec: String,
    pub direction: Direction,
    /// Which speeds are compared, and how.
    pub measure: &'static str,
    /// The new speed over the earlier one.
    pub ratio: Option<f64>,
    pub interval: Option<(f64, f64)>,
    /// What is doubtful about the earlier time, and about the new one.
    pub doubts: [Option<Doubt>; 2],
    pub change: SpeedChange,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpeedFindings {
    /// Two for each codec of the earlier run but the yardstick.
    pub findings: Vec<SpeedFinding>,
    /// What the reader must be told of the two runs.
    pub caveats: Vec<Mismatch>,
}

/// Holds later runs to the speeds of an earlier one.
#[derive(Clone, Debug)]
pub struct SpeedGate {
    earlier: Results,
    bootstrap: Bootstrap,
    pub(super) turns: Turns,
}

impl SpeedGate {
    /// Fails unless `earlier` has times to hold to.
    pub fn new(earlier: NamedResults, bootstrap: Bootstrap) -> Result<Self> {
        let NamedResults { name, results: earlier } = earlier;
        let refuse = |why| Error::Request(format!("{name}: {why}"));
        if earlier.run.settings.size_only {
            return Err(refuse("the earlier run has no times"));
        }
        if earlier.labels().iter().all(|codec| *codec == YARDSTICK) {
            return Err(refuse("--speed cannot judge compress, which is the yardstick"));
        }
        Ok(Self { earlier, bootstrap, turns: Turns::default() })
    }

    /// Looks for the earlier builds of `specs`, which are about to be measured.
    pub(super) fn find_old_builds(&mut self, harness: Harness, specs: &[Spec]) {
        self.turns = Turns::new(harness, &self.earlier, specs);
    }

    /// Whether the codec of `finding` should be timed again, after this many `repeats`.
    pub(super) fn needs_more(&self, finding: &SpeedFinding, repeats: usize) -> bool {
        let change = finding.change;
        if self.turns.gains(&finding.codec).is_some() {
            return repeats < MAX_REPEATS_IN_TURNS && change.is_undecided();
        }
        // A slow spell of the machine can outlast a run.
        repeats < MAX_REPEATS_ALONE && (change.is_undecided() || change == SpeedChange::Slower)
    }

    /// Samples as the earlier run did, wherever `settings` do not say otherwise.
    pub(super) fn sample_alike(&self, settings: &mut Settings) {
        let earlier = &self.earlier.run.settings;
        settings.statistic = settings.statistic.or(earlier.statistic);
        settings.threads = settings.threads.or(earlier.threads);
        if !settings.has_effort() {
            (settings.min_time_seconds, settings.runs) = (earlier.min_time_seconds, earlier.runs);
        }
    }

    /// Fails if a run with `settings` could not be judged, so that it need not be made.
    pub(super) fn check_settings(&self, settings: &Settings) -> Result<()> {
        if settings.size_only {
            return Err(Error::Request("--speed needs results with times".into()));
        }
        let now = Conditions::new(settings, []);
        match self.earlier.conditions().compare(&now, Quantity::RelativeTimes) {
            Comparability::No(mismatch) => Err(Error::Request(format!(
                "the earlier run and this one have {mismatch}, so their speeds cannot be compared"
            ))),
            Comparability::Yes | Comparability::WithCaveat(_) => Ok(()),
        }
    }

    /// Compares each codec with its old build in turns or, failing that, with its earlier figures.
    pub(super) fn judge(&self, now: &Results) -> Result<SpeedFindings> {
        self.check_settings(&now.run.settings)?;
        let mut caveats = self.earlier.conditions().caveats(&now.conditions());
        let has_one_processor =
            !caveats.iter().any(|found| matches!(found, Mismatch::Processors(_)));
        let in_cycles = has_one_processor.then(|| at_one_clock([&self.earlier, now])).flatten();
        let [earlier, now] = in_cycles.as_ref().map_or([&self.earlier, now], <[_; 2]>::each_ref);
        let (mut findings, mut uses_earlier_times) = (Vec::new(), false);
        for codec in earlier.labels().into_iter().filter(|codec| *codec != YARDSTICK) {
            if let Some(gains) = self.turns.gains(codec) {
                findings.extend(Direction::BOTH.map(|way| self.in_turns(codec, &gains[way], way)));
                continue;
            }
            let mut pairs = Pairs::new([(earlier, codec), (now, codec)]);
            pairs.by_yardstick &= in_cycles.is_none();
            findings
                .extend(Direction::BOTH.map(|way| self.against_earlier_times(codec, &pairs, way)));
            uses_earlier_times = true;
        }
        caveats.retain(|_| uses_earlier_times);
        Ok(SpeedFindings { findings, caveats })
    }

    /// The overall speed decides, unless the mean of the files alone is surely slower.
    fn in_turns(&self, codec: &str, gains: &Gains, direction: Direction) -> SpeedFinding {
        let finding = |measure, gains: &[f64]| {
            let ratio = median(gains).exp();
            let interval = self.bootstrap.interval_of_median(gains);
            let interval = interval.map(|(low, high)| (low.exp(), high.exp()));
            let (codec, change) = (codec.into(), SpeedChange::of(ratio, interval));
            let (ratio, doubts) = (Some(ratio), [None; 2]);
            SpeedFinding { codec, direction, measure, ratio, interval, doubts, change }
        };
        let overall = finding("overall, in turns", &gains.overall);
        let mean = finding("mean of files, in turns", &gains.mean_of_files);
        let only_mean_is_slower =
            mean.change == SpeedChange::Slower && overall.change != mean.change;
        if only_mean_is_slower { mean } else { overall }
    }

    /// The overall speed decides. But the mean of the files does if it alone is slower, or if a run
    /// states no uncertainty.
    fn against_earlier_times(
        &self,
        codec: &str,
        pairs: &Pairs,
        direction: Direction,
    ) -> SpeedFinding {
        // Student's interval on two files is so wide that it would pass any slowdown.
        let bootstrap =
            if pairs.rows.len() == 2 { self.bootstrap.unwidened() } else { self.bootstrap };
        let mean = pairs.speed(direction, bootstrap);
        let by_mean = SpeedFinding {
            codec: codec.into(),
            direction,
            measure: if pairs.by_yardstick {
                "mean of files, relative to compress"
            } else {
                "mean of files, in cycles"
            },
            doubts: pairs.doubts(direction),
            ratio: mean.map(|mean| mean.estimate),
            interval: mean.and_then(|mean| mean.interval),
            change: mean.map_or(SpeedChange::NoTimes, |mean| match mean.verdict {
                PairedVerdict::TooFew => SpeedChange::TooFewSamples,
                _ => SpeedChange::of(mean.estimate, mean.interval),
            }),
        };
        let overall = mean.and_then(|_| OverallChange::new(pairs, direction, self.bootstrap));
        let Some(OverallChange { estimate, interval: (low, high), by_yardstick, mostly_waits }) =
            overall
        else {
            return by_mean;
        };
        let change = match SpeedChange::of(estimate, Some((low, high))) {
            SpeedChange::Slower => SpeedChange::Slower,
            _ if by_mean.change == SpeedChange::Slower && !mostly_waits => return by_mean,
            // Nothing that ltcb can see has changed, so only a sure slowdown counts.
            SpeedChange::UndecidedButSlower if self.turns.is_unchanged(codec) => {
                SpeedChange::Undecided
            }
            other => other,
        };
        let measure = match (by_yardstick, pairs.by_yardstick) {
            (true, _) => "overall, relative to compress",
            (false, true) => "overall",
            (false, false) => "overall, in cycles",
        };
        let (ratio, interval) = (Some(estimate), Some((low, high)));
        SpeedFinding { measure, ratio, interval, change, ..by_mean }
    }
}

#[cfg(test)]
mod tests {
    use ltcb_results::{Statistic, Timing};

    use super::*;
    use crate::example::{best_pass, set_compress_seconds, sizes, timed};

    fn run(date: &str) -> Results {
        timed(date, &["c:1", "c:2", "c:3", "c:4"].map(|name| (name, 100, [9, 9])))
    }

    fn gate(earlier: Results) -> Result<SpeedGate> {
        let earlier = NamedResults { name: "a.json".into(), results: earlier };
        SpeedGate::new(earlier, Bootstrap::new(0.99, 1).unwrap())
    }

    /// One file, which `a` compresses in a best pass of `seconds`.
    fn one_file(date: &str, seconds: f64, uncertainty: f64, yardstick_seconds: f64) -> Results {
        let mut results = timed(date, &[("c:1", 100, [9, 9])]);
        let time = &mut results.rows[0].figures[0].time;
        *time = best_pass(seconds, Some(uncertainty));
        time.as_mut().unwrap().set_yardstick(vec![yardstick_seconds; 5]);
        results
    }

    /// Of compressing with `a`.
    fn finding(earlier: Results, now: &Results) -> SpeedFinding {
        gate(earlier).unwrap().judge(now).unwrap().findings.remove(0)
    }

    #[test]
    fn a_slowdown_fails_even_if_it_is_noisy() {
        for (seconds, expected) in [
            ([1.5, 1.4, 1.5, 1.6], SpeedChange::Slower),
            ([0.5, 0.6, 0.5, 0.55], SpeedChange::Faster),
            ([3.0, 0.7, 2.0, 0.9], SpeedChange::UndecidedButSlower),
            ([1.02; 4], SpeedChange::NoRealDifference),
        ] {
            let mut now = run("now");
            set_compress_seconds(&mut now, "a", &seconds);
            let found = gate(run("earlier")).unwrap().judge(&now).unwrap().findings;
            assert_eq!((found[0].change, found.len()), (expected, 4), "{seconds:?}");
            assert_eq!(found.iter().any(|one| one.change.fails()), seconds[0] > 1.1);
        }
    }

    /// The change in a codec whose files took 1 s each, and now take these seconds.
    fn change_of_best_passes(seconds: &[f64], uncertainty: Option<f64>) -> SpeedChange {
        let files = Vec::from_iter(["c:1", "c:2", "c:3"].map(|name| (name, 100, [9, 9])));
        let [earlier, now] = [("earlier", &[1.0; 3][..]), ("now", seconds)].map(|(date, times)| {
            let mut results = timed(date, &files[..seconds.len()]);
            for (row, time) in results.rows.iter_mut().filter(|row| row.codec == "a").zip(times) {
                row.figures[0].time = best_pass(*time, uncertainty);
            }
            results
        });
        finding(earlier, &now).change
    }

    #[test]
    fn a_slowdown_of_15_percent_fails_on_any_number_of_files() {
        for seconds in [&[1.15][..], &[1.14, 1.17], &[1.0, 1.0, 1.5]] {
            assert_eq!(change_of_best_passes(seconds, Some(0.02)), SpeedChange::Slower);
        }
        assert_eq!(change_of_best_passes(&[1.02], Some(0.02)), SpeedChange::NoRealDifference);
        assert_eq!(change_of_best_passes(&[1.15], Some(0.2)), SpeedChange::UndecidedButSlower);
        assert_eq!(change_of_best_passes(&[1.15], None), SpeedChange::TooFewSamples);
    }

    #[test]
    fn a_pass_against_a_noisy_earlier_run_is_undecided() {
        let now = one_file("now", 1.0, 0.02, 1.0);
        let is_undecided =
            |noise| finding(one_file("earlier", 1.0, noise, 1.0), &now).change.is_undecided();
        assert_eq!([0.02, 0.2].map(is_undecided), [false, true]);
    }

    #[test]
    fn a_program_that_sleeps_is_not_slower_because_the_yardstick_is_faster() {
        let change = |cpu_seconds| {
            let [earlier, now] = [("earlier", 1.0), ("now", 0.8)].map(|(date, yardstick)| {
                let mut results = one_file(date, 1.0, 0.02, yardstick);
                results.rows[0].figures[0].time.as_mut().unwrap().cpu_seconds = Some(cpu_seconds);
                results.rows[0].timed_as = ltcb_results::TimedAs::Process;
                results
            });
            finding(earlier, &now).change
        };
        assert_eq!([0.01, 1.0].map(change), [SpeedChange::NoRealDifference, SpeedChange::Slower]);
    }

    #[test]
    fn on_one_machine_a_slowdown_must_show_with_and_without_the_yardstick() {
        let change = |seconds: f64, yardstick: f64, node: &str| {
            let mut now = one_file("now", seconds, 0.02, yardstick);
            now.rows[0].node = node.into();
            finding(one_file("earlier", 1.0, 0.02, 1.0), &now).change
        };
        assert_eq!(change(1.1, 1.1, "here"), SpeedChange::NoRealDifference);
        assert_eq!(change(1.0, 0.9, "here"), SpeedChange::NoRealDifference);
        assert_eq!(change(1.0, 0.9, "elsewhere"), SpeedChange::Slower);
        assert_eq!(change(1.1, 0.98, "here"), SpeedChange::Slower);
    }

    #[test]
    fn two_files_of_version_1_are_enough_if_both_are_slower() {
        let [earlier, mut now] = ["earlier", "now"]
            .map(|date| timed(date, &["c:1", "c:2"].map(|name| (name, 100, [9, 9]))));
        set_compress_seconds(&mut now, "a", &[2.0, 4.0]);
        assert_eq!(finding(earlier, &now).change, SpeedChange::Slower);
    }

    #[test]
    fn cycles_are_compared_whatever_the_clock_and_the_yardstick() {
        let change = |seconds, cpu, hertz| {
            let [earlier, now] =
                [("earlier", 1.0, 4e9), ("now", seconds, hertz)].map(|(date, seconds, hertz)| {
                    let mut results = timed(date, &[("c:1", 100, [9, 9])]);
                    let mut timing =
                        Timing::new(Statistic::Steady, vec![seconds; 8], vec![seconds * cpu; 8]);
                    timing.clock_hertz = Some(hertz);
                    timing.set_yardstick(vec![1.0; 8]);
                    let timings = [Some(timing.clone()), Some(timing)];
                    results.rows.iter_mut().for_each(|row| row.set_timings(timings.clone()));
                    results
                });
            finding(earlier, &now).change
        };
        assert_eq!(change(2.0, 1.0, 2e9), SpeedChange::NoRealDifference);
        assert_eq!(change(1.0, 1.0, 4.48e9), SpeedChange::Slower);
        // It sleeps, and so takes as long at any clock.
        assert_eq!(change(1.0, 0.0, 5e9), SpeedChange::NoRealDifference);
    }

    #[test]
    fn pairs_decide_once_there_are_enough_and_a_few_wild_ones_change_nothing() {
        let change = |time_ratios: &[f64]| {
            let overall = Vec::from_iter(time_ratios.iter().map(|ratio| -ratio.ln()));
            let gains = Gains { mean_of_files: overall.clone(), overall };
            gate(run("earlier")).unwrap().in_turns("a", &gains, Direction::Compress).change
        };
        let with_wild = |ratio| [&[ratio; 22][..], &[0.4, 2.0, 3.0]].concat();
        assert_eq!(change(&with_wild(1.0)), SpeedChange::NoRealDifference);
        assert_eq!(change(&with_wild(1.12)), SpeedChange::Slower);
        assert_eq!(change(&[1.0; 3]), SpeedChange::Undecided);
        assert_eq!(change(&[1.12; 3]), SpeedChange::UndecidedButSlower);
        assert!(change(&[0.7, 1.5, 2.0].repeat(8)).fails());
    }

    #[test]
    fn a_codec_that_has_gone_fails() {
        let mut now = run("now");
        now.rows.retain(|row| row.codec != "b");
        let found = gate(run("earlier")).unwrap().judge(&now).unwrap().findings;
        assert!(found[2].change == SpeedChange::NoTimes && found[2].change.fails());
    }

    #[test]
    fn another_block_size_is_refused_and_another_processor_noted() {
        let gate = gate(run("earlier")).unwrap();
        let mut in_blocks = run("now");
        in_blocks.run.settings.block_size = vec![64];
        assert!(gate.judge(&in_blocks).unwrap_err().to_string().ends_with("cannot be compared"));

        let mut elsewhere = run("now");
        elsewhere.rows.iter_mut().for_each(|row| row.cpu = "Xeon".into());
        assert!(matches!(gate.judge(&elsewhere).unwrap().caveats[..], [Mismatch::Processors(_)]));
    }

    #[test]
    fn both_runs_need_times() {
        let untimed = sizes(&[("c:1", 100, [9, 9])]);
        let refusal = gate(run("earlier")).unwrap().judge(&untimed).unwrap_err();
        assert_eq!(refusal.to_string(), "--speed needs results with times");
        assert_eq!(gate(untimed).unwrap_err().to_string(), "a.json: the earlier run has no times");
    }
}
