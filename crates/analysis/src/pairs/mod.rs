//! Two codecs, or one codec in two runs, file by file.

mod interval;
mod times;

use std::collections::{HashMap, HashSet};

use ltcb_results::{
    Comparability, Conditions, Direction, Doubt, Mismatch, Quantity, Results, Row, Status,
    YARDSTICK,
};
use statrs::statistics::Statistics;

pub use self::interval::Bootstrap;
use self::interval::{draw, normal, sign_test};
pub use self::times::DEVIATION_PER_UNCERTAINTY;
use self::times::SideTime;
use crate::speed::Speed;

/// The fewest files, or samples of a time, that an interval is made from.
const MIN_COUNT_FOR_INTERVAL: usize = 3;
/// From this many files on, the sum of their timing noise is taken as normal.
const MANY_FILES: usize = 100;
/// A steady difference under this share of the bpc is a few bytes of header.
const MIN_SIZE_SHARE: f64 = 0.001;
/// Two builds of one codec, or two days on one machine, can differ by this factor.
const MIN_SPEED_FACTOR: f64 = 1.05;

/// The rows of two sides, A and B, on the same files.
pub struct Pairs<'a> {
    /// One pair for each different file that has bytes and is `ok` on both sides.
    pub rows: Vec<[&'a Row; 2]>,
    /// Files that only one side has. A file that has changed is two of these.
    pub unmatched: usize,
    /// Files that both have, but that some side has no `ok` row for.
    pub not_ok: usize,
    /// The sides are different runs or have different processors, so each time is taken as a share
    /// of its own yardstick's.
    pub by_yardstick: bool,
    conditions: [Conditions; 2],
    /// The files that have an `ok` row on one side, and another row on the other.
    pub failed_on_one_side: Vec<[&'a Row; 2]>,
}

/// How B differs from A.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    /// A's and B's mean bpc, or their geometric mean bytes per second.
    pub means: [f64; 2],
    /// A's and B's figure as the summary has it, in which large files count for more: weighted bpc,
    /// or all bytes over all seconds.
    pub overall: [f64; 2],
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
    pub verdict: PairedVerdict,
}

/// What a [`Difference`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PairedVerdict {
    /// B is smaller, or faster.
    Better,
    /// A is.
    Worse,
    /// The confidence interval reaches to both sides.
    NoRealDifference,
    /// The interval reaches to both sides, but one side is ahead on more files than chance explains.
    OnlyByCount,
    /// The whole confidence interval favours one side, but perhaps by too little to matter.
    Negligible,
    /// There is too little data for an interval.
    TooFew,
}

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

