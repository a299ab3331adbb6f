//! Which columns of a table the user chose, and which go with them.

use ltcb_codec::did_you_mean;
use ltcb_report::{Column, Format, Table};
use ltcb_results::Direction;

use crate::error::{Error, Result};
use crate::names::{distinct, matching};
use crate::tables::is_for_scripts;

/// Keeps the columns that `lists` name, in that order. Each list is a name, or names and commas.
pub fn choose_columns(tables: &mut [Table], lists: &[String], format: Format) -> Result<()> {
    if lists.is_empty() || tables.is_empty() {
        return Ok(());
    }
    let all = Vec::from_iter(tables.iter().flat_map(Table::columns).cloned());
    let names = lists.iter().map(|list| names_in(list, &all)).collect::<Result<Vec<_>>>()?.concat();
    for table in tables {
        let mut chosen = distinct(names.iter().flat_map(|name| places(name, table.columns())));
        if chosen.is_empty() {
            let mistake = "one of the tables has none of those columns: give one --table";
            return Err(Error::Request(mistake.into()));
        }
        if !is_for_scripts(format) {
            // A doubt goes wherever its time goes.
            let columns = table.columns();
            let has_times = chosen.iter().any(|at| !is_untimed(&columns[*at].key));
            let doubt = columns.iter().position(|column| column.key == "doubt");
            chosen.extend(doubt.filter(|at| has_times && !chosen.contains(at)));
        }
        table.keep_columns(&chosen);
        // What the user chose is never left out.
        *table = table.clone().dropping(&[]);
    }
    Ok(())
}

/// A codec's name may hold commas itself, so the longest run of items that names a column wins.
fn names_in(list: &str, columns: &[Column]) -> Result<Vec<String>> {
    let (items, mut names) = (Vec::from_iter(list.split(',').map(str::trim)), Vec::new());
    let mut rest = &items[..];
    while let Some(first) = rest.first() {
        let is_name = |count: &usize| !places(&rest[..*count].join(","), columns).is_empty();
        let count = (1..=rest.len()).rfind(is_name).ok_or_else(|| unknown(first, columns))?;
        names.push(rest[..count].join(","));
        rest = &rest[count..];
    }
    Ok(names)
}

/// Of the columns with this key, or else with this heading, or else whose keys fit this pattern.
fn places(name: &str, columns: &[Column]) -> Vec<usize> {
    let keys = Vec::from_iter(columns.iter().map(|column| &*column.key));
    let fitting = matching(name, &keys);
    let tests: [&dyn Fn(&Column) -> bool; 3] = [
        &|column| column.key.eq_ignore_ascii_case(name),
        &|column| column.title.eq_ignore_ascii_case(name),
        &|column| fitting.contains(&&*column.key),
    ];
    let test = tests.into_iter().find(|test| !name.is_empty() && columns.iter().any(test));
    (0..columns.len()).filter(|at| test.is_some_and(|test| test(&columns[*at]))).collect()
}

fn unknown(name: &str, columns: &[Column]) -> Error {
    let known = distinct(columns.iter().map(|c| if c.key.is_empty() { &*c.title } else { &c.key }));
    let hint = did_you_mean(name, known.iter().copied());
    Error::Request(format!("the table has no column `{name}` (it has {}){hint}", known.join(", ")))
}

/// Whether no doubt about a time touches the column with this key.
fn is_untimed(key: &str) -> bool {
    let is_bytes = matches!(key, "original_bytes" | "compressed_bytes" | "dictionary_bytes");
    is_bytes || key.ends_with("bpc") || matches!(key, "file" | "codec" | "status" | "ratio")
}

/// Removes the columns of the other direction.
pub fn keep_direction(table: &mut Table, kept: Direction) {
    let other = if kept == Direction::Compress { "decompress_" } else { "compress_" };
    table.retain_columns(|column| !column.key.starts_with(other));
}

/// The direction of the columns, if they have one and not both.
pub fn only_direction(tables: &[Table]) -> Option<Direction> {
    let columns = tables.iter().flat_map(Table::columns);
    let is_shown = |way| columns.clone().any(|column| column.key.starts_with(&format!("{way}_")));
    match Direction::BOTH.map(is_shown) {
        [true, false] => Some(Direction::Compress),
        [false, true] => Some(Direction::Decompress),
        _ => None,
    }
}
