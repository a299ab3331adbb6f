//! The speed of one codec over several files.

use std::collections::BTreeMap;

use ltcb_results::{Direction, Doubt, Latency, Row, Statistic, Timing};

/// Files that take less of the total time than this cannot make it doubtful or unknown.
const MIN_SHARE_THAT_MATTERS: f64 = 0.1;

/// The speed of one pass over all the files.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed {
    /// The sum of the files' times.
    pub seconds: f64,
    /// Original bytes over `seconds`.
    pub bytes_per_second: f64,
    /// The sum of the files' cycles over their original bytes.
    pub cycles_per_byte: Option<f64>,
    /// The sum of the yardstick's times over `seconds`.
    pub relative: Option<f64>,
    /// A fraction of `seconds`: the files' uncertainties, weighted by their times. They are not
    /// expected to cancel, since a slow machine is slow on every file.
    pub uncertainty: Option<f64>,
    /// What is doubtful about it, if anything is.
    pub doubt: Option<Doubt>,
    /// None if the files' times do not all have the same statistic.
    pub statistic: Option<Statistic>,
    /// The most threads of any file. Unknown for a program.
    pub threads: Option<usize>,
    /// Like `uncertainty`, of the yardstick's times.
    pub yardstick_uncertainty: Option<f64>,
    /// Of single calls. Programs and passes that are spread over threads have none.
    pub latency: Option<Latency>,
}

impl Speed {
    /// None unless there are rows, and each has a time.
    pub fn of(rows: &[&Row], direction: Direction) -> Option<Self> {
        let timings = rows.iter().map(|row| row.timing(direction));
        let timings: Vec<&Timing> = timings.collect::<Option<_>>()?;
        let seconds: f64 = timings.iter().map(|timing| timing.seconds).sum();
        let bytes: f64 = rows.iter().map(|row| row.original_bytes as f64).sum();
        let yardstick_seconds = |timing: &Timing| Some(timing.relative? * timing.seconds);
        let all_yardstick_seconds: Option<f64> = timings.iter().map(|t| yardstick_seconds(t)).sum();
        let uncertainty = weighted(timings.iter().map(|t| (t.seconds, t.uncertainty)));
        let of_yardstick =
            |t: &&Timing| (yardstick_seconds(t).unwrap_or(0.0), t.yardstick_uncertainty());
        let cycles: Option<f64> = timings.iter().map(|timing| timing.cycles()).sum();
        let mut seconds_by_doubt = BTreeMap::<Doubt, f64>::new();
        for (row, timing) in rows.iter().zip(&timings) {
            if let Some(doubt) = row.doubt(direction) {
                *seconds_by_doubt.entry(doubt).or_default() += timing.seconds;
            }
        }
        // The total has an uncertainty of its own, which decides whether it is unsteady.
        let is_unsteady = uncertainty.is_some_and(|part| part > Doubt::MAX_UNCERTAINTY);
        seconds_by_doubt.retain(|doubt, own_seconds| {
            let applies = is_unsteady || !matches!(doubt, Doubt::SharedCache | Doubt::Unsteady);
            applies && *own_seconds >= MIN_SHARE_THAT_MATTERS * seconds
        });
        let first = timings.first()?.statistic_used();
        (seconds > 0.0).then(|| Self {
            seconds,
            bytes_per_second: bytes / seconds,
            cycles_per_byte: cycles.filter(|_| bytes > 0.0).map(|cycles| cycles / bytes),
            relative: all_yardstick_seconds.map(|yardstick| yardstick / seconds),
            uncertainty,
            doubt: seconds_by_doubt.into_keys().next().or(is_unsteady.then_some(Doubt::Unsteady)),
            statistic: timings.iter().all(|t| t.statistic_used() == first).then_some(first),
            threads: timings.iter().filter_map(|timing| timing.threads).max(),
            yardstick_uncertainty: weighted(timings.iter().map(of_yardstick)),
            latency: Latency::of(rows, direction),
        })
    }
}

/// The mean of the known uncertainties, each weighted by its seconds.
fn weighted(times: impl Iterator<Item = (f64, Option<f64>)>) -> Option<f64> {
    let (mut known, mut unknown, mut error) = (0.0, 0.0, 0.0);
    for (seconds, uncertainty) in times {
        match uncertainty {
            Some(uncertainty) => (known, error) = (known + seconds, error + seconds * uncertainty),
            None => unknown += seconds,
        }
    }
    (unknown < MIN_SHARE_THAT_MATTERS * (known + unknown)).then(|| error / known)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::{best_pass, timed};

    /// The speed of two files with these seconds and uncertainties. With none, it is one pass.
    fn speed(files: [(f64, Option<f64>); 2]) -> (Option<f64>, Option<Doubt>) {
        let mut results = timed("", &[("c:1", 100, [9, 9])]);
        for (row, (seconds, uncertainty)) in results.rows.iter_mut().zip(files) {
            row.figures[0].time = best_pass(seconds, uncertainty);
        }
        let speed = Speed::of(&Vec::from_iter(&results.rows), Direction::Compress).unwrap();
        (speed.uncertainty.map(|fraction| (fraction * 1e4).round() / 1e4), speed.doubt)
    }

    #[test]
    fn a_file_counts_by_its_share_of_the_time() {
        assert_eq!(speed([(3.0, Some(0.01)), (1.0, Some(0.09))]), (Some(0.03), None));
        let unsteady = (Some(0.07), Some(Doubt::Unsteady));
        assert_eq!(speed([(1.0, Some(0.01)), (3.0, Some(0.09))]), unsteady);
        assert_eq!(speed([(99.0, Some(0.01)), (1.0, None)]), (Some(0.01), None));
        assert_eq!(speed([(1.0, Some(0.01)), (1.0, None)]), (None, Some(Doubt::OnePass)));
    }
}
