//! Where measured codecs would stand in the Large Text Compression Benchmark.

use std::collections::HashMap;

use ltcb_results::Results;

use crate::published::Benchmark;

/// One of the benchmark's two files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BenchmarkFile {
    /// The first 10^8 bytes of the dump.
    Enwik8,
    /// The first 10^9 bytes, by which the benchmark ranks.
    Enwik9,
}

/// The published and the measured sizes of one file, best first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leaderboard {
    /// The file.
    pub file: BenchmarkFile,
    /// Whether the ranks count the decompressor, as the benchmark's own do.
    pub counts_decompressor: bool,
    /// Those with no rank come last.
    pub entries: Vec<LeaderboardEntry>,
}

/// One program on a leaderboard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeaderboardEntry {
    /// The program or the codec.
    pub name: String,
    /// Where its figures were published. None if they were measured.
    pub source: Option<String>,
    /// The compressed size of the file.
    pub bytes: u64,
    /// The size of the zipped decompressor.
    pub decompressor_bytes: Option<u64>,
    /// Its place among the published rows, from 1. None if it lacks a decompressor that counts.
    pub rank: Option<usize>,
}

impl LeaderboardEntry {
    /// The compressed size with the decompressor.
    pub fn total_bytes(&self) -> Option<u64> {
        Some(self.bytes.saturating_add(self.decompressor_bytes?))
    }
}

/// A leaderboard for each of enwik8 and enwik9 that `results` has, under any name.
/// `decompressors` gives sizes by the codecs' labels.
pub fn leaderboards(
    benchmark: &Benchmark,
    results: &Results,
    decompressors: &HashMap<&str, u64>,
) -> Vec<Leaderboard> {
    let mut boards = Vec::new();
    for (file, sha256) in [
        (BenchmarkFile::Enwik8, &benchmark.enwik8_sha256),
        (BenchmarkFile::Enwik9, &benchmark.enwik9_sha256),
    ] {
        let measured = measured_entries(results, sha256, decompressors);
        if !measured.is_empty() {
            boards.push(ranked(benchmark, file, measured));
        }
    }
    boards
}

fn measured_entries(
    results: &Results,
    sha256: &str,
    decompressors: &HashMap<&str, u64>,
) -> Vec<LeaderboardEntry> {
    let copies = results.files.iter().filter(|file| file.sha256 == sha256);
    let copies = Vec::from_iter(copies.map(|file| file.key()));
    let mut measured: Vec<LeaderboardEntry> = Vec::new();
    for row in results.rows.iter().filter(|row| copies.contains(&(&row.corpus, &row.file))) {
        if let Some(bytes) = row.compressed_bytes
            && measured.iter().all(|other| other.name != row.codec)
        {
            let (name, decompressor_bytes) =
                (row.codec.clone(), decompressors.get(&*row.codec).copied());
            measured.push(LeaderboardEntry {
                name,
                source: None,
                bytes,
                decompressor_bytes,
                rank: None,
            });
        }
    }
    measured
}

fn ranked(
    benchmark: &Benchmark,
    file: BenchmarkFile,
    mut entries: Vec<LeaderboardEntry>,
) -> Leaderboard {
    let counts_decompressor = file == BenchmarkFile::Enwik9
        && entries.iter().any(|measured| measured.decompressor_bytes.is_some());
    entries.extend(benchmark.entries.iter().map(|entry| LeaderboardEntry {
        name: entry.program.clone(),
        source: Some(entry.source.clone()),
        bytes: match file {
            BenchmarkFile::Enwik8 => entry.enwik8,
            BenchmarkFile::Enwik9 => entry.enwik9,
        },
        decompressor_bytes: Some(entry.decompressor),
        rank: None,
    }));
    let score = |one: &LeaderboardEntry| {
        if counts_decompressor { one.total_bytes() } else { Some(one.bytes) }
    };
    // In a tie the published row comes first.
    entries.sort_by_key(|one| (score(one).is_none(), score(one), one.source.is_none(), one.bytes));

    let published = entries.iter().filter(|one| one.source.is_some());
    let published_scores = Vec::from_iter(published.filter_map(score));
    for one in &mut entries {
        one.rank = score(one).map(|own| 1 + published_scores.partition_point(|other| *other < own));
    }
    Leaderboard { file, counts_decompressor, entries }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::sizes;
    use crate::published::Entry;

    /// Each name with its rank, when `a` makes enwik9 150 bytes and `b` 200.
    fn ranks(decompressors: &[(&str, u64)]) -> String {
        let entry = |program: &str, enwik9, decompressor| Entry {
            program: program.into(),
            enwik8: 1,
            enwik9,
            decompressor,
            source: "a page".into(),
        };
        let benchmark = Benchmark {
            source: "a benchmark".into(),
            enwik8_sha256: "other".into(),
            enwik9_sha256: "c:renamed".into(),
            entries: vec![entry("heavy", 100, 500), entry("light", 200, 10)],
        };
        let results = sizes(&[("c:renamed", 1000, [150, 200])]);
        let boards = leaderboards(&benchmark, &results, &decompressors.iter().copied().collect());
        assert_eq!(Vec::from_iter(boards.iter().map(|board| board.file)), [BenchmarkFile::Enwik9]);
        let shown = |one: &LeaderboardEntry| format!("{} {}", one.name, one.rank.unwrap_or(0));
        Vec::from_iter(boards[0].entries.iter().map(shown)).join(", ")
    }

    #[test]
    fn a_measured_codec_takes_no_place_from_another() {
        assert_eq!(ranks(&[]), "heavy 1, a 2, light 2, b 2");
    }

    #[test]
    fn one_decompressor_brings_in_the_benchmarks_rule() {
        assert_eq!(ranks(&[("a", 61)]), "light 1, a 2, heavy 2, b 0");
    }
}
