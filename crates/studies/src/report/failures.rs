//! The rows that are not ok.

use std::collections::HashSet;

use ltcb_report::{Cell, Format, Note, Table};
use ltcb_results::{Results, Row, Status};

use crate::names::grouped;
use crate::tables::{Columns, counted, is_for_scripts};

/// A line for people names this many of its files and of its codecs.
const MAX_NAMES: usize = 3;

pub fn failed_rows(results: &Results) -> Vec<&Row> {
    results.rows.iter().filter(|row| row.status != Status::Ok).collect()
}

/// Scripts get each row, and people a line for all that failed alike. None if there is nothing to
/// tell.
pub fn table(results: &Results, format: Format) -> Option<Table> {
    let failed = failed_rows(results);
    let lines =
        failed.iter().map(|row| Line { codecs: vec![&row.codec], files: vec![&row.file], row });
    let lines = if is_for_scripts(format) { lines.collect() } else { folded(lines) };
    let mut table = Columns::of(&lines);
    table.text("codec", "codec", |line| {
        Cell::text(named(&line.codecs, "codec")).of_codecs(&line.codecs)
    });
    table.text("corpus", "corpus", |line| &line.row.corpus);
    table.text("file", "file", |line| named(&line.files, "file"));
    table.text("status", "status", |line| line.row.status.to_string());
    table.text("reason", "reason", |line| line.row.reason.as_ref());
    let mut table = table.finish().with_title("Rows that failed");
    if lines.iter().any(|line| line.codecs.len().max(line.files.len()) > MAX_NAMES) {
        table.note(Note::advice("`ltcb report --table failures --format csv` lists each row."));
    }
    let measured: HashSet<_> = results.rows.iter().map(|row| &row.codec).collect();
    let idle = Vec::from_iter(results.codecs.iter().filter(|info| !measured.contains(&info.codec)));
    idle.iter().for_each(|info| table.note(format!("{} has no rows at all.", info.codec)));
    (failed.len() + idle.len() > 0).then_some(table)
}

/// Each of `codecs` failed on each of `files` as `row` did.
#[derive(Clone)]
struct Line<'a> {
    codecs: Vec<&'a str>,
    files: Vec<&'a str>,
    row: &'a Row,
}

/// Joins the files on which a codec failed in one way, and then the codecs that have the same files.
fn folded<'a>(lines: impl Iterator<Item = Line<'a>>) -> Vec<Line<'a>> {
    let way = |row: &'a Row| (&row.corpus, row.status.to_string(), &row.reason);
    let files = |lines: &[Line<'a>]| lines.iter().map(|line| line.files[0]).collect();
    let by_codec = grouped(lines, |line| (line.codecs[0], way(line.row))).into_iter();
    let by_codec = by_codec.map(|lines| Line { files: files(&lines), ..lines[0].clone() });
    let alike = grouped(by_codec, |line| (line.files.clone(), way(line.row))).into_iter();
    let codecs = |lines: &[Line<'a>]| lines.iter().map(|line| line.codecs[0]).collect();
    alike.map(|lines| Line { codecs: codecs(&lines), ..lines[0].clone() }).collect()
}

fn named(names: &[&str], noun: &str) -> String {
    match names.len() {
        ..=MAX_NAMES => names.join(", "),
        count => format!("{}: {}, …", counted(count, noun), names[..MAX_NAMES].join(", ")),
    }
}
