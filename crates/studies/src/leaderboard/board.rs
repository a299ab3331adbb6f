//! Where measured or entered sizes would stand in the Large Text Compression Benchmark.

use std::fmt;

use ltcb_results::{CodecInfo, ProgramFile, Results, Row};

use crate::names::distinct;
use crate::published::{MainTable, MainTableRow};
use crate::tables::labels::at_size;

/// One of the benchmark's two files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BenchmarkFile {
    /// The first 10^8 bytes of the dump.
    Enwik8,
    /// The first 10^9 bytes, by which the benchmark ranks.
    Enwik9,
}

impl BenchmarkFile {
    pub const BOTH: [Self; 2] = [Self::Enwik8, Self::Enwik9];

    pub fn bytes(self) -> u64 {
        [100_000_000, 1_000_000_000][self as usize]
    }

    /// The rows of `results` on this file, which is known by its checksum under any name.
    pub fn rows<'a>(self, table: &MainTable, results: &'a Results) -> Vec<&'a Row> {
        let sha256 = [&table.enwik8_sha256, &table.enwik9_sha256][self as usize];
        let copies = results.files.iter().filter(|file| file.sha256 == *sha256);
        let copies = Vec::from_iter(copies.map(|file| file.key()));
        results.rows.iter().filter(|row| copies.contains(&(&row.corpus, &row.file))).collect()
    }
}

impl fmt::Display for BenchmarkFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["enwik8", "enwik9"][*self as usize])
    }
}

/// Where an entry's figures come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin<'a> {
    /// This row of the benchmark.
    Published(&'a MainTableRow),
    /// A run, which proved the round trip.
    Measured,
    /// The user, and nothing has checked them.
    Entered,
}

/// One program's sizes, in bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    pub name: String,
    pub origin: Origin<'a>,
    /// The zipped decompressor.
    pub decompressor_bytes: Option<u64>,
    /// A dictionary that its decoder needs, and that is no part of the compressed sizes.
    pub dictionary_bytes: Option<u64>,
    /// Its pretrained model, which counts as part of its decompressor.
    pub model_bytes: Option<u64>,
    /// The files that its commands name, which are no part of those either.
    pub program_files: Vec<ProgramFile>,
    /// A [`BenchmarkFile`] indexes them.
    pub compressed_bytes: [Option<u64>; 2],
}

impl<'a> Entry<'a> {
    pub fn new(name: &str, origin: Origin<'a>) -> Self {
        let (decompressor_bytes, dictionary_bytes, model_bytes, program_files, compressed_bytes) =
            Default::default();
        let name = name.into();
        Self {
            name,
            origin,
            decompressor_bytes,
            dictionary_bytes,
            model_bytes,
            program_files,
            compressed_bytes,
        }
    }

    /// One for each codec of `results` that is `ok` on enwik8 or enwik9, at each block size.
    pub fn measured(table: &MainTable, results: &Results) -> Vec<Self> {
        let rows = BenchmarkFile::BOTH.map(|file| (file, file.rows(table, results)));
        let sizes = distinct(results.files.iter().map(|file| file.block_size));
        let size_of =
            |row: &Row| results.files.iter().find(|file| file.corpus == row.corpus)?.block_size;
        let of_codec = |(info, size): (&CodecInfo, Option<u64>)| {
            let origin = if info.is_entered { Origin::Entered } else { Origin::Measured };
            let (codec, mut entry) =
                (&*info.codec, Self::new(&(info.codec.clone() + &at_size(size)), origin));
            entry.program_files = info.program.iter().flat_map(|p| p.files.clone()).collect();
            for (file, rows) in &rows {
                for row in rows.iter().filter(|row| row.codec == codec && size_of(row) == size) {
                    let Some(bytes) = row.compressed_bytes else { continue };
                    entry.compressed_bytes[*file as usize].get_or_insert(bytes);
                    let known = if info.model.is_some() {
                        &mut entry.model_bytes
                    } else {
                        &mut entry.dictionary_bytes
                    };
                    *known = row.dictionary_bytes.max(*known);
                }
            }
            (entry.compressed_bytes != [None; 2]).then_some(entry)
        };
        let all =
            results.codecs.iter().flat_map(|info| sizes.iter().map(move |size| (info, *size)));
        all.filter_map(of_codec).collect()
    }

