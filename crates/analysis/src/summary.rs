//! One codec over one corpus.

use std::collections::HashMap;

use ltcb_results::{Direction, Figures, Results, Row, Status};

use crate::speed::Speed;

/// What a codec did on a corpus.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    /// The corpus.
    pub corpus: String,
    /// The codec.
    pub codec: String,
    /// The files in the corpus.
    pub files: usize,
    /// Those whose row is ok.
    pub files_ok: usize,
    /// Present only if every file is ok and some file has bytes: an average over fewer files could
    /// not be compared with the other codecs'.
    pub totals: Option<Totals>,
}

impl Summary {
    /// The speed of one direction, if it has totals and times.
    pub fn speed(&self, direction: Direction) -> Option<Speed> {
        self.totals.as_ref()?.speed(direction)
    }
}

/// Sums and averages over the files that are not empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Totals {
    /// The size of the files.
    pub original_bytes: u64,
    /// How many calls a pass makes: one for each block, line or whole file.
    pub messages: u64,
    /// Their compressed size.
    pub compressed_bytes: u64,
    /// The mean of the files' bpc, in which each file counts the same. The papers give this.
    pub mean_bpc: f64,
    /// All compressed bits over all original bytes, in which large files count for more.
    pub weighted_bpc: f64,
    /// Of compressing and of decompressing, with the most memory of any file. A [`Direction`]
    /// indexes them.
    pub figures: [Figures<Speed>; 2],
    /// The largest dictionary of any file. It is not part of `compressed_bytes`.
    pub dictionary_bytes: Option<u64>,
    /// The longest that any file's dictionary took to train.
    pub training_seconds: Option<f64>,
}

impl Totals {
    /// Original bytes over compressed bytes.
    pub fn ratio(&self) -> f64 {
        self.original_bytes as f64 / self.compressed_bytes as f64
    }

    /// The speed of one direction.
    pub fn speed(&self, direction: Direction) -> Option<Speed> {
        self.figures[direction].time
    }
}

/// One of the two measures of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// What the codec itself used.
    Working,
    /// The peak of the whole process.
    Peak,
}

impl Memory {
    /// The measure to show people: the codec's own, unless some summary has only a peak.
    pub fn shown_for(summaries: &[Summary]) -> Self {
        let mut totals = summaries.iter().filter_map(|summary| summary.totals.as_ref());
        let has_only_peak = |totals: &Totals| {
            let compress = totals.figures[Direction::Compress];
            compress.peak_bytes.is_some() && compress.working_bytes.is_none()
        };
        if totals.any(has_only_peak) { Self::Peak } else { Self::Working }
    }

    /// This measure of `totals`.
    pub fn bytes(self, totals: &Totals, direction: Direction) -> Option<u64> {
        match self {
            Self::Working => totals.figures[direction].working_bytes,
            Self::Peak => totals.figures[direction].peak_bytes,
        }
    }
}

/// What to order a corpus's codecs by, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortKey {
    /// Mean bpc.
    Bpc,
    /// Weighted bpc.
    Size,
    /// The speed of one direction.
    Speed(Direction),
    /// The larger of the two directions' memory, as [`Memory::shown_for`] chooses it.
    Memory,
    /// The label.
    Name,
}

impl SortKey {
    /// Sorts within each corpus. Codecs with no such figure come last, and ties go by name.
    pub fn sort(self, summaries: &mut [Summary]) {
        let memory = Memory::shown_for(summaries);
        let figure = |summary: &Summary| self.figure(summary, memory).unwrap_or(f64::INFINITY);
        for corpus in summaries.chunk_by_mut(|a, b| a.corpus == b.corpus) {
            corpus.sort_by(|a, b| figure(a).total_cmp(&figure(b)).then(a.codec.cmp(&b.codec)));
        }
    }

    /// Less is better.
    fn figure(self, summary: &Summary, memory: Memory) -> Option<f64> {
        let totals = summary.totals.as_ref()?;
        match self {
            Self::Bpc => Some(totals.mean_bpc),
            Self::Size => Some(totals.weighted_bpc),
            Self::Speed(direction) => Some(totals.speed(direction)?.seconds),
            Self::Memory => {
                let bytes = Direction::BOTH.map(|direction| memory.bytes(totals, direction));
                Some(bytes[0].max(bytes[1])? as f64)
            }
            Self::Name => None,
        }
    }
}

