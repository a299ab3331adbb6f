//! Two codecs, or one codec in two runs, file by file.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use ltcb_runner::{Results, Row, Status, Timing, YARDSTICK, median};
use statrs::statistics::Statistics;

use super::interval::{Bootstrap, pick, sign_test};

/// The fewest files, or samples of a time, that an interval is made from.
const FEWEST: usize = 3;
/// A steady difference under this share of the bpc is a few bytes of header.
const LEAST_SIZE_SHARE: f64 = 0.001;
/// Samples come from one process, and two processes of one codec can differ by this factor.
const LEAST_SPEED_FACTOR: f64 = 1.05;

/// The rows of two sides, A and B, on the same files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pairs<'a> {
    /// One pair for each different file that has bytes and is `ok` on both sides.
    pub rows: Vec<[&'a Row; 2]>,
    /// Files that only one side has. A file that has changed is two of these.
    pub unmatched: usize,
    /// Files that both have, but that some side has no `ok` row for.
    pub not_ok: usize,
    /// The sides are different runs, so each time is taken as a share of its own yardstick's.
    pub by_yardstick: bool,
}

/// How B differs from A.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// A's and B's mean bpc, or their geometric mean bytes per second.
    pub means: [f64; 2],
    /// B's bpc less A's, or B's speed over A's.
    pub estimate: f64,
    /// The confidence interval of `estimate`.
    pub interval: Option<(f64, f64)>,
    /// The files on which B is better.
    pub wins: usize,
    /// Those on which A is.
    pub losses: usize,
    /// The rest.
    pub ties: usize,
    /// The p-value of the sign test on wins and losses.
    pub sign_test: f64,
    /// What may be concluded.
    pub verdict: Verdict,
}

/// What a [`Difference`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// B is smaller, or faster.
    Better,
    /// A is.
    Worse,
    /// The interval holds no difference.
    NoRealDifference,
    /// It does too, but one side is ahead on more files than chance explains.
    OnlyByCount,
    /// The interval excludes no difference, but holds one too small to mean anything.
    Negligible,
    /// There is too little data for an interval.
    TooFew,
}

