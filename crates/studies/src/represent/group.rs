use ltcb_results::FileInfo;
use statrs::statistics::Statistics;

use super::line::Line;

/// Files of one kind, ranked by how typically they compress.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group<'a> {
    /// The folder or the extension.
    pub name: String,
    /// The files that the lines were fitted to: by rank, and then the unranked.
    pub files: Vec<Candidate<'a>>,
    /// The files that took no part.
    pub left_out: Vec<(&'a FileInfo, Unranked)>,
    /// One for each codec, or none if there are too few files.
    pub lines: Vec<Line>,
}

/// A file that could stand for its group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate<'a> {
    /// Which file it is.
    pub file: &'a FileInfo,
    /// Its compressed size by each codec.
    pub compressed_bytes: Vec<u64>,
    /// The sum over codecs of its squared relative distance from the line.
    pub deviation: Result<f64, Unranked>,
    /// Its size is so far from the others' that it draws the lines to itself, and is near them
    /// whatever it holds.
    pub pulls_the_line: bool,
}

impl Candidate<'_> {
    pub(super) fn bpc(&self, codec: usize) -> f64 {
        8.0 * self.compressed_bytes[codec] as f64 / self.file.bytes as f64
    }
}

/// The mean of the files' bpc by a codec.
pub(super) fn mean_bpc<'f>(
    files: impl IntoIterator<Item = &'f Candidate<'f>>,
    codec: usize,
) -> f64 {
    files.into_iter().map(|file| file.bpc(codec)).mean()
}

/// All their compressed bits over all their bytes.
pub(super) fn weighted_bpc<'f>(
    files: impl IntoIterator<Item = &'f Candidate<'f>>,
    codec: usize,
) -> f64 {
    let (mut bits, mut bytes) = (0.0, 0.0);
    for file in files {
        bits += 8.0 * file.compressed_bytes[codec] as f64;
        bytes += file.file.bytes as f64;
    }
    bits / bytes
}

/// Why a file has no deviation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Unranked {
    /// It has no bytes.
    Empty,
    /// An earlier file of its group has the same bytes.
    Duplicate,
    /// Some codec has no `ok` row for it.
    NotMeasured,
    /// The group has fewer than three files, and a line through two fits both exactly.
    TooFewFiles,
    /// All the other files have one size, so the line passes through this one whatever it holds.
    FixesTheLine,
    /// Some codec's line is at or below zero at its size, so a relative distance has no meaning.
    FitNotPositive,
}

impl<'a> Group<'a> {
    /// The file of rank 1, which is not always [picked](Self::picks).
    pub fn best(&self) -> Option<&Candidate<'a>> {
        self.files.first().filter(|file| file.deviation.is_ok())
    }

    /// The mean over the codecs that have a correlation.
    pub fn average_correlation(&self) -> Option<f64> {
        let known: Vec<f64> = self.lines.iter().filter_map(|line| line.correlation).collect();
        (!known.is_empty()).then(|| known.iter().sum::<f64>() / known.len() as f64)
    }
}
