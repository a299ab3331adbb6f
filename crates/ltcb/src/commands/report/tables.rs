//! The report's tables, with the columns and the title that the user chose.

use anyhow::Result;
use ltcb_codec::did_you_mean;
use ltcb_report::{Column, Format, Table};
use ltcb_studies::tables::is_for_scripts;

use super::pattern::matching;
use crate::exit::usage;

/// Replaces the title, if there is only one table. Several need theirs to be told apart.
pub fn retitled(mut tables: Vec<Table>, title: &str) -> Vec<Table> {
    match tables.len() {
        1 => vec![tables.remove(0).with_title(title)],
        _ => tables,
    }
}

/// Keeps the columns that `lists` name, in that order. Each list is a name, or names and commas.
pub fn choose_columns(tables: &mut [Table], lists: &[String], format: Format) -> Result<()> {
    if lists.is_empty() || tables.is_empty() {
        return Ok(());
    }
    let all = Vec::from_iter(tables.iter().flat_map(Table::columns).cloned());
    let names = lists.iter().map(|list| names_in(list, &all)).collect::<Result<Vec<_>>>()?.concat();
    for table in tables {
        let mut chosen = Vec::new();
        for place in names.iter().flat_map(|name| places(name, table.columns())) {
            chosen.extend((!chosen.contains(&place)).then_some(place));
        }
        if chosen.is_empty() {
            return Err(usage("one of the tables has none of those columns: give one --table"));
        }
        if !is_for_scripts(format) {
            chosen.extend(ltcb_studies::report::caveat_columns(table, &chosen));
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

fn unknown(name: &str, columns: &[Column]) -> anyhow::Error {
    let mut known = Vec::new();
    for column in columns {
        let name = if column.key().is_empty() { column.title() } else { column.key() };
        known.extend((!known.contains(&name)).then_some(name));
    }
    let hint = did_you_mean(name, known.iter().copied());
    usage(format_args!("the table has no column `{name}` (it has {}){hint}", known.join(", ")))
}
