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
            return Err(Error::Request(
                "one of the tables has none of those columns: give one --table".into(),
            ));
        }
        if !is_for_scripts(format) {
            chosen.extend(caveat_columns(table, &chosen));
        }
        table.keep_columns(&chosen);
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
    let keys = Vec::from_iter(columns.iter().map(Column::key));
    let fitting = matching(name, &keys);
    let tests: [&dyn Fn(&Column) -> bool; 3] = [
        &|column| column.key().eq_ignore_ascii_case(name),
        &|column| column.title().eq_ignore_ascii_case(name),
        &|column| fitting.contains(&column.key()),
    ];
    let found = tests.iter().map(|test| {
        Vec::from_iter((0..columns.len()).filter(|at| !name.is_empty() && test(&columns[*at])))
    });
    found.into_iter().find(|places| !places.is_empty()).unwrap_or_default()
}

fn unknown(name: &str, columns: &[Column]) -> Error {
    let known =
        distinct(columns.iter().map(|c| if c.key().is_empty() { c.title() } else { c.key() }));
    let hint = did_you_mean(name, known.iter().copied());
    Error::Request(format!("the table has no column `{name}` (it has {}){hint}", known.join(", ")))
}

/// The columns that no doubt about a time touches.
const UNTIMED: [&str; 10] = [
    "file",
    "codec",
    "status",
    "original_bytes",
    "compressed_bytes",
    "dictionary_bytes",
    "ratio",
    "bpc",
    "mean_bpc",
    "weighted_bpc",
];

/// The places of the columns that must be shown to people beside the `chosen` ones: a doubt goes
/// wherever its time goes.
fn caveat_columns(table: &Table, chosen: &[usize]) -> Vec<usize> {
    let columns = table.columns();
    let mut keys = chosen.iter().filter_map(|place| columns.get(*place)).map(Column::key);
    let has_times = keys.any(|key| !UNTIMED.contains(&key));
    let is_needed = |at: &usize| has_times && columns[*at].key() == "doubt" && !chosen.contains(at);
    (0..columns.len()).filter(is_needed).collect()
}

/// Removes the columns of every direction but this one.
pub fn keep_direction(table: &mut Table, kept: Direction) {
    let others = Direction::BOTH.into_iter().filter(|direction| *direction != kept);
    let prefixes = Vec::from_iter(others.map(|direction| format!("{direction}_")));
    let columns = table.columns();
    let is_kept =
        |at: &usize| !prefixes.iter().any(|prefix| columns[*at].key().starts_with(prefix));
    let places = Vec::from_iter((0..columns.len()).filter(is_kept));
    table.keep_columns(&places);
}
