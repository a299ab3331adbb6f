//! The string repetition statistics of Mahoney's FV: at each position, the distance back to the
//! previous match of 1, 2, 4 and 8 bytes.

mod bands;
mod histogram;
mod recent;

use std::ops::Range;

pub use bands::Band;
pub use histogram::LENGTHS;
use histogram::{Cumulative, bin_of, gained, start_of};
use recent::{Exact, Hashed};

const MAX_COLUMNS: u64 = 720;
/// Narrower columns would show only noise.
const MIN_COLUMN_BYTES: u64 = 64;
const ROWS: usize = 300;

/// Goes through files that are joined end to end. It takes under 300 MiB at any size.
pub struct RepeatFinder {
    exact: [Exact; 2],
    hashed: [Hashed; 2],
    /// The last eight bytes, the latest lowest.
    history: u64,
    done_bytes: u64,
    columns: u64,
    /// The matches so far, by length and bin.
    counts: [Vec<u64>; 4],
    /// Their sums when the last column ended, and when the last file did.
    marks: [[Vec<u64>; 4]; 2],
    repeats: Repeats,
}

/// The picture, and each file's bands.
#[derive(Clone, Debug, PartialEq)]
pub struct Repeats {
    /// The size of all the files.
    pub input_bytes: u64,
    /// Columns at even steps of position, of rows at even steps of log distance from 1 to
    /// [`top`](Self::top). A cell holds matches per position per decade of distance.
    pub density: Vec<Vec<[f32; 4]>>,
    /// The files, in order.
    pub files: Vec<FileBands>,
    /// Distant matches of 4 and 8 bytes are estimated from one string in this many.
    pub stride: u64,
}

/// One of the joined files. Its matches may reach back into earlier ones.
#[derive(Clone, Debug, PartialEq)]
pub struct FileBands {
    /// Its offsets.
    pub bytes: Range<u64>,
    /// Up to five, from the strongest.
    pub bands: Vec<Band>,
}

impl Repeats {
    /// The distance at the top of the picture.
    pub fn top(&self) -> f64 {
        self.input_bytes.max(10) as f64
    }
}

impl RepeatFinder {
    /// For files of `input_bytes` in all.
    pub fn new(input_bytes: u64) -> Self {
        let histograms = || std::array::from_fn(|_| vec![0; bin_of(input_bytes) + 1]);
        let stride = recent::stride(input_bytes);
        Self {
            exact: [1, 2].map(Exact::new),
            hashed: std::array::from_fn(|_| Hashed::new(input_bytes)),
            history: 0,
            done_bytes: 0,
            columns: (input_bytes / MIN_COLUMN_BYTES).clamp(1, MAX_COLUMNS),
            counts: histograms(),
            marks: [histograms(), histograms()],
            repeats: Repeats { input_bytes, density: Vec::new(), files: Vec::new(), stride },
        }
    }

    /// Takes the next piece of the current file. Bytes beyond the stated size are ignored.
    pub fn feed(&mut self, mut piece: &[u8]) {
        while !piece.is_empty() && self.done_bytes < self.repeats.input_bytes {
            let column = self.repeats.density.len() as u64;
            let [start, end] = [column, column + 1].map(|column| self.start_of_column(column));
            let (part, rest) =
                piece.split_at((end - self.done_bytes).min(piece.len() as u64) as usize);
            piece = rest;
            self.count(part);
            if self.done_bytes == end {
                let matches = gained(&self.counts, &mut self.marks[0]);
                self.repeats.density.push(rows(&matches, end - start, self.repeats.top()));
            }
        }
    }

    /// Ends the current file. Call it after the last one too.
    pub fn end_file(&mut self) {
        let start = self.repeats.files.last().map_or(0, |last| last.bytes.end);
        let bands =
            bands::strongest(&gained(&self.counts, &mut self.marks[1]), self.done_bytes - start);
        self.repeats.files.push(FileBands { bytes: start..self.done_bytes, bands });
    }