impl<'a> Pairs<'a> {
    /// Pairs files by their checksums, within `corpus` if one is given. A side is a run and a codec.
    pub fn new(sides: [(&'a Results, &str); 2], corpus: Option<&str>) -> Self {
        let [a, b] = sides.map(|(results, codec)| rows_by_checksum(results, codec, corpus));
        let others: HashMap<_, _> = b.into_iter().collect();
        let shared: Vec<_> =
            a.iter().filter_map(|(sum, row)| Some((*row, *others.get(sum)?))).collect();
        let rows: Vec<_> = shared.iter().filter_map(|(a, b)| Some([(*a)?, (*b)?])).collect();
        Self {
            unmatched: a.len() + others.len() - 2 * shared.len(),
            not_ok: shared.len() - rows.len(),
            rows,
            by_yardstick: sides[0].0.run != sides[1].0.run,
        }
    }

    /// The difference in bpc. None if there are no pairs.
    pub fn size(&self, bootstrap: Bootstrap) -> Option<Difference> {
        let bpcs = self.rows.iter().map(|[a, b]| Some([a.bpc()?, b.bpc()?]));
        let bpcs: Vec<_> = bpcs.collect::<Option<_>>().filter(|_| !self.rows.is_empty())?;
        let means = [0, 1].map(|side| bpcs.iter().map(|pair: &[f64; 2]| pair[side]).mean());
        let gains: Vec<f64> = bpcs.iter().map(|[a, b]| a - b).collect();
        let interval =
            (gains.len() >= FEWEST).then(|| bootstrap.interval(&gains, |file, _| gains[file]));
        let gain = judge(
            means,
            &gains,
            interval,
            0.0,
            LEAST_SIZE_SHARE * means[0].max(means[1]),
            bootstrap,
        );
        // Subtracting from zero never gives -0.
        let interval = interval.map(|(low, high)| (0.0 - high, 0.0 - low));
        Some(Difference { estimate: 0.0 - gain.estimate, interval, ..gain })
    }

    /// The ratio of speeds in the direction that `timing` picks. None unless every pair has times.
    pub fn speed(
        &self,
        timing: fn(&Row) -> Option<&Timing>,
        bootstrap: Bootstrap,
    ) -> Option<Difference> {
        let is_all_yardstick = self.rows.iter().flatten().all(|row| row.codec == YARDSTICK);
        let series = |row: &'a Row| {
            // As a share of itself, the yardstick could never differ.
            let timing = timing(row).filter(|_| !self.by_yardstick || !is_all_yardstick)?;
            let yardstick = if self.by_yardstick { &timing.yardstick_samples[..] } else { &[1.0] };
            let is_sound =
                |times: &[f64]| !times.is_empty() && times.iter().all(|time| *time > 0.0);
            (is_sound(&timing.samples) && is_sound(yardstick))
                .then_some((&timing.samples[..], yardstick))
        };
        let files = self.rows.iter().map(|[a, b]| Some([series(a)?, series(b)?]));
        let files: Vec<_> = files.collect::<Option<_>>().filter(|_| !self.rows.is_empty())?;
        let gain = |file: usize, middle: &mut dyn FnMut(&[f64]) -> f64| {
            let [a, b] = files[file].map(|(own, yardstick)| middle(own) / middle(yardstick));
            (a / b).ln()
        };
        let gains: Vec<f64> = (0..files.len()).map(|file| gain(file, &mut median)).collect();
        let has_samples = files.iter().flatten().all(|(own, _)| own.len() >= FEWEST);
        let interval = (files.len() >= FEWEST || has_samples).then(|| {
            bootstrap.interval(&gains, |file, random| {
                gain(file, &mut |times| redrawn_median(times, random))
            })
        });
        let means = [0, 1].map(|side| {
            let speeds = self.rows.iter().zip(&files);
            speeds
                .map(|(rows, times)| rows[side].original_bytes as f64 / median(times[side].0))
                .geometric_mean()
        });
        let least = LEAST_SPEED_FACTOR.ln();
        let gain = judge(means, &gains, interval, least, least, bootstrap);
        let interval = interval.map(|(low, high)| (low.exp(), high.exp()));
        Some(Difference { estimate: gain.estimate.exp(), interval, ..gain })
    }
}

/// Each different file that has bytes, with its row if that is ok.
fn rows_by_checksum<'a>(
    results: &'a Results,
    codec: &str,
    corpus: Option<&str>,
) -> Vec<(&'a str, Option<&'a Row>)> {
    let ok = results.rows.iter().filter(|row| row.codec == codec && row.status == Status::Ok);
    let ok: HashMap<_, _> = ok.map(|row| ((&*row.corpus, &*row.file), row)).collect();
    let mut seen = HashSet::new();
    let files =
        results.files.iter().filter(|file| corpus.is_none_or(|corpus| corpus == file.corpus));
    let files = files.filter(|file| file.bytes > 0 && seen.insert(&file.sha256));
    files.map(|file| (&*file.sha256, ok.get(&file.key()).copied())).collect()
}

fn redrawn_median(times: &[f64], random: &mut Rng) -> f64 {
    median(&Vec::from_iter(times.iter().map(|_| times[pick(times.len(), random)])))
}

/// Judges B's `gains` over A. One within `tie` is a tie, and the interval must clear `least`.
fn judge(
    means: [f64; 2],
    gains: &[f64],
    interval: Option<(f64, f64)>,
    tie: f64,
    least: f64,
    bootstrap: Bootstrap,
) -> Difference {
    let wins = gains.iter().filter(|gain| **gain > tie).count();
    let losses = gains.iter().filter(|gain| **gain < -tie).count();
    let (estimate, sign_test) = (gains.mean(), sign_test(wins, losses));
    let verdict = match interval {
        _ if gains.iter().all(|gain| *gain == 0.0) => Verdict::NoRealDifference,
        None => Verdict::TooFew,
        Some((low, high)) if low <= 0.0 && high >= 0.0 => {
            let is_lopsided = sign_test < 1.0 - bootstrap.confidence;
            if is_lopsided { Verdict::OnlyByCount } else { Verdict::NoRealDifference }
        }
        Some((low, high)) if low.abs().min(high.abs()) < least => Verdict::Negligible,
        Some(_) if estimate > 0.0 => Verdict::Better,
        Some(_) => Verdict::Worse,
    };
    let ties = gains.len() - wins - losses;
    Difference { means, estimate, interval, wins, losses, ties, sign_test, verdict }
}
