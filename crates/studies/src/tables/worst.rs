//! The worst cases, which stand for the rows where there are too many files to read.

use ltcb_report::{Note, Table};
use ltcb_results::{Results, Row, Status};

use crate::names::{distinct, grouped};
use crate::tables::cells::{self, counted};
use crate::tables::columns::Columns;
use crate::tables::labels;

const MANY_FILES: usize = 100;
/// A corpus's table has about this many lines, and at least one for each codec.
const DEFAULT_LINES: usize = 20;
const MAX_LINES_PER_CODEC: usize = 5;
const MAX_KINDS_OF_FAILURE: usize = 10;

/// Whether the worst cases stand for the rows.
pub fn has_many_files(results: &Results) -> bool {
    results.files.len() >= MANY_FILES
}

/// For each corpus, the files that each codec compressed least, and its failures.
pub fn tables(results: &Results) -> Vec<Table> {
    let corpora = results.rows.chunk_by(|a, b| a.corpus == b.corpus);
    corpora.map(|rows| corpus_table(results, rows)).collect()
}

fn corpus_table(results: &Results, rows: &[Row]) -> Table {
    let (codecs, shown_label) = (results.labels(), labels::shown_labels(&results.codecs));
    let lines_per_codec = (DEFAULT_LINES / codecs.len().max(1)).clamp(1, MAX_LINES_PER_CODEC);
    let ratio = |row: &Row| row.original_bytes as f64 / row.compressed_bytes.unwrap_or(0) as f64;
    let (mut worst, mut grown) = (Vec::new(), Vec::new());
    for codec in codecs {
        let mut sized = Vec::from_iter(rows.iter().filter(|row| row.codec == codec));
        sized.retain(|row| row.bpc().is_some());
        sized.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let count =
            sized.iter().filter(|row| row.compressed_bytes > Some(row.original_bytes)).count();
        grown.extend((count > 0).then(|| format!("{count} by {codec}")));
        worst.extend(sized.into_iter().take(lines_per_codec));
    }
    let mut table = Columns::of(worst);
    table.text("codec", "codec", |row| shown_label(&row.codec));
    table.text("file", "file", |row| &row.file);
    table.number("original_bytes", "original", |row| row.original_bytes);
    table.number("compressed_bytes", "compressed", |row| row.compressed_bytes);
    table.number("ratio", "ratio", |row| cells::ratio(ratio(row)));
    let grown = (!grown.is_empty()).then(|| format!("Files made larger: {}.", grown.join("; ")));
    let table = table.finish().with_title(format!("Worst cases in {}", rows[0].corpus));
    table.of_corpus(&rows[0].corpus).with_notes(grown).with_notes(failures(rows.iter()))
}

/// A line for all the rows that failed in the same way, the commonest first.
pub fn failures<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<Note> {
    let failed = rows.filter(|row| row.status != Status::Ok);
    let way = |row: &&Row| (row.codec.clone(), row.status.to_string(), row.reason.clone());
    let mut kinds = grouped(failed, way);
    kinds.sort_by_key(|rows| way(&rows[0]));
    kinds.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    let (listed, rest) = kinds.split_at(kinds.len().min(MAX_KINDS_OF_FAILURE));
    let mut notes = Vec::from_iter(listed.iter().map(|rows| {
        let Row { codec, file, status, reason, .. } = rows[0];
        let files = match rows.len() - 1 {
            0 => file.clone(),
            others => format!("{file} and {}", counted(others, "other file")),
        };
        let reason = reason.as_deref().unwrap_or("no reason given");
        Note::failure(format!("{codec} on {files}: {status}: {reason}")).of_codec(codec)
    }));
    let codecs = distinct(rest.iter().map(|rows| &*rows[0].codec)).join(", ");
    let unlisted = counted(rest.iter().map(Vec::len).sum(), "row");
    notes.extend(
        (!rest.is_empty()).then(|| Note::failure(format!("Also not ok: {unlisted} of {codecs}."))),
    );
    notes
}
