//! What going from A to B does to each file.

use std::cmp::Ordering;

use ltcb_results::{Direction, Row, Status};

use super::interval::Bootstrap;
use super::paired::{FEWEST_FOR_INTERVAL, LEAST_SPEED_FACTOR, Pairs};

/// What B does to one figure of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It is smaller or faster, or only B is `ok`.
    Helped,
    /// It is larger or slower, or only A is `ok`.
    Hurt,
    /// The size is the same, or the speeds are too close to tell apart.
    Neither,
    /// The times have too few samples to tell.
    Unknown,
}

/// One file on both sides.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FileChange<'a> {
    /// A's and B's rows, of which at least one is `ok`.
    pub rows: [&'a Row; 2],
    /// The effect on the size.
    pub size: Effect,
    /// B's speed over A's, with its effect, for each of [`Direction::BOTH`].
    pub speeds: [Option<(f64, Effect)>; 2],
}

impl FileChange<'_> {
    /// B's compressed bytes less A's.
    pub fn bytes(&self) -> Option<i128> {
        let [a, b] = self.rows.map(|row| row.compressed_bytes.map(i128::from));
        Some(b? - a?)
    }

    /// B's bpc less A's.
    pub fn bpc(&self) -> Option<f64> {
        Some(8.0 * self.bytes()? as f64 / self.rows[0].original_bytes as f64)
    }

    /// Greater for a file that is hurt more: in size, and then in speed.
    fn harm(&self) -> (f64, f64) {
        let failure = if self.size == Effect::Hurt { f64::INFINITY } else { f64::NEG_INFINITY };
        let slowdown = self.speeds.iter().flatten().map(|(ratio, _)| -ratio.ln()).sum();
        (self.bpc().unwrap_or(failure), slowdown)
    }
}

impl<'a> Pairs<'a> {
    /// Each file that is `ok` on a side and has a row on the other, from the most hurt in bpc to the
    /// most helped. A speed has an effect only if its whole confidence interval is beyond 5%.
    pub fn files(&self, bootstrap: Bootstrap) -> Vec<FileChange<'a>> {
        let speeds = Direction::BOTH.map(|direction| self.speeds_by_file(direction, bootstrap));
        let compared = self.rows.iter().enumerate().map(|(index, rows)| FileChange {
            rows: *rows,
            size: match rows[1].compressed_bytes.cmp(&rows[0].compressed_bytes) {
                Ordering::Less => Effect::Helped,
                Ordering::Equal => Effect::Neither,
                Ordering::Greater => Effect::Hurt,
            },
            speeds: speeds.each_ref().map(|files| files.get(index).copied()),
        });
        let failed = self.failed_on_one_side.iter().map(|rows| FileChange {
            rows: *rows,
            size: if rows[1].status == Status::Ok { Effect::Helped } else { Effect::Hurt },
            speeds: [None; 2],
        });
        let mut files = Vec::from_iter(compared.chain(failed));
        files.sort_by(|a, b| {
            let (a, b) = (a.harm(), b.harm());
            b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1))
        });
        files
    }

    /// Empty if the speeds cannot be compared.
    fn speeds_by_file(&self, direction: Direction, bootstrap: Bootstrap) -> Vec<(f64, Effect)> {
        let (random, deviations) = (&mut bootstrap.random(), bootstrap.deviations());
        let files = self.times(|row| row.timing(direction)).unwrap_or_default();
        let judged = files.into_iter().map(|[a, b]| {
            let ratio = a.value() / b.value();
            let noise = a.logarithm(random).less(b.logarithm(random)).variance.sqrt();
            let effect = match ratio.ln() {
                _ if a.samples.min(b.samples) < FEWEST_FOR_INTERVAL => Effect::Unknown,
                gain if gain.abs() - deviations * noise < LEAST_SPEED_FACTOR.ln() => {
                    Effect::Neither
                }
                0.0.. => Effect::Helped,
                _ => Effect::Hurt,
            };
            (ratio, effect)
        });
        judged.collect()
    }
}

#[cfg(test)]
mod tests {
    use ltcb_results::Results;

    use super::*;
    use crate::example::{best_pass, fail, row, sizes, timed};

    fn files(results: &Results) -> Vec<FileChange<'_>> {
        Pairs::new([(results, "a"), (results, "b")], None).files(Bootstrap::new(0.95, 1).unwrap())
    }

    #[test]
    fn files_run_from_the_broken_to_the_mended() {
        let mut results = sizes(&[
            ("x:mended", 8000, [1, 1]),
            ("x:helped", 8000, [3000, 2000]),
            ("x:same", 8000, [3000, 3000]),
            ("x:large", 80_000, [3000, 4000]),
            ("x:small", 800, [300, 400]),
            ("x:broken", 8000, [1, 1]),
            ("x:never", 8000, [1, 1]),
        ]);
        for (file, codec) in [("mended", "a"), ("broken", "b"), ("never", "a"), ("never", "b")] {
            fail(&mut results, file, codec);
        }
        let found = files(&results).into_iter().map(|f| (&*f.rows[0].file, f.size, f.bpc()));
        let expected = [
            ("broken", Effect::Hurt, None),
            ("small", Effect::Hurt, Some(1.0)),
            ("large", Effect::Hurt, Some(0.1)),
            ("same", Effect::Neither, Some(0.0)),
            ("helped", Effect::Helped, Some(-1.0)),
            ("mended", Effect::Helped, None),
        ];
        assert_eq!(Vec::from_iter(found), expected);
    }

    #[test]
    fn a_files_speed_must_clear_its_own_noise() {
        let effect = |seconds, uncertainty| {
            let mut results = timed("", &[("x:1", 8000, [1, 1])]);
            row(&mut results, "1", "b").figures[0].time = best_pass(seconds, uncertainty);
            files(&results)[0].speeds[0].unwrap()
        };
        assert_eq!(effect(1.25, Some(0.02)), (0.8, Effect::Hurt));
        assert_eq!(effect(0.8, Some(0.02)), (1.25, Effect::Helped));
        assert_eq!(effect(1.25, Some(0.2)).1, Effect::Neither);
        assert_eq!(effect(1.04, Some(0.0)).1, Effect::Neither);
        assert_eq!(effect(9.0, None).1, Effect::Unknown);
    }
}
