//! Where measured codecs would stand in the Large Text Compression Benchmark.

use std::collections::HashMap;

use anyhow::Result;
use ltcb_analysis::published::{self, Benchmark};
use ltcb_report::{Cell, Column, Table};
use ltcb_runner::Results;

use super::cells;

const ENWIK8_BYTES: f64 = 1e8;
const ENWIK9_BYTES: f64 = 1e9;

struct Contender<'a> {
    name: &'a str,
    bytes: u64,
    decompressor: Option<u64>,
    /// None if it was measured.
    source: Option<&'a str>,
}

/// A table for each of enwik8 and enwik9 that `results` has, under any name.
pub fn tables(results: &Results, decompressors: &HashMap<&str, u64>) -> Result<Vec<Table>> {
    let benchmark = published::benchmark()?;
    let files = [(&benchmark.enwik8_sha256, false), (&benchmark.enwik9_sha256, true)];
    let table = |(sha256, is_enwik9): (&String, bool)| {
        let copies = results.files.iter().filter(|file| file.sha256 == *sha256);
        let copies = Vec::from_iter(copies.map(|file| file.key()));
        let mut measured: Vec<Contender> = Vec::new();
        for row in results.rows.iter().filter(|row| copies.contains(&(&row.corpus, &row.file))) {
            let name = &*row.codec;
            if let Some(bytes) = row.compressed_bytes
                && measured.iter().all(|other| other.name != name)
            {
                let decompressor = decompressors.get(name).copied();
                measured.push(Contender { name, bytes, decompressor, source: None });
            }
        }
        (!measured.is_empty()).then(|| ranked(&benchmark, is_enwik9, measured))
    };
    Ok(files.into_iter().filter_map(table).collect())
}

fn ranked<'a>(benchmark: &'a Benchmark, is_enwik9: bool, mut all: Vec<Contender<'a>>) -> Table {
    let by_rule = is_enwik9 && all.iter().any(|measured| measured.decompressor.is_some());
    all.extend(benchmark.entries.iter().map(|entry| Contender {
        name: &entry.program,
        bytes: if is_enwik9 { entry.enwik9 } else { entry.enwik8 },
        decompressor: Some(entry.decompressor),
        source: Some(&entry.source),
    }));
    let total = |one: &Contender| Some(one.bytes.saturating_add(one.decompressor?));
    let score = |one: &Contender| if by_rule { total(one) } else { Some(one.bytes) };
    all.sort_by_key(|one| (score(one).is_none(), score(one), one.source.is_none(), one.bytes));

    let (file, original) =
        if is_enwik9 { ("enwik9", ENWIK9_BYTES) } else { ("enwik8", ENWIK8_BYTES) };
    let mut table = Table::new(vec![
        Column::text("codec", "program"),
        Column::text("kind", "kind"),
        Column::number("rank", "rank"),
        Column::number("compressed_bytes", file),
        Column::number("bpc", "bpc"),
        Column::number("decompressor_bytes", "decompressor"),
        Column::number("total_bytes", "total"),
        Column::text("source", "source"),
    ])
    .with_title(format!("Leaderboard on {file}"));
    for one in &all {
        let published = all.iter().filter(|other| other.source.is_some());
        let rank = 1 + published.filter(|other| score(other) < score(one)).count();
        let is_measured = one.source.is_none();
        let shown = if is_measured { format!("would be {rank}") } else { rank.to_string() };
        let row = [
            Cell::text(one.name),
            Cell::text(if is_measured { "measured" } else { "published" }),
            score(one).map(|_| Cell::shown(rank as f64, shown)).into(),
            Cell::integer(one.bytes),
            cells::bpc(8.0 * one.bytes as f64 / original),
            one.decompressor.map(Cell::integer).into(),
            total(one).filter(|_| is_enwik9).map(Cell::integer).into(),
            Cell::text(one.source.unwrap_or("these results")),
        ];
        table.push(row.map(|cell| if is_measured { cell.bold() } else { cell }).into());
    }
    table.note(match by_rule {
        true => "Ranked by the benchmark's rule: enwik9 plus the zipped decompressor. A codec with no --decompressor has no rank.",
        false => "Ranked by compressed size alone. The benchmark's own rule needs enwik9 and --decompressor.",
    });
    table.note(format!(
        "Ranks are among these {} published rows, a small part of {}.",
        benchmark.entries.len(),
        benchmark.source
    ));
    table
}
