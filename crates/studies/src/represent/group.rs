//! Groups of files, with the paper's deviations and ranks.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use ltcb_analysis::Line;
use ltcb_results::{FileInfo, Results, Row};
use statrs::statistics::Statistics;

use super::leverage::{MIN_FILES, sizes_that_do_not_pull};

/// Files of one kind, ranked by how typically they compress.
pub struct Group<'a> {
    /// The folder or the extension.
    pub(super) name: String,
    /// The files that the lines were fitted to: by rank, and then the unranked.
    pub(super) files: Vec<Candidate<'a>>,
    /// The files that took no part.
    pub(super) left_out: Vec<(&'a FileInfo, Unranked)>,
    /// One for each codec, or none if there are too few files.
    pub(super) lines: Vec<Line>,
}

/// A file that could stand for its group.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate<'a> {
    pub(super) file: &'a FileInfo,
    /// Its compressed size by each codec.
    pub(super) compressed_bytes: Vec<u64>,
    /// The sum over codecs of its squared relative distance from the line.
    pub(super) deviation: Result<f64, Unranked>,
    /// Its size is so far from the others' that it draws the lines to itself, and is near them
    /// whatever it holds.
    pub(super) pulls_the_line: bool,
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
    pub(super) fn best(&self) -> Option<&Candidate<'a>> {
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
}

/// Groups, fits and ranks the files of `results` by these codecs. Groups are sorted by name.
pub fn groups<'a>(results: &'a Results, codecs: &[&str], by: GroupBy) -> Vec<Group<'a>> {
    let corpora: HashSet<_> = results.files.iter().map(|file| &file.corpus).collect();
    let in_folders = results.files.iter().filter(|file| file.file.contains('/'));
    let nested: HashSet<_> = in_folders.map(|file| &file.corpus).collect();
    let name = |FileInfo { corpus, file, .. }: &FileInfo| match (by, file.split_once('/')) {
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
                files.push(Candidate {
                    file,
                    compressed_bytes,
                    deviation: Err(Unranked::TooFewFiles),
                    pulls_the_line: false,
                });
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
        for index in 0..self.files.len() {
            self.files[index].deviation = self.deviation(&self.files[index], None);
        }
        let ordinary = sizes_that_do_not_pull(self.files.iter().map(|file| file.file.bytes));
        for file in &mut self.files {
            file.pulls_the_line = !ordinary.contains(&file.file.bytes);
        }
        // Stable, so ties stay in the order of their names.
        let order = |file: &Candidate| file.deviation.unwrap_or(f64::INFINITY);
        self.files.sort_by(|a, b| order(a).total_cmp(&order(b)));
        self
    }

    pub(super) fn deviation(
        &self,
        file: &Candidate,
        without: Option<usize>,
    ) -> Result<f64, Unranked> {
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