    /// Whether `name` is its own, with or without its block size.
    pub fn is_named(&self, name: &str) -> bool {
        let size = |rest: &str| {
            rest.strip_prefix(" at ").is_some_and(|size| ltcb_codec::parse_size(size).is_ok())
        };
        self.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || size(rest))
    }

    fn published(row: &'a MainTableRow) -> Self {
        Self {
            decompressor_bytes: Some(row.decompressor),
            compressed_bytes: [row.enwik8, Some(row.enwik9)],
            ..Self::new(&row.program, Origin::Published(row))
        }
    }

    pub fn is_own(&self) -> bool {
        self.published_row().is_none()
    }

    /// Its row in the benchmark, if it is from there.
    pub fn published_row(&self) -> Option<&'a MainTableRow> {
        if let Origin::Published(row) = self.origin { Some(row) } else { None }
    }

    pub fn compressed_bytes(&self, file: BenchmarkFile) -> Option<u64> {
        self.compressed_bytes[file as usize]
    }

    /// The zipped decompressor and the model.
    pub fn counted_decompressor_bytes(&self) -> Option<u64> {
        self.decompressor_bytes.into_iter().chain(self.model_bytes).reduce(u64::saturating_add)
    }

    pub fn sum_of_parts(&self) -> Option<u64> {
        Some(
            self.compressed_bytes(BenchmarkFile::Enwik9)?
                .saturating_add(self.counted_decompressor_bytes()?),
        )
    }

    /// What the benchmark ranks by. A published total is as printed, even where the sum differs.
    pub fn total_bytes(&self) -> Option<u64> {
        self.published_row().and_then(|row| row.total).or(self.sum_of_parts())
    }
}

/// What a leaderboard is in the order of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RankedBy {
    /// The benchmark's own rule. A decompressor of unknown size counts as nothing.
    Total,
    /// The compressed size of this file alone.
    Size(BenchmarkFile),
}

impl RankedBy {
    /// The file that an entry needs a size for.
    pub fn file(self) -> BenchmarkFile {
        if let Self::Size(file) = self { file } else { BenchmarkFile::Enwik9 }
    }

    /// The bytes that decide an entry's rank.
    pub fn score(self, entry: &Entry) -> Option<u64> {
        let total = entry.total_bytes().filter(|_| self == Self::Total);
        total.or(entry.compressed_bytes(self.file()))
    }
}

/// The published rows with the user's own among them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaderboard<'a> {
    pub ranked_by: RankedBy,
    /// Each entry with its place among the published rows, from 1, best first. The user's own take
    /// no place from another.
    pub places: Vec<(usize, Entry<'a>)>,
}

impl<'a> Leaderboard<'a> {
    /// Whether an entry's rank would count a decompressor whose size is not known.
    pub fn lacks_decompressor(&self, entry: &Entry) -> bool {
        self.ranked_by == RankedBy::Total && entry.decompressor_bytes.is_none()
    }