    /// The columns that were fed whole, and the files that were ended.
    pub fn finish(self) -> Repeats {
        self.repeats
    }

    fn start_of_column(&self, column: u64) -> u64 {
        (u128::from(self.repeats.input_bytes) * u128::from(column) / u128::from(self.columns))
            as u64
    }

    /// One length at a time, so that only one table is in the cache.
    fn count(&mut self, part: &[u8]) {
        let before = (self.history, self.done_bytes);
        let [one, two, four, eight] = &mut self.counts;
        for ((exact, counts), length) in self.exact.iter_mut().zip([one, two]).zip([1, 2]) {
            each_string(before, part, length, |string, end| {
                if let Some(distance) = exact.distance(string, end) {
                    counts[bin_of(distance)] += 1;
                }
            });
        }
        for ((hashed, counts), length) in self.hashed.iter_mut().zip([four, eight]).zip([4, 8]) {
            self.history = each_string(before, part, length, |string, end| {
                if let Some((distance, times)) = hashed.distance(string, end) {
                    counts[bin_of(distance)] += times;
                }
            });
        }
        self.done_bytes += part.len() as u64;
    }
}

/// Gives `each` the strings of `length` that end in `part`, and their ends. Returns the history.
#[inline]
fn each_string(
    (mut history, mut end): (u64, u64),
    part: &[u8],
    length: u64,
    mut each: impl FnMut(u64, u64),
) -> u64 {
    let mask = u64::MAX >> (64 - 8 * length);
    for &byte in part {
        (history, end) = (history << 8 | u64::from(byte), end + 1);
        if end >= length {
            each(history & mask, end);
        }
    }
    history
}

/// A distance d fills the scale evenly from d to d + 1, so that short ones leave no gaps.
fn rows(cumulative: &Cumulative, positions: u64, top: f64) -> Vec<[f32; 4]> {
    let matches_below = |row: usize| {
        let distance = top.powf(row as f64 / ROWS as f64);
        let bin = bin_of(distance as u64);
        let [start, end] = [bin, bin + 1].map(|bin| start_of(bin) as f64);
        let part = (distance / start).ln() / (end / start).ln();
        cumulative.each_ref().map(|sums| {
            let [low, high] = [bin, bin + 1].map(|bin| sums[bin.min(sums.len() - 1)] as f64);
            low + part * (high - low)
        })
    };
    let edges: Vec<[f64; 4]> = (0..=ROWS).map(matches_below).collect();
    let area = positions as f64 * top.log10() / ROWS as f64;
    let cell = |two: &[[f64; 4]]| std::array::from_fn(|i| ((two[1][i] - two[0][i]) / area) as f32);
    edges.windows(2).map(cell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repeats(bytes: &[u8], piece_bytes: usize) -> Repeats {
        let mut finder = RepeatFinder::new(bytes.len() as u64);
        bytes.chunks(piece_bytes).for_each(|piece| finder.feed(piece));
        finder.end_file();
        finder.finish()
    }

    #[test]
    fn a_period_is_one_band_and_one_line_of_the_picture() {
        let bytes: Vec<u8> = (0..=250).cycle().take(8000).collect();
        let found = repeats(&bytes, 8000);
        assert_eq!(found, repeats(&bytes, 7));
        let bands = &found.files[0].bands;
        assert_eq!((bands.len(), &bands[0].distances), (1, &(251..=251)));
        assert_eq!(bands[0].share, (8000.0 - 251.0) / 8000.0);
        let row_decades = found.top().log10() / ROWS as f64;
        for density in found.density[100][(251_f64.log10() / row_decades) as usize] {
            assert!((f64::from(density) * row_decades - 1.0).abs() < 1e-6, "{density}");
        }
    }

    #[test]
    fn noise_has_no_band() {
        let mut random = fastrand::Rng::with_seed(2);
        let bytes: Vec<u8> = (0..12_000).map(|_| random.u8(..)).collect();
        assert_eq!(repeats(&bytes, 1 << 16).files[0].bands, []);
    }
}
