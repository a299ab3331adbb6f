//! Where measured codecs would stand in the Large Text Compression Benchmark.

use std::collections::HashMap;

use ltcb_analysis::leaderboard::{BenchmarkFile, Leaderboard, leaderboards};
use ltcb_analysis::published::{self, Benchmark, Damaged};
use ltcb_report::{Cell, Column, Table};
use ltcb_results::Results;

use crate::cells;

/// A table for each of enwik8 and enwik9 that `results` has, under any name. `decompressors`
/// gives sizes by the codecs' labels.
pub fn tables(
    results: &Results,
    decompressors: &HashMap<&str, u64>,
) -> Result<Vec<Table>, Damaged> {
    let benchmark = published::benchmark()?;
    let boards = leaderboards(&benchmark, results, decompressors);
    Ok(boards.iter().map(|board| table(&benchmark, board)).collect())
}

fn table(benchmark: &Benchmark, board: &Leaderboard) -> Table {
    let (file, original_bytes) = match board.file {
        BenchmarkFile::Enwik8 => ("enwik8", 1e8),
        BenchmarkFile::Enwik9 => ("enwik9", 1e9),
    };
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
    for one in &board.entries {
        let is_measured = one.source.is_none();
        let rank = one.rank.map(|rank| {
            Cell::shown(
                rank as f64,
                if is_measured { format!("would be {rank}") } else { rank.to_string() },
            )
        });
        let row = [
            Cell::text(&one.name),
            Cell::text(if is_measured { "measured" } else { "published" }),
            rank.into(),
            Cell::integer(one.bytes),
            cells::bpc(8.0 * one.bytes as f64 / original_bytes),
            one.decompressor_bytes.map(Cell::integer).into(),
            one.total_bytes()
                .filter(|_| board.file == BenchmarkFile::Enwik9)
                .map(Cell::integer)
                .into(),
            Cell::text(one.source.as_deref().unwrap_or("these results")),
        ];
        table.push(row.map(|cell| if is_measured { cell.bold() } else { cell }).into());
    }
    table.note(match board.counts_decompressor {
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