impl<'a> Pairs<'a> {
    /// Pairs files by their checksums. A side is a run and a codec.
    pub fn new(sides: [(&'a Results, &str); 2]) -> Self {
        let [a, b] = sides.map(|(results, codec)| rows_by_checksum(results, codec));
        let others: HashMap<_, _> = b.into_iter().collect();
        let shared: Vec<_> =
            a.iter().filter_map(|(sum, row)| Some((*row, *others.get(sum)?))).collect();
        let with_ok_rows = |count: usize| {
            let both = shared.iter().filter_map(|(a, b)| Some([(*a)?, (*b)?]));
            let ok = |pair: &[&Row; 2]| pair.iter().filter(|row| row.status == Status::Ok).count();
            Vec::from_iter(both.filter(|pair| ok(pair) == count))
        };
        let rows = with_ok_rows(2);
        let conditions = [0, 1].map(|side| {
            Conditions::new(&sides[side].0.run.settings, rows.iter().map(|pair| pair[side]))
        });
        let needs_yardstick =
            matches!(conditions[0].compare(&conditions[1], Quantity::Times), Comparability::No(_));
        Self {
            conditions,
            failed_on_one_side: with_ok_rows(1),
            unmatched: a.len() + others.len() - 2 * shared.len(),
            not_ok: shared.len() - rows.len(),
            rows,
            by_yardstick: needs_yardstick || sides[0].0.run != sides[1].0.run,
        }
    }

    /// Whether the two sides' speeds, as [`speed`](Self::speed) takes them, can be compared.
    pub fn comparability_of_speeds(&self) -> Comparability {
        let quantity = if self.by_yardstick { Quantity::RelativeTimes } else { Quantity::Times };
        self.conditions[0].compare(&self.conditions[1], quantity)
    }

    /// What is doubtful about A's and B's times in a direction.
    pub fn doubts(&self, direction: Direction) -> [Option<Doubt>; 2] {
        [0, 1].map(|side| Speed::of(&self.side(side), direction)?.doubt)
    }

    /// The rows of A, for 0, or of B.
    pub fn side(&self, side: usize) -> Vec<&'a Row> {
        self.rows.iter().map(|pair| pair[side]).collect()
    }

    /// Every difference between the sides that a reader of their speeds must be told of.
    pub fn caveats_of_speeds(&self) -> Vec<Mismatch> {
        self.conditions[0].caveats(&self.conditions[1])
    }

    /// The difference in bpc. None if there are no pairs.
    pub fn size(&self, bootstrap: Bootstrap) -> Option<Difference> {
        let bpcs = self.rows.iter().map(|[a, b]| Some([a.bpc()?, b.bpc()?]));
        let bpcs: Vec<_> = bpcs.collect::<Option<_>>().filter(|_| !self.rows.is_empty())?;
        let means = [0, 1].map(|side| bpcs.iter().map(|pair: &[f64; 2]| pair[side]).mean());
        let gains: Vec<f64> = bpcs.iter().map(|[a, b]| a - b).collect();
        let interval = (gains.len() >= MIN_COUNT_FOR_INTERVAL).then(|| bootstrap.interval(&gains));
        let overall = [0, 1].map(|side| {
            let bits = |row: &Row| 8.0 * row.compressed_bytes.unwrap_or(0) as f64;
            self.rows.iter().map(|pair| bits(pair[side])).sum::<f64>() / self.original_bytes()
        });
        let least = MIN_SIZE_SHARE * means[0].max(means[1]);
        let gain = judge([means, overall], &gains, interval, 0.0, least, bootstrap);
        // Subtracting from zero never gives -0.
        let interval = interval.map(|(low, high)| (0.0 - high, 0.0 - low));
        Some(Difference { estimate: 0.0 - gain.estimate, interval, ..gain })
    }

    /// B's speed over A's on each of `rows`, which has an effect only if its whole confidence
    /// interval is beyond 5%. Empty if the speeds cannot be compared.
    pub fn speeds_by_file(&self, direction: Direction, bootstrap: Bootstrap) -> Vec<(f64, Effect)> {
        let (random, deviations) = (&mut bootstrap.random(), bootstrap.deviations());
        let files = self.times(direction).unwrap_or_default();
        let judged = files.into_iter().map(|[a, b]| {
            let ratio = a.value() / b.value();
            let noise = a.logarithm(random).less(b.logarithm(random)).variance.sqrt();
            let effect = match ratio.ln() {
                _ if a.samples.min(b.samples) < MIN_COUNT_FOR_INTERVAL => Effect::Unknown,
                gain if gain.abs() - deviations * noise < MIN_SPEED_FACTOR.ln() => Effect::Neither,
                0.0.. => Effect::Helped,
                _ => Effect::Hurt,
            };
            (ratio, effect)
        });
        judged.collect()
    }

    /// A's and B's time for each of `rows`, if their speeds can be compared.
    fn times(&self, direction: Direction) -> Option<Vec<[SideTime<'a>; 2]>> {
        // As a multiple of itself, the yardstick could never differ.
        let is_all_yardstick = self.rows.iter().flatten().all(|row| row.codec == YARDSTICK);
        if self.rows.is_empty() || (self.by_yardstick && is_all_yardstick) {
            return None;
        }
        if let Comparability::No(_) = self.comparability_of_speeds() {
            return None;
        }
        let mut files = Vec::new();
        for [a, b] in &self.rows {
            let [a, b] = [a.timing(direction)?, b.timing(direction)?]
                .map(|side| SideTime::of(side, self.by_yardstick));
            files.push([a?, b?]);
        }
        Some(files)
    }

    /// The ratio of speeds. None unless every pair has times, and those
    /// [can be compared](Self::comparability_of_speeds).
    pub fn speed(&self, direction: Direction, bootstrap: Bootstrap) -> Option<Difference> {
        let files = self.times(direction)?;
        let gains = Vec::from_iter(files.iter().map(|[a, b]| (a.value() / b.value()).ln()));
        let has_samples = files.iter().flatten().all(|side| side.samples >= MIN_COUNT_FOR_INTERVAL);
        let interval = (files.len() >= MIN_COUNT_FOR_INTERVAL || has_samples).then(|| {
            let interval = if files.len() < MANY_FILES { file_by_file } else { with_summed_noise };
            interval(&gains, &files, bootstrap)
        });
        let means = [0, 1].map(|side| {
            let speeds = self.rows.iter().zip(&files);
            speeds
                .map(|(rows, times)| rows[side].original_bytes as f64 / times[side].codec_seconds())
                .geometric_mean()
        });
        let overall = [0, 1].map(|side| {
            self.original_bytes()
                / files.iter().map(|times| times[side].codec_seconds()).sum::<f64>()
        });
        let least = MIN_SPEED_FACTOR.ln();
        let gain = judge([means, overall], &gains, interval, least, least, bootstrap);
        let interval = interval.map(|(low, high)| (low.exp(), high.exp()));
        Some(Difference { estimate: gain.estimate.exp(), interval, ..gain })
    }

    fn original_bytes(&self) -> f64 {
        self.rows.iter().map(|[a, _]| a.original_bytes as f64).sum()
    }
}

/// The interval of the mean of `gains`, with each time of each resample drawn again.
fn file_by_file(gains: &[f64], files: &[[SideTime; 2]], bootstrap: Bootstrap) -> (f64, f64) {
    let gain = |random: &mut _| {
        let [a, b] = draw(files, random);
        (a.resampled(random) / b.resampled(random)).ln()
    };
    bootstrap.interval_of_sums(gains, |random| files.iter().map(|_| gain(random)).sum())
}

/// The same interval for many files, at a small part of the cost. Their noise adds up to a normal
/// one, so a resample needs one draw of noise and not one for each file.
fn with_summed_noise(gains: &[f64], files: &[[SideTime; 2]], bootstrap: Bootstrap) -> (f64, f64) {
    let random = &mut bootstrap.random().fork();
    let noisy = files.iter().map(|[a, b]| a.logarithm(random).less(b.logarithm(random)));
    let noisy = Vec::from_iter(noisy);
    bootstrap.interval_of_sums(gains, |random| {
        let drawn = noisy.iter().map(|_| draw(&noisy, random));
        let (sum, variance) =
            drawn.fold((0.0, 0.0), |sum, one| (sum.0 + one.mean, sum.1 + one.variance));
        sum + variance.sqrt() * normal(random)
    })
}

/// A file's checksum, and its block size if its run has several.
type Content<'a> = (&'a str, Option<u64>);