    /// Places `own` in `table`. An entry with no size for the file is left out.
    pub fn new(table: &'a MainTable, own: &[Entry<'a>], ranked_by: RankedBy) -> Self {
        let scored = |entry: Entry<'a>| Some((ranked_by.score(&entry)?, entry));
        let published = table.rows.iter().map(Entry::published);
        let mut published = Vec::from_iter(published.filter_map(scored));
        // By total, the page's own order stands, even where two of its rows are the wrong way round.
        if ranked_by != RankedBy::Total {
            published.sort_by_key(|(score, _)| *score);
        }
        let scores = Vec::from_iter(published.iter().map(|(score, _)| *score));
        let rank_of = |score: u64| 1 + scores.iter().filter(|other| **other < score).count();

        let mut places = Vec::new();
        for ((score, entry), position) in published.into_iter().zip(1..) {
            let rank = if ranked_by == RankedBy::Total { position } else { rank_of(score) };
            places.push((rank, score, entry));
        }
        let own = own.iter().cloned().filter_map(scored);
        places.extend(own.map(|(score, entry)| (rank_of(score), score, entry)));
        // Stable, so in a tie the published row comes first.
        places.sort_by_key(|(rank, score, _)| (*rank, *score));
        Self { ranked_by, places: places.into_iter().map(|(rank, _, one)| (rank, one)).collect() }
    }

    /// Keeps the user's own entries, `reach` published rows to each side of them, the leader, and
    /// the well-known rows.
    #[must_use]
    pub fn neighbours(mut self, reach: usize) -> Self {
        let rows = Vec::from_iter(self.places.iter().map(|(_, entry)| entry.published_row()));
        let mut is_kept =
            Vec::from_iter(rows.iter().map(|row| row.is_none_or(|row| row.well_known)));
        let is_published = |index: &usize| rows[*index].is_some();
        let leader = (0..rows.len()).find(is_published);
        let near = (0..rows.len()).filter(|index| !is_published(index)).flat_map(|own| {
            let ahead = (0..own).rev().filter(is_published).take(reach);
            ahead.chain((own..rows.len()).filter(is_published).take(reach))
        });
        near.chain(leader).for_each(|index| is_kept[index] = true);
        let mut is_kept = is_kept.into_iter();
        self.places.retain(|_| is_kept.next() == Some(true));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::{fail, sizes};
    use crate::published::main_table;

    const ENWIK9: RankedBy = RankedBy::Size(BenchmarkFile::Enwik9);

    fn table() -> MainTable {
        let row = |program: &str, enwik9, decompressor| MainTableRow {
            program: program.into(),
            enwik9,
            decompressor,
            ..Default::default()
        };
        let misprinted = MainTableRow { total: Some(300), ..row("misprinted", 300, 400) };
        let rows = vec![row("light", 200, 10), misprinted, row("heavy", 100, 500)];
        MainTable { enwik9_sha256: "c:renamed".into(), rows, ..main_table().unwrap() }
    }

    fn shown(board: &Leaderboard) -> String {
        let names = board.places.iter().map(|(rank, entry)| format!("{} {rank}", entry.name));
        Vec::from_iter(names).join(", ")
    }

    #[test]
    fn a_measured_codec_takes_no_place_from_another_and_neighbours_are_published_rows() {
        let table = table();
        let mut own = Entry::measured(&table, &sizes(&[("c:renamed", 1000, [150, 200])]));
        assert_eq!(
            shown(&Leaderboard::new(&table, &own, ENWIK9)),
            "heavy 1, a 2, light 2, b 2, misprinted 3"
        );
        let near = |reach| shown(&Leaderboard::new(&table, &own[..1], ENWIK9).neighbours(reach));
        assert_eq!([1, 0].map(near), ["heavy 1, a 2, light 2", "heavy 1, a 2"]);

        // By the benchmark's rule, the decompressor and the printed total count.
        own[0].decompressor_bytes = Some(151);
        let board = Leaderboard::new(&table, &own, RankedBy::Total);
        assert_eq!(shown(&board), "b 1, light 1, misprinted 2, a 3, heavy 3");
    }

    #[test]
    fn another_file_or_a_failed_row_is_no_entry() {
        let mut results = sizes(&[("c:renamed", 1000, [150, 200]), ("c:enwik9", 1000, [1, 1])]);
        fail(&mut results, "renamed", "a");
        let own = Entry::measured(&table(), &results);
        let found = own.iter().map(|entry| (&*entry.name, entry.compressed_bytes));
        assert_eq!(Vec::from_iter(found), [("b", [None, Some(200)])]);
    }
}