/// A summary for each corpus and codec, in the order of the results.
pub fn summarize(results: &Results) -> Vec<Summary> {
    let mut rows_ok: HashMap<(&str, &str), Vec<&Row>> = HashMap::new();
    for row in results.rows.iter().filter(|row| row.status == Status::Ok) {
        rows_ok.entry((&row.corpus, &row.codec)).or_default().push(row);
    }

    let mut summaries = Vec::new();
    for corpus in results.corpora() {
        let files = results.files.iter().filter(|file| file.corpus == corpus).count();
        for codec in results.codecs.iter().map(|info| info.codec.as_str()) {
            let rows = rows_ok.remove(&(corpus, codec)).unwrap_or_default();
            let files_ok = rows.len();
            let totals = if files_ok == files { totals(rows) } else { None };
            let (corpus, codec) = (corpus.to_owned(), codec.to_owned());
            summaries.push(Summary { corpus, codec, files, files_ok, totals });
        }
    }
    summaries
}

fn totals(mut rows: Vec<&Row>) -> Option<Totals> {
    rows.retain(|row| row.original_bytes > 0);
    if rows.is_empty() {
        return None;
    }
    let sum = |figure: &dyn Fn(&Row) -> Option<u64>| {
        rows.iter().try_fold(0_u64, |sum, row| sum.checked_add(figure(row)?))
    };
    let original_bytes = sum(&|row| Some(row.original_bytes))?;
    let compressed_bytes = sum(&|row| row.compressed_bytes)?;
    Some(Totals {
        original_bytes,
        messages: sum(&|row| Some(row.messages))?,
        compressed_bytes,
        mean_bpc: rows.iter().map(|row| row.bpc()).sum::<Option<f64>>()? / rows.len() as f64,
        weighted_bpc: 8.0 * compressed_bytes as f64 / original_bytes as f64,
        figures: Direction::BOTH.map(|direction| Figures {
            time: Speed::of(&rows, direction),
            peak_bytes: rows.iter().filter_map(|row| row.figures[direction].peak_bytes).max(),
            working_bytes: rows.iter().filter_map(|row| row.figures[direction].working_bytes).max(),
            instructions: sum(&|row| row.figures[direction].instructions),
        }),
        dictionary_bytes: rows.iter().filter_map(|row| row.dictionary_bytes).max(),
        training_seconds: rows.iter().filter_map(|row| row.training_seconds).reduce(f64::max),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::{fail, row, sizes, timed, timing};

    /// `a` takes 2 and 4 bpc, and `b` 5 and 2. The empty file has none.
    const FILES: [(&str, u64, [u64; 2]); 3] =
        [("c:small", 800, [200, 500]), ("c:large", 2400, [1200, 600]), ("c:empty", 0, [20, 20])];

    #[test]
    fn the_mean_counts_files_and_the_weighted_mean_bytes() {
        let summary = summarize(&sizes(&FILES)).remove(0);
        let totals = summary.totals.unwrap();
        assert_eq!((summary.files, summary.files_ok), (3, 3));
        assert_eq!((totals.original_bytes, totals.compressed_bytes), (3200, 1400));
        assert_eq!((totals.mean_bpc, totals.weighted_bpc), (3.0, 3.5));
        assert_eq!(totals.figures[0].time, None);
    }

    #[test]
    fn a_failed_or_missing_row_takes_away_its_codecs_totals_on_that_corpus_alone() {
        let mut results = sizes(&[("x:1", 8, [1, 1]), ("x:2", 8, [1, 1]), ("y:3", 8, [1, 1])]);
        fail(&mut results, "1", "a");
        results.rows.retain(|row| row.key() != ("y", "3", "b"));
        let found = summarize(&results).into_iter().map(|s| (s.files_ok, s.totals.is_some()));
        assert_eq!(Vec::from_iter(found), [(1, false), (2, true), (1, true), (0, false)]);
    }

    #[test]
    fn a_speed_is_the_sum_of_times_and_a_peak_the_largest() {
        let mut results = timed("", &FILES);
        for (file, seconds, yardstick, peak) in [("small", 1.0, 6.0, 70), ("large", 3.0, 2.0, 50)] {
            let figures = &mut row(&mut results, file, "a").figures[0];
            (figures.time, figures.peak_bytes) = (timing(&[seconds], yardstick), Some(peak));
        }
        row(&mut results, "small", "a").figures[1].time = None;
        let totals = summarize(&results).remove(0).totals.unwrap();
        let Speed { seconds, bytes_per_second, relative, .. } = totals.figures[0].time.unwrap();
        assert_eq!((seconds, bytes_per_second, relative), (4.0, 800.0, Some(2.0)));
        assert_eq!(totals.figures[1].time, None);
        assert_eq!(totals.figures.map(|figures| figures.peak_bytes), [Some(70), None]);
    }

    #[test]
    fn the_two_means_can_order_codecs_differently() {
        let best = |key: SortKey| {
            let mut summaries = summarize(&sizes(&FILES));
            key.sort(&mut summaries);
            summaries.remove(0).codec
        };
        assert_eq!([SortKey::Bpc, SortKey::Size].map(best), ["a", "b"]);
    }
}
