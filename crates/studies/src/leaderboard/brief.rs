//! The short leaderboards that follow the tables of `run` and `report`.

use std::collections::HashMap;

use ltcb_report::{Cell, Column, Table};
use ltcb_results::Results;

use super::caveats;
use crate::leaderboard::board::{BenchmarkFile, Leaderboard, LeaderboardEntry, RankedBy};
use crate::published::{self, Damaged, MainTable};
use crate::tables::cells;

/// A table for each of enwik8 and enwik9 that `results` has, under any name. `decompressors`
/// gives sizes by the codecs' labels.
pub fn tables(
    results: &Results,
    decompressors: &HashMap<&str, u64>,
) -> Result<Vec<Table>, Damaged> {
    let published = published::main_table()?;
    let mut own = LeaderboardEntry::measured(&published, results);
    for entry in &mut own {
        entry.decompressor_bytes = decompressors.get(&*entry.name).copied();
    }
    let has_total = own.iter().any(|entry| entry.total_bytes().is_some());
    let is_measured =
        |file: &BenchmarkFile| own.iter().any(|entry| entry.compressed_bytes(*file).is_some());
    let rules = BenchmarkFile::BOTH.into_iter().filter(is_measured).map(|file| match file {
        BenchmarkFile::Enwik9 if has_total => RankedBy::Total,
        _ => RankedBy::Size(file),
    });
    Ok(rules.map(|rule| table(&published, &Leaderboard::new(&published, &own, rule))).collect())
}

fn table(published: &MainTable, board: &Leaderboard) -> Table {
    let file = board.ranked_by.file();
    let mut table = Table::new(vec![
        Column::text("codec", "program"),
        Column::text("kind", "kind"),
        Column::number("rank", "rank"),
        Column::number("compressed_bytes", file.to_string()),
        Column::number("bpc", "bpc"),
        Column::number("decompressor_bytes", "decompressor"),
        Column::number("total_bytes", "total"),
        Column::text("source", "source"),
        Column::text("remark", "remark"),
    ])
    .with_title(format!("Leaderboard on {file}"));
    let shown = board.clone().neighbours(caveats::NEIGHBOURS);
    for (rank, entry) in &shown.places {
        let is_own = entry.published_row().is_none();
        let bytes = entry.compressed_bytes(file);
        let row = [
            Cell::text(&entry.name),
            Cell::text(caveats::origin(entry)),
            (!caveats::lacks_decompressor(board, entry))
                .then(|| caveats::rank(*rank, entry))
                .into(),
            bytes.map(Cell::integer).into(),
            bytes.map(|bytes| cells::bpc(8.0 * bytes as f64 / file.bytes() as f64)).into(),
            entry.decompressor_bytes.map(Cell::integer).into(),
            entry.total_bytes().filter(|_| file == BenchmarkFile::Enwik9).map(Cell::integer).into(),
            Cell::text(match is_own {
                true => "these results".into(),
                false => format!("its page of {}", published.date),
            }),
            caveats::remark(board, *rank, entry).map(Cell::text).into(),
        ];
        table.push(row.map(|cell| if is_own { cell.bold() } else { cell }).into());
    }
    table.note(match board.ranked_by {
        RankedBy::Total => "Ranked by the benchmark's rule: enwik9 plus the zipped decompressor. A codec with no --decompressor has no rank.",
        RankedBy::Size(_) => "Ranked by compressed size alone. The benchmark's own rule needs enwik9 and --decompressor.",
    });
    caveats::credit(&mut table, published, &shown);
    table
}