/// Each different file that has bytes, with its row if it has one.
fn rows_by_checksum<'a>(results: &'a Results, codec: &str) -> Vec<(Content<'a>, Option<&'a Row>)> {
    let rows = results.rows.iter().filter(|row| row.codec == codec);
    let rows: HashMap<_, _> = rows.map(|row| ((&*row.corpus, &*row.file), row)).collect();
    let (mut seen, files) = (HashSet::new(), results.files.iter().filter(|file| file.bytes > 0));
    let files =
        files.map(|file| ((&*file.sha256, file.block_size), rows.get(&file.key()).copied()));
    files.filter(|(content, _)| seen.insert(*content)).collect()
}

/// Judges B's `gains` over A. A gain within `tie` is a tie, and the interval must lie wholly
/// beyond `least`.
fn judge(
    [means, overall]: [[f64; 2]; 2],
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
        _ if gains.iter().all(|gain| *gain == 0.0) => PairedVerdict::NoRealDifference,
        None => PairedVerdict::TooFew,
        Some((low, high)) if low <= 0.0 && high >= 0.0 => {
            let is_lopsided = sign_test < 1.0 - bootstrap.confidence;
            if is_lopsided { PairedVerdict::OnlyByCount } else { PairedVerdict::NoRealDifference }
        }
        Some((low, high)) if low.abs().min(high.abs()) < least => PairedVerdict::Negligible,
        Some(_) if estimate > 0.0 => PairedVerdict::Better,
        Some(_) => PairedVerdict::Worse,
    };
    let ties = gains.len() - wins - losses;
    Difference { means, overall, estimate, interval, wins, losses, ties, sign_test, verdict }
}

