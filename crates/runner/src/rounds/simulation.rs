//! The schedule, the turns and the figures together, on a made-up machine with a made-up clock.

use std::time::Duration;

use fastrand::Rng;
use ltcb_results::{Settings, Statistic, Timing, median};

use super::series::{EXTRA_ROUNDS, ROUNDS, Series};
use crate::elapsed::FileTime;
use crate::job::turn::{Pass, Sampler};

/// The true seconds of a pass by each of some codecs.
const CODECS: [f64; 6] = [0.0004, 0.002, 0.01, 0.03, 0.1, 0.2];

struct Machine {
    now: f64,
    random: Rng,
    /// How much longer a pass takes while other work runs.
    slowdown: f64,
    is_loaded: bool,
    next_change: f64,
}

impl Machine {
    /// Other work comes and goes, for 0.3 to 2 s at a time.
    fn new(seed: u64, slowdown: f64) -> Self {
        let random = Rng::with_seed(seed);
        Self { now: 0.0, random, slowdown, is_loaded: seed.is_multiple_of(2), next_change: 0.0 }
    }

    fn pass(&mut self, true_seconds: f64) -> Pass {
        let start = self.now;
        let mut work = true_seconds * (1.0 + 0.02 * self.random.f64());
        while work > 1e-12 {
            if self.now >= self.next_change {
                self.is_loaded = !self.is_loaded;
                self.next_change = self.now + 0.3 + 1.7 * self.random.f64();
            }
            let pace = if self.is_loaded { self.slowdown } else { 1.0 };
            let time = (work * pace).min(self.next_change - self.now);
            (self.now, work) = (self.now + time, work - time / pace);
        }
        let wall = self.now - start;
        let spent = Duration::from_secs_f64(wall);
        Pass {
            times: vec![FileTime { wall, cpu: wall, ..FileTime::default() }],
            spent,
            was_paused: false,
        }
    }

    /// Times one direction of each codec. Also returns the moments at which its turns began.
    fn measure(&mut self, settings: &Settings, codecs: &[f64]) -> Vec<(Timing, Vec<f64>)> {
        let (settings, mut all) = (settings.resolved(), Vec::new());
        for seconds in codecs {
            all.push((Series::new(&settings, 1.0, *seconds), Sampler::new(), Vec::new()));
        }
        for round in 1..=ROUNDS + EXTRA_ROUNDS {
            for ((series, sampler, moments), seconds) in all.iter_mut().zip(codecs) {
                let Some(effort) = series.due(round) else { continue };
                moments.push(self.now);
                let pass = |_| Ok::<_, ()>(self.pass(*seconds));
                series
                    .add(round, sampler.sample(effort, settings.statistic.unwrap(), pass).unwrap());
            }
        }
        all.into_iter().map(|(series, _, moments)| (series.timing(0, 0), moments)).collect()
    }
}

fn settings(min_time_seconds: Option<f64>, runs: Option<u32>) -> Settings {
    let mut settings = Settings::default();
    (settings.min_time_seconds, settings.runs) = (min_time_seconds, runs);
    settings
}

/// For each of 40 runs, each codec's timing.
fn runs(statistic: Statistic, slowdown: f64) -> Vec<Vec<Timing>> {
    let settings = Settings { statistic: Some(statistic), ..Settings::default() };
    let run = |seed| Machine::new(seed, slowdown).measure(&settings, &CODECS);
    (0..40).map(|seed| run(seed).into_iter().map(|(timing, _)| timing).collect()).collect()
}

#[test]
fn the_best_pass_is_the_true_time_although_the_load_doubles_half_of_all_passes() {
    let errors = |statistic| {
        let runs = runs(statistic, 2.0);
        let errors = runs.iter().flat_map(|run| run.iter().zip(CODECS));
        Vec::from_iter(errors.map(|(timing, truth)| timing.seconds / truth - 1.0))
    };
    let far_off = |errors: Vec<f64>| errors.iter().filter(|error| **error > 0.03).count();
    assert!(far_off(errors(Statistic::Best)) <= 3);
    // The noise is enough to spoil a figure that does not avoid it.
    assert!(far_off(errors(Statistic::Median)) > 60);
}

#[test]
fn two_runs_agree_within_their_uncertainties_nine_times_in_ten() {
    for statistic in [Statistic::Best, Statistic::Median] {
        for slowdown in [1.0, 1.1, 2.0] {
            let runs = runs(statistic, slowdown);
            let pairs = runs.windows(2).flat_map(|two| two[0].iter().zip(&two[1]));
            let agree = |(a, b): (&Timing, &Timing)| {
                let error = |timing: &Timing| timing.seconds * timing.uncertainty.unwrap();
                (a.seconds - b.seconds).abs() <= error(a) + error(b)
            };
            let agreed = Vec::from_iter(pairs.map(agree));
            let share =
                agreed.iter().filter(|agreed| **agreed).count() as f64 / agreed.len() as f64;
            assert!(share >= 0.9, "{statistic} at a slowdown of {slowdown}: {share}");
        }
    }
}

#[test]
fn long_passes_that_disagree_get_extra_rounds_within_a_bound() {
    let passes = |slowdown| {
        let run = |seed| Machine::new(seed, slowdown).measure(&Settings::default(), &[1.0]);
        Vec::from_iter((0..20).map(|seed| run(seed)[0].0.passes.unwrap()))
    };
    assert!(passes(1.0).iter().all(|passes| *passes <= 5));
    let most = passes(2.0).into_iter().max().unwrap();
    assert!((7..=10).contains(&most), "{most}");
}

#[test]
fn a_quiet_machine_gets_a_small_uncertainty() {
    let runs = runs(Statistic::Best, 1.0);
    let stated = Vec::from_iter(runs.iter().flatten().map(|timing| timing.uncertainty.unwrap()));
    assert!(median(&stated) < 0.03);
}

#[test]
fn every_codecs_turns_are_spread_over_the_whole_time() {
    let mut machine = Machine::new(1, 1.0);
    let measured = machine.measure(&Settings::default(), &CODECS);
    // One direction has half of the usual time.
    assert!((12.0..13.0).contains(&machine.now), "{}", machine.now);
    for (_, moments) in measured {
        let edges = Vec::from_iter([0.0].into_iter().chain(moments).chain([machine.now]));
        assert!(edges.windows(2).all(|two| two[1] - two[0] < machine.now / 6.0), "{edges:?}");
    }
}

#[test]
fn the_effort_follows_the_settings_and_the_length_of_a_pass() {
    let passes = |settings: Settings, seconds: f64| {
        Machine::new(1, 1.0).measure(&settings, &[seconds])[0].0.passes.unwrap()
    };
    assert_eq!([1.0, 10.0, 100.0].map(|seconds| passes(settings(None, None), seconds)), [4, 3, 1]);
    assert_eq!([1, 7, 1000].map(|runs| passes(settings(None, Some(runs)), 0.01)), [1, 7, 1000]);
    assert_eq!(passes(settings(None, Some(2)), 100.0), 2);
    assert!((980..1020).contains(&passes(settings(Some(20.0), Some(3)), 0.01)));
}
