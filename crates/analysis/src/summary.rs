//! One codec over one corpus.

use std::collections::HashMap;

use ltcb_runner::{Results, Row, Status, Timing};

/// What a codec did on a corpus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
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

/// Sums and averages over the files that are not empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// The size of the files.
    pub original_bytes: u64,
    /// Their compressed size.
    pub compressed_bytes: u64,
    /// The mean of the files' bpc, in which each file counts the same. The papers give this.
    pub mean_bpc: f64,
    /// All compressed bits over all original bytes, in which large files count for more.
    pub weighted_bpc: f64,
    /// The speed of compressing, if the run was timed.
    pub compress: Option<Speed>,
    /// The speed of decompressing, if the run was timed.
    pub decompress: Option<Speed>,
    /// The largest peak of any file while compressing.
    pub compress_peak_bytes: Option<u64>,
    /// The largest peak of any file while decompressing.
    pub decompress_peak_bytes: Option<u64>,
}

/// The speed of one pass over all the files.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speed {
    /// The sum of the files' times.
    pub seconds: f64,
    /// Original bytes over `seconds`.
    pub bytes_per_second: f64,
    /// The sum of the yardstick's times over `seconds`.
    pub relative: Option<f64>,
}

/// A summary for each corpus and codec, in the order of the results.
pub fn summarize(results: &Results) -> Vec<Summary> {
    let mut corpora: Vec<(&str, usize)> = Vec::new();
    for file in &results.files {
        match corpora.iter_mut().rfind(|(corpus, _)| *corpus == file.corpus) {
            Some((_, files)) => *files += 1,
            None => corpora.push((&file.corpus, 1)),
        }
    }
    let mut rows_ok: HashMap<(&str, &str), Vec<&Row>> = HashMap::new();
    for row in results.rows.iter().filter(|row| row.status == Status::Ok) {
        rows_ok.entry((&row.corpus, &row.codec)).or_default().push(row);
    }

    let mut summaries = Vec::new();
    for (corpus, files) in corpora {
        for codec in results.codecs.iter().map(|info| info.codec.as_str()) {
            let rows = rows_ok.remove(&(corpus, codec)).unwrap_or_default();
            summaries.push(Summary {
                corpus: corpus.to_owned(),
                codec: codec.to_owned(),
                files,
                files_ok: rows.len(),
                totals: if rows.len() == files { totals(rows) } else { None },
            });
        }
    }
    summaries
}

fn totals(mut rows: Vec<&Row>) -> Option<Totals> {
    rows.retain(|row| row.original_bytes > 0);
    if rows.is_empty() {
        return None;
    }
    let sum = |bytes: fn(&Row) -> Option<u64>| {
        rows.iter().try_fold(0_u64, |sum, row| sum.checked_add(bytes(row)?))
    };
    let original_bytes = sum(|row| Some(row.original_bytes))?;
    let compressed_bytes = sum(|row| row.compressed_bytes)?;
    Some(Totals {
        original_bytes,
        compressed_bytes,
        mean_bpc: rows.iter().map(|row| row.bpc()).sum::<Option<f64>>()? / rows.len() as f64,
        weighted_bpc: 8.0 * compressed_bytes as f64 / original_bytes as f64,
        compress: speed(original_bytes, rows.iter().map(|row| row.compress.as_ref())),
        decompress: speed(original_bytes, rows.iter().map(|row| row.decompress.as_ref())),
        compress_peak_bytes: rows.iter().filter_map(|row| row.compress_peak_bytes).max(),
        decompress_peak_bytes: rows.iter().filter_map(|row| row.decompress_peak_bytes).max(),
    })
}

fn speed<'a>(bytes: u64, timings: impl Iterator<Item = Option<&'a Timing>>) -> Option<Speed> {
    let timings: Vec<&Timing> = timings.collect::<Option<_>>()?;
    let seconds: f64 = timings.iter().map(|timing| timing.seconds).sum();
    let yardstick_seconds: Option<f64> =
        timings.iter().map(|timing| Some(timing.relative? * timing.seconds)).sum();
    (seconds > 0.0).then(|| Speed {
        seconds,
        bytes_per_second: bytes as f64 / seconds,
        relative: yardstick_seconds.map(|yardstick| yardstick / seconds),
    })
}
