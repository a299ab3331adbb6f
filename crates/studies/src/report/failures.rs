//! The rows that are not ok.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use ltcb_report::{Format, Table};
use ltcb_results::{Results, Row, Status};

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
    let lines = match is_for_scripts(format) {
        true => failed.iter().map(|row| Line::of(&[row])).collect(),
        false => folded(&failed),
    };
    let mut table = Columns::of(&lines);
    table.text("codec", "codec", |line| named(&line.codecs, "codec"));
    table.text("corpus", "corpus", |line| &line.row.corpus);
    table.text("file", "file", |line| named(&line.files, "file"));
    table.text("status", "status", |line| line.row.status.to_string());
    table.text("reason", "reason", |line| line.row.reason.as_ref());
    let mut table = table.finish().with_title("Rows that failed");
    if lines.iter().any(|line| line.codecs.len().max(line.files.len()) > MAX_NAMES) {
        table.note("`ltcb report --table failures --format csv` lists each row.");
    }
    let measured: HashSet<_> = results.rows.iter().map(|row| &row.codec).collect();
    let idle = Vec::from_iter(results.codecs.iter().filter(|info| !measured.contains(&info.codec)));
    idle.iter().for_each(|info| table.note(format!("{} has no rows at all.", info.codec)));
    (failed.len() + idle.len() > 0).then_some(table)
}

/// Each of `codecs` failed on each of `files` as `row` did.
struct Line<'a> {
    codecs: Vec<&'a str>,
    files: Vec<&'a str>,
    row: &'a Row,
}

impl<'a> Line<'a> {
    /// `rows` are of one codec, and there is at least one.
    fn of(rows: &[&'a Row]) -> Self {
        let files = rows.iter().map(|row| &*row.file).collect();
        Self { codecs: vec![&rows[0].codec], files, row: rows[0] }
    }
}

fn folded<'a>(failed: &[&'a Row]) -> Vec<Line<'a>> {
    let way = |row: &'a Row| (&row.corpus, row.status.to_string(), &row.reason);
    let by_codec = grouped(failed.iter().copied(), |row| (&row.codec, way(row)));
    let lines = by_codec.iter().map(|rows| Line::of(rows));
    let alike = grouped(lines, |line| (line.files.clone(), way(line.row)));
    let join = |mut first: Line<'a>, other: Line<'a>| {
        first.codecs.extend(other.codecs);
        first
    };
    alike.into_iter().filter_map(|lines| lines.into_iter().reduce(join)).collect()
}

/// In the order in which each key first appears.
fn grouped<T, K: Eq + Hash>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.extend((place == groups.len()).then(Vec::new));
        groups[place].push(item);
    }
    groups
}

fn named(names: &[&str], noun: &str) -> String {
    match names.len() {
        ..=MAX_NAMES => names.join(", "),
        count => format!("{}: {}, …", counted(count, noun), names[..MAX_NAMES].join(", ")),
    }
}
