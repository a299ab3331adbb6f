//! Groups of files, with the paper's deviations and ranks.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;

use ltcb_analysis::Line;
use ltcb_results::{FileInfo, Results, Row};
use statrs::statistics::Statistics;

/// Files of one kind, ranked by how typically they compress.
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
pub struct Candidate<'a> {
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
    pub fn bpc(&self, codec: usize) -> f64 {
        8.0 * self.compressed_bytes[codec] as f64 / self.file.bytes as f64
    }
}

/// The mean of the files' bpc by a codec.
pub fn mean_bpc<'f>(files: impl IntoIterator<Item = &'f Candidate<'f>>, codec: usize) -> f64 {
    files.into_iter().map(|file| file.bpc(codec)).mean()
}

/// All their compressed bits over all their bytes.
pub fn weighted_bpc<'f>(files: impl IntoIterator<Item = &'f Candidate<'f>>, codec: usize) -> f64 {
    let sizes =
        files.into_iter().map(|one| (one.compressed_bytes[codec] as f64, one.file.bytes as f64));
    let (compressed, original) = sizes.fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    8.0 * compressed / original
}

/// Why a file has no deviation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unranked {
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

/// What makes files one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupBy {
    /// The first folder of the name. Files outside any are the group `.`, or the corpus if all are.
    Folder,
    /// The extension, in lower case.
    Extension,
    /// Nothing: all files are the group `all`.
    None,
}

/// Groups, fits and ranks the files of `results` by these codecs. Groups are sorted by name.
pub fn groups<'a>(results: &'a Results, codecs: &[&str], by: GroupBy) -> Vec<Group<'a>> {
    let corpora: HashSet<_> = results.files.iter().map(|file| &file.corpus).collect();
    let in_folders = results.files.iter().filter(|file| file.file.contains('/'));
    let nested: HashSet<_> = in_folders.map(|file| &file.corpus).collect();
    let name = |FileInfo { corpus, file, .. }: &FileInfo| match (by, file.split_once('/')) {
        (GroupBy::None, _) => "all".to_owned(),
        (GroupBy::Extension, _) => match Path::new(file).extension().filter(|e| !e.is_empty()) {
            Some(extension) => extension.to_string_lossy().to_lowercase(),
            None => "(none)".to_owned(),
        },
        (_, Some((folder, _))) if corpora.len() > 1 => format!("{corpus}/{folder}"),
        (_, Some((folder, _))) => folder.to_owned(),
        (_, None) if corpora.len() == 1 && nested.contains(corpus) => ".".to_owned(),
        (_, None) => corpus.clone(),
    };
    let mut members: BTreeMap<String, Vec<&FileInfo>> = BTreeMap::new();
    for file in &results.files {
        members.entry(name(file)).or_default().push(file);
    }

    let rows: HashMap<_, &Row> = results.rows.iter().map(|row| (row.key(), row)).collect();
    members.into_iter().map(|(name, members)| group(name, members, &rows, codecs)).collect()
}

fn group<'a>(
    name: String,
    mut members: Vec<&'a FileInfo>,
    rows: &HashMap<(&str, &str, &str), &Row>,
    codecs: &[&str],
) -> Group<'a> {
    members.sort_by_key(|file| file.key());
    let (mut files, mut left_out, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for file in members {
        let size = |codec: &&str| rows.get(&(&*file.corpus, &*file.file, *codec))?.compressed_bytes;
        match codecs.iter().map(size).collect() {
            _ if file.bytes == 0 => left_out.push((file, Unranked::Empty)),
            None => left_out.push((file, Unranked::NotMeasured)),
            Some(_) if !seen.insert(&file.sha256) => left_out.push((file, Unranked::Duplicate)),
            Some(compressed_bytes) => {
                let deviation = Err(Unranked::TooFewFiles);
                files.push(Candidate { file, compressed_bytes, deviation, pulls_the_line: false });
            }
        }
    }
    Group { name, files, left_out, lines: Vec::new() }.ranked(codecs.len())
}

