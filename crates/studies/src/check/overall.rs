//! How the overall speed on some files has changed between two runs.
//!
//! The question is about these files and no others, so the interval is for the noise of timing alone.

use ltcb_analysis::Speed;
use ltcb_analysis::pairs::{Bootstrap, DEVIATION_PER_UNCERTAINTY, Pairs};
use ltcb_results::{Direction, Results, Row, Statistic, TimedAs};

/// A smaller change is no change. This is halfway to the 12% that the gate must catch.
pub const TOLERATED_FACTOR: f64 = 1.06;
/// A program that has a processor for less of its time than this mostly waits for something else.
const MIN_CPU_SHARE_OF_WORK: f64 = 0.25;

/// B's speed over A's.
#[derive(Clone, Copy, Debug)]
pub struct OverallChange {
    pub estimate: f64,
    pub interval: (f64, f64),
    /// Whether each speed was first divided by its own yardstick's.
    pub by_yardstick: bool,
    /// Whether it is a program that mostly waits, whose time the yardstick says nothing about.
    pub mostly_waits: bool,
}

impl OverallChange {
    /// None unless both sides state their uncertainty.
    pub fn new(pairs: &Pairs, direction: Direction, bootstrap: Bootstrap) -> Option<Self> {
        let rows = [0, 1].map(|side| pairs.side(side));
        let speeds = [Speed::of(&rows[0], direction)?, Speed::of(&rows[1], direction)?];
        let own = Self::between(speeds, false, bootstrap)?;
        if !pairs.by_yardstick {
            return Some(own);
        }
        // Waiting takes no longer on a slow day, so there the yardstick would only add its drift.
        if rows.iter().all(|rows| mostly_waits(rows, direction)) {
            return Some(Self { mostly_waits: true, ..own });
        }
        let relative = Self::between(speeds, true, bootstrap)?;
        if pairs.rows.iter().any(|[a, b]| (&a.node, &a.cpu) != (&b.node, &b.cpu)) {
            return Some(relative);
        }
        // On one machine a real change shows in both. Drift shows only in the codec's own time, and
        // a disturbed yardstick only in the relative one. So the milder of the two counts.
        let (slower, faster) =
            if own.estimate < relative.estimate { (own, relative) } else { (relative, own) };
        let is_nearer_to_no_change = slower.estimate >= 1.0 / TOLERATED_FACTOR
            && slower.estimate.ln().abs() < faster.estimate.ln().abs();
        Some(if is_nearer_to_no_change { slower } else { faster })
    }

    fn between([a, b]: [Speed; 2], by_yardstick: bool, bootstrap: Bootstrap) -> Option<Self> {
        let (estimate, yardstick_a, yardstick_b) = match by_yardstick {
            true => (b.relative? / a.relative?, a.yardstick_uncertainty?, b.yardstick_uncertainty?),
            false => (a.seconds / b.seconds, 0.0, 0.0),
        };

        // A best pass can be too slow, but not too fast. So B may be faster than it seems only by
        // its own error and that of A's yardstick, and likewise the other way.
        let mut errors = [a.uncertainty?.hypot(yardstick_b), b.uncertainty?.hypot(yardstick_a)];
        if [a.statistic, b.statistic] != [Some(Statistic::Best); 2] {
            errors = [errors[0].hypot(errors[1]); 2];
        }
        let reach = bootstrap.deviations() * DEVIATION_PER_UNCERTAINTY;
        let [below, above] = errors.map(|error| (1.0 + error).powf(reach));
        Some(Self {
            estimate,
            interval: (estimate / below, estimate * above),
            by_yardstick,
            mostly_waits: false,
        })
    }
}

fn mostly_waits(rows: &[&Row], direction: Direction) -> bool {
    let timings = || rows.iter().filter_map(|row| row.timing(direction));
    let cpu_seconds: Option<f64> = timings().map(|timing| timing.cpu_seconds).sum();
    let seconds: f64 = timings().map(|timing| timing.seconds).sum();
    rows.iter().all(|row| row.timed_as == TimedAs::Process)
        && cpu_seconds.is_some_and(|cpu| cpu < MIN_CPU_SHARE_OF_WORK * seconds)
}

/// Both runs with their times at one clock, which compares their cycles. None unless all times have one.
pub fn at_one_clock(runs: [&Results; 2]) -> Option<[Results; 2]> {
    let timings = runs.iter().flat_map(|run| &run.rows).flat_map(Row::timings);
    let clocks: Vec<f64> = timings.map(|timing| timing.clock_hertz).collect::<Option<_>>()?;
    let hertz = *clocks.first()?;
    Some(runs.map(|run| {
        let mut run = run.clone();
        let figures = run.rows.iter_mut().flat_map(|row| &mut row.figures);
        figures.flat_map(|figures| &mut figures.time).for_each(|timing| timing.set_clock(hertz));
        run
    }))
}
