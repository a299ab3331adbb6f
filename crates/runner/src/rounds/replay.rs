//! The schedule, the turns and the figures together, on recorded passes.

use std::time::Duration;

use ltcb_results::{Doubt, Settings, Statistic, Timing};

use super::series::{EXTRA_ROUNDS, ROUNDS, Series};
use crate::elapsed::FileTime;
use crate::job::turn::{Pass, Sampler, typical_clock};

fn pass(wall: f64, own: f64, hertz: f64) -> FileTime {
    FileTime { wall, own, cpu: own, hertz: Some(hertz), ..FileTime::default() }
}

/// The passes of each run whose name starts so.
fn recorded(name: &str) -> Vec<Vec<FileTime>> {
    let parse = |text: &str| {
        let numbers = Vec::from_iter(text.split(',').map(|number| number.parse::<f64>().unwrap()));
        pass(numbers[0] / 1e6, numbers[1] / 1e6, numbers[2] * 1e6)
    };
    let lines = include_str!("recorded.txt").lines().filter(|line| line.starts_with(name));
    lines.map(|line| line.split(' ').skip(1).map(parse).collect()).collect()
}

struct Replayed {
    timing: Timing,
    rounds_with_a_turn: Vec<u32>,
    spent: [Duration; 2],
}

/// Times one direction. If `passes` run out, they begin again.
fn replay(settings: &Settings, passes: &[FileTime]) -> Replayed {
    let (settings, mut next) = (settings.resolved(), passes.iter().cycle());
    let (mut series, mut sampler) = (Series::new(&settings, 1.0, passes[0].wall), Sampler::new());
    let mut rounds_with_a_turn = Vec::new();
    for round in 1..=ROUNDS + EXTRA_ROUNDS {
        let Some(effort) = series.due(round) else { continue };
        let sample = sampler.sample::<()>(effort, settings.statistic.unwrap(), |_| {
            let time = *next.next().unwrap();
            let spent = Duration::from_secs_f64(time.wall);
            Ok(Pass {
                times: vec![time],
                call_nanoseconds: vec![Vec::new()],
                spent,
                was_paused: false,
            })
        });
        series.add(round, sample.unwrap());
        rounds_with_a_turn.push(round);
    }
    let timing = series.timing(0, 0, typical_clock(series.times()));
    Replayed { timing, rounds_with_a_turn, spent: [series.usual_time(), series.extra_time()] }
}

fn by_default(name: &str) -> Vec<Replayed> {
    recorded(name).iter().map(|passes| replay(&Settings::default(), passes)).collect()
}

fn range(figures: impl Iterator<Item = f64> + Clone) -> f64 {
    figures.clone().fold(0.0, f64::max) / figures.fold(f64::MAX, f64::min) - 1.0
}

#[test]
fn cycles_repeat_with_and_without_load_where_the_best_pass_does_not() {
    let steady = by_default("gunzip");
    assert!(range(steady.iter().map(|run| run.timing.cycles().unwrap())) < 0.02);
    assert!(steady.iter().all(|run| run.timing.uncertainty.unwrap() < 0.03));

    let best = Settings { statistic: Some(Statistic::Best), ..Settings::default() };
    let runs = recorded("gunzip");
    assert!(range(runs.iter().map(|passes| replay(&best, passes).timing.seconds)) > 0.04);
}

#[test]
fn a_run_in_which_other_work_had_the_cache_throughout_is_marked() {
    for name in ["xz-cache-taken", "bunzip2-cache-taken"] {
        let uncertainty = by_default(name)[0].timing.uncertainty.unwrap();
        assert!(uncertainty > Doubt::MAX_UNCERTAINTY, "{name}: {uncertainty}");
    }
}

#[test]
fn extra_rounds_outlast_a_slow_spell_and_a_settled_figure_has_none() {
    let [free, disturbed] = ["bunzip2-free", "bunzip2-taken-at-first"].map(by_default);
    let [usual, extra] = disturbed[0].spent;
    assert!(extra > usual && extra < usual * 4, "{usual:?} {extra:?}");
    let cycles = [&free, &disturbed].map(|runs| runs[0].timing.cycles().unwrap());
    assert!(range(cycles.into_iter()) < 0.02, "{cycles:?}");
    assert!(by_default("gunzip-quiet").iter().any(|run| run.spent[1].is_zero()));
}

#[test]
fn turns_are_spread_over_all_the_rounds_however_long_a_pass_is() {
    for seconds in [0.0004, 0.01, 0.1, 0.2] {
        let run = replay(&Settings::default(), &[pass(seconds, seconds, 3e9)]);
        let edges = [&[0], &run.rounds_with_a_turn[..], &[ROUNDS]].concat();
        assert!(edges.windows(2).all(|two| two[1] - two[0] <= ROUNDS / 4), "{edges:?}");
        assert!((1.0..1.3).contains(&run.spent[0].as_secs_f64()), "{:?}", run.spent);
    }
}

#[test]
fn the_effort_follows_the_settings_and_the_length_of_a_pass() {
    let passes = |min_time_seconds, runs, seconds| {
        let settings = Settings { min_time_seconds, runs, ..Settings::default() };
        replay(&settings, &[pass(seconds, seconds, 3e9)]).timing.passes.unwrap()
    };
    assert_eq!([1.0, 10.0, 100.0].map(|seconds| passes(None, None, seconds)), [4, 3, 1]);
    assert_eq!([1, 7, 1000].map(|runs| passes(None, Some(runs), 0.01)), [1, 7, 1000]);
    assert_eq!(passes(None, Some(2), 100.0), 2);
    assert!((980..1020).contains(&passes(Some(20.0), Some(3), 0.01)));
}
