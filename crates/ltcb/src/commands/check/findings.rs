//! The rows that are not as the baseline has them.

use ltcb_analysis::gate::{Change, Finding};
use ltcb_report::{Cell, Column, Table};

/// GitHub takes 65,536 characters in a comment.
pub const MOST_IN_A_SUMMARY: usize = 200;

pub fn table(findings: &[Finding], most_rows: usize) -> Table {
    let mut table = Table::new(vec![
        Column::text("corpus", "corpus"),
        Column::text("file", "file"),
        Column::text("codec", "codec"),
        Column::text("change", "change"),
        Column::number("baseline_bytes", "baseline"),
        Column::number("compressed_bytes", "now"),
        Column::number("difference_bytes", "difference"),
        Column::text("reason", "reason"),
    ]);
    let changed = Vec::from_iter(findings.iter().filter(|found| found.change != Change::Same));
    for Finding { key: (corpus, file, codec), change, before, row, .. } in
        changed.iter().take(most_rows)
    {
        let now = row.and_then(|row| row.compressed_bytes);
        let comparable = before.zip(now).filter(|_| *change != Change::InputChanged);
        let word = Cell::text(name(*change));
        let reason = row.and_then(|row| Some(format!("{}: {}", row.status, row.reason.as_ref()?)));
        table.push(vec![
            Cell::text(*corpus),
            Cell::text(*file),
            Cell::text(*codec),
            if change.fails() { word.bold() } else { word },
            before.map(Cell::integer).into(),
            now.map(Cell::integer).into(),
            comparable.map(difference).into(),
            reason.map(Cell::text).into(),
        ]);
    }
    let counts = findings.chunk_by(|a, b| a.change == b.change);
    let counts = counts.map(|same| format!("{} {}", same.len(), name(same[0].change)));
    table.note(format!("Rows: {}.", Vec::from_iter(counts).join(", ")));
    if changed.len() > most_rows {
        table.note(format!("Only the first {most_rows} changes are listed, the worst first."));
    }
    table
}

fn difference((before, now): (u64, u64)) -> Cell {
    let bytes = now as f64 - before as f64;
    Cell::shown(
        bytes,
        match before {
            0 => format!("{bytes:+}"),
            _ => format!("{bytes:+} ({:+.3}%)", 100.0 * bytes / before as f64),
        },
    )
}

fn name(change: Change) -> &'static str {
    match change {
        Change::Failed => "failed",
        Change::InputChanged => "input-changed",
        Change::Missing => "missing",
        Change::Larger => "larger",
        Change::Tolerated => "tolerated",
        Change::Smaller => "smaller",
        Change::New => "new",
        Change::Same => "same",
    }
}