#[cfg(test)]
mod tests {
    use super::PairedVerdict::*;
    use super::*;
    use crate::example::{best_pass, fail, set_compress_seconds, sizes, timed, timing};

    const FILES: [(&str, u64, [u64; 2]); 3] =
        [("x:1", 8000, [3000, 2600]), ("x:2", 8000, [4000, 3500]), ("x:3", 8000, [5000, 4400])];

    fn bootstrap() -> Bootstrap {
        Bootstrap::new(0.95, 1).unwrap()
    }

    fn b_against_a(results: &Results) -> Pairs<'_> {
        Pairs::new([(results, "a"), (results, "b")])
    }

    fn compress_speed(results: &Results) -> Difference {
        b_against_a(results).speed(Direction::Compress, bootstrap()).unwrap()
    }

    /// A file for each pair of sizes.
    fn files_of(compressed: &[[u64; 2]]) -> Results {
        let names = Vec::from_iter((0..compressed.len()).map(|file| format!("x:{file}")));
        let files = names.iter().zip(compressed).map(|(name, pair)| (&**name, 80_000, *pair));
        timed("", &Vec::from_iter(files))
    }

    #[test]
    fn each_verdict_has_its_evidence() {
        let verdict =
            |sizes: &[_]| b_against_a(&files_of(sizes)).size(bootstrap()).unwrap().verdict;
        assert_eq!(verdict(&[[5000, 6000], [7000, 8100], [3000, 3900]]), Worse);
        assert_eq!(verdict(&[[5000, 6000], [7000, 6000], [3000, 3100]]), NoRealDifference);
        assert_eq!(verdict(&[[30_000, 29_999]; 3]), Negligible);
        assert_eq!(verdict(&[[5000, 1000]; 2]), TooFew);
        let mut mostly_smaller = [[5000, 4990]; 12];
        mostly_smaller[0] = [5000, 5200];
        assert_eq!(verdict(&mostly_smaller), OnlyByCount);
    }

    #[test]
    fn files_are_paired_by_checksum_and_only_if_ok_on_both_sides() {
        let (earlier, mut later) = (sizes(&FILES), sizes(&FILES));
        later.files[0].sha256 = "changed".into();
        fail(&mut later, "2", "a");
        let pairs = Pairs::new([(&earlier, "a"), (&later, "a")]);
        assert_eq!((pairs.rows.len(), pairs.unmatched, pairs.not_ok), (1, 2, 1));
    }

    #[test]
    fn two_runs_are_compared_by_their_own_yardsticks() {
        let (earlier, mut later) = (timed("earlier", &FILES), timed("later", &FILES));
        for row in &mut later.rows {
            // The machine takes twice as long, and compressing takes twenty times as long.
            row.set_timings([timing(&[20.0; 3], 2.0), timing(&[2.0; 3], 2.0)]);
        }
        let pairs = Pairs::new([(&earlier, "a"), (&later, "a")]);
        let [compress, decompress] = Direction::BOTH.map(|d| pairs.speed(d, bootstrap()).unwrap());
        assert!((compress.estimate - 0.1).abs() < 1e-12 && compress.verdict == Worse);
        assert_eq!((decompress.estimate, decompress.verdict), (1.0, NoRealDifference));
    }

    #[test]
    fn speeds_are_not_compared_across_block_sizes() {
        let (whole, mut in_blocks) = (timed("earlier", &FILES), timed("later", &FILES));
        in_blocks.run.settings.block_size = vec![64];
        let pairs = Pairs::new([(&whole, "a"), (&in_blocks, "a")]);
        assert_eq!(pairs.speed(Direction::Compress, bootstrap()), None);
        assert!(pairs.size(bootstrap()).is_some());
    }

    #[test]
    fn a_slower_processor_in_one_run_is_not_a_slower_codec() {
        let mut results = timed("", &FILES);
        for row in results.rows.iter_mut().filter(|row| row.codec == "b") {
            (row.cpu, row.figures[0].time) = ("Atom".into(), timing(&[3.0; 3], 3.0));
        }
        let speed = compress_speed(&results);
        assert_eq!((speed.estimate, speed.verdict), (1.0, NoRealDifference));
    }

    #[test]
    fn the_mean_of_files_and_the_overall_speed_can_disagree() {
        let mut results = timed("", &FILES);
        set_compress_seconds(&mut results, "b", &[0.25, 0.25, 5.5]);
        let speed = compress_speed(&results);
        assert!(speed.means[1] > speed.means[0]);
        assert_eq!(speed.overall, [8000.0, 4000.0]);
    }

    #[test]
    fn one_files_interval_is_as_wide_as_its_stated_uncertainty() {
        let mut results = timed("", &FILES[..1]);
        results.rows[0].figures[0].time = best_pass(1.0, Some(0.02));
        results.rows[1].figures[0].time = best_pass(1.0, Some(0.02));
        let nine_in_ten = Bootstrap::new(0.9, 1).unwrap();
        let speed = b_against_a(&results).speed(Direction::Compress, nine_in_ten).unwrap();
        let (low, high) = speed.interval.unwrap();
        assert!((low.ln() + 0.04).abs().max((high.ln() - 0.04).abs()) < 0.002, "{low} {high}");
    }

    #[test]
    fn one_disturbed_time_among_many_does_not_hide_a_difference() {
        let mut results = files_of(&[[1; 2]; 50]);
        set_compress_seconds(&mut results, "b", &[0.5; 50]);
        results.rows[0].figures[0].time = best_pass(1.0, Some(500.0));
        let speed = compress_speed(&results);
        assert_eq!(speed.verdict, Better, "{speed:?}");
    }

    /// The files differ about as much as their times are uncertain, so both parts of the width count.
    #[test]
    fn summed_noise_gives_the_interval_of_drawing_every_time() {
        let mut results = files_of(&[[1; 2]; MANY_FILES]);
        let mut random = fastrand::Rng::with_seed(3);
        for row in &mut results.rows {
            let mut seconds = || 1.0 + random.f64().powi(3);
            row.figures[0].time = best_pass(seconds(), Some(seconds() - 0.9));
            row.figures[1].time = timing(&[(); 5].map(|()| seconds()), 1.0);
        }
        let pairs = b_against_a(&results);
        for direction in Direction::BOTH {
            let files = pairs.times(direction).unwrap();
            let gains = Vec::from_iter(files.iter().map(|[a, b]| (a.value() / b.value()).ln()));
            let slow = file_by_file(&gains, &files, bootstrap());
            let fast = with_summed_noise(&gains, &files, bootstrap());
            let error = (slow.0 - fast.0).abs().max((slow.1 - fast.1).abs());
            assert!(error < 0.04 * (slow.1 - slow.0), "{slow:?} {fast:?}");
        }
    }

    #[test]
    fn a_speed_must_clear_the_noise_between_processes() {
        let verdict = |seconds: [f64; 3]| {
            let mut results = timed("", &FILES);
            set_compress_seconds(&mut results, "b", &seconds);
            compress_speed(&results).verdict
        };
        assert_eq!(verdict([1.03, 1.04, 1.035]), Negligible);
        assert_eq!(verdict([1.13, 1.14, 1.135]), Worse);
        assert_eq!(b_against_a(&sizes(&FILES)).speed(Direction::Compress, bootstrap()), None);
    }
}