impl Group<'_> {
    fn ranked(mut self, codecs: usize) -> Self {
        if self.files.len() < MIN_FILES {
            return self;
        }
        let fit = |codec: usize| {
            let point =
                |file: &Candidate| (file.file.bytes as f64, file.compressed_bytes[codec] as f64);
            Line::fit(&Vec::from_iter(self.files.iter().map(point)))
        };
        self.lines = (0..codecs).map(fit).collect();
        let ordinary = sizes_that_do_not_pull(self.files.iter().map(|file| file.file.bytes));
        for at in 0..self.files.len() {
            self.files[at].deviation = self.deviation(&self.files[at], None);
            self.files[at].pulls_the_line = !ordinary.contains(&self.files[at].file.bytes);
        }
        // Stable, so ties stay in the order of their names.
        let order = |file: &Candidate| file.deviation.unwrap_or(f64::INFINITY);
        self.files.sort_by(|a, b| order(a).total_cmp(&order(b)));
        self
    }

    pub fn deviation(&self, file: &Candidate, without: Option<usize>) -> Result<f64, Unranked> {
        let bytes = file.file.bytes;
        let mut sum = 0.0;
        for (codec, line) in self.lines.iter().enumerate().filter(|(c, _)| Some(*c) != without) {
            if line.leverage(bytes) > 1.0 - 1e-12 {
                return Err(Unranked::FixesTheLine);
            }
            let distance = line.relative_distance(bytes, file.compressed_bytes[codec]);
            sum += distance.ok_or(Unranked::FitNotPositive)?.powi(2);
        }
        Ok(sum)
    }
}

#[cfg(test)]
pub mod example {
    use super::*;
    use crate::example::sizes;

    pub fn group_of(results: &Results) -> Group<'_> {
        groups(results, &["a", "b"], GroupBy::Folder).remove(0)
    }

    /// Three small files on which `a` wins, and a huge one on which `b` does. The mean bpc are 3.5 and 4.
    pub fn one_huge_file() -> Results {
        sizes(&[
            ("c:low", 4000, [1000, 1500]),
            ("c:middle", 8000, [4000, 5000]),
            ("c:high", 6000, [4500, 5250]),
            ("c:huge", 2_000_000, [500_000, 250_000]),
        ])
    }
}

/// Leverage averages 2/N, and three times that is the usual mark of a high one.
const HIGH_LEVERAGE_TIMES_COUNT: f64 = 6.0;
/// A file with less than this share in its own fitted size does not fit because of it.
const HARMLESS_LEVERAGE: f64 = 0.2;
/// In a group of a few files, the smallest and the largest always have a large share.
const MAX_LEVERAGE: f64 = 0.9;
/// A line through two files passes through both.
const MIN_FILES: usize = 3;

/// The range outside of which a file of `sizes` has high leverage.
///
/// One huge file hides the leverage of the next, so those found are set aside and the rest are
/// judged again.
fn sizes_that_do_not_pull(sizes: impl Iterator<Item = u64>) -> RangeInclusive<u64> {
    // Leverage depends on the original sizes alone.
    let mut points = Vec::from_iter(sizes.map(|bytes| (bytes as f64, 0.0)));
    while points.len() >= MIN_FILES {
        let (line, count) = (Line::fit(&points), points.len());
        let most =
            (HIGH_LEVERAGE_TIMES_COUNT / count as f64).clamp(HARMLESS_LEVERAGE, MAX_LEVERAGE);
        points.retain(|(bytes, _)| line.leverage(*bytes as u64) <= most);
        if points.len() == count {
            break;
        }
    }
    let sizes = || points.iter().map(|(bytes, _)| *bytes as u64);
    sizes().min().unwrap_or(0)..=sizes().max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evenly_spread_or_equal_sizes_pull_nothing() {
        for count in 3..200 {
            assert_eq!(sizes_that_do_not_pull(1..=count), 1..=count);
            assert_eq!(sizes_that_do_not_pull((0..count).map(|_| 7)), 7..=7);
        }
    }

    #[test]
    fn huge_files_cannot_hide_behind_each_other() {
        for huge in [&[2_000_000][..], &[2_000_000, 2_000_001, 2_000_002], &[90_000, 2_000_000]] {
            let sizes = (4000..4060).map(|bytes| bytes * 50 - 199_000).chain(huge.iter().copied());
            assert_eq!(sizes_that_do_not_pull(sizes), 1000..=3950);
        }
        // In Anscombe's fourth set, ten points have x = 8 and the line passes through the one at 19.
        assert_eq!(sizes_that_do_not_pull([8; 10].into_iter().chain([19])), 8..=8);
    }
}
