//! What `ltcb reproduce` shows.

use std::collections::BTreeMap;

use ltcb_analysis::published::Paper;
use ltcb_report::{Cell, Format, Table};
use ltcb_studies::reproduce::{Outcome, ReproducedTable, Reproduction};

use crate::cells::{Field, is_for_scripts, table_of, text_table};

/// The names of the papers' tables.
pub fn list(papers: &[Paper]) -> Table {
    let mut list = text_table(&["table", "title", "source"]);
    for Paper { source, tables, .. } in papers {
        for table in tables {
            list.push([&table.name, &table.title, source].map(Cell::text).into());
        }
    }
    list
}

/// Every figure in one table for scripts, or a table for each of the papers' for people.
pub fn tables(reproduction: &Reproduction, format: Format) -> Vec<Table> {
    if is_for_scripts(format) {
        return vec![figures(reproduction.tables.iter().flat_map(|table| &table.outcomes), true)];
    }
    reproduction.tables.iter().map(for_people).collect()
}

/// The figures that were measured, with the others counted by reason.
fn for_people(ReproducedTable { source, published, outcomes, .. }: &ReproducedTable) -> Table {
    let (measured, lacking): (Vec<_>, Vec<_>) = outcomes.iter().partition(|o| o.measured.is_some());
    let mut table =
        figures(measured, false).with_title(format!("{}: {}", published.name, published.title));
    let mut reasons = BTreeMap::<_, usize>::new();
    for reason in lacking.iter().flat_map(|outcome| &outcome.reason) {
        *reasons.entry(reason).or_default() += 1;
    }
    if !reasons.is_empty() {
        let reasons =
            Vec::from_iter(reasons.iter().map(|(reason, count)| format!("{reason} ({count})")));
        table.note(format!("{} figures are unavailable: {}.", lacking.len(), reasons.join("; ")));
    }
    published.note.iter().for_each(|note| table.note(note));
    table.note(format!("Source: {source}."));
    table
}

/// The fixed CSV columns in their fixed order, then the rest. People need no `table` or `codec`.
fn figures<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>, for_scripts: bool) -> Table {
    let text = |key: &str, value: fn(&Outcome) -> Option<String>| {
        Field::text(key, &key.replace('_', "-"), value)
    };
    let mut fields = vec![
        text("row", |outcome| Some(outcome.row.clone())),
        text("column", |outcome| Some(outcome.column.clone())),
        Field::number("published", "published", |outcome: &Outcome| Some(published_cell(outcome))),
        Field::number("measured", "measured", |outcome: &Outcome| {
            Some(to_published_precision(outcome, outcome.measured?))
        }),
        text("verdict", |outcome| Some(outcome.verdict.to_string())),
        text("stand_in", |outcome| outcome.stand_in.clone()),
        text("reason", |outcome| outcome.reason.clone()),
    ];
    if for_scripts {
        fields.insert(0, text("table", |outcome| Some(outcome.table.clone())));
        fields.push(text("codec", |outcome| outcome.codec.clone()));
    }
    table_of(&fields, outcomes)
}

fn published_cell(outcome: &Outcome) -> Cell {
    match outcome.published.parse() {
        Ok(value) => to_published_precision(outcome, value),
        Err(_) => Cell::text(&outcome.published),
    }
}

fn to_published_precision(outcome: &Outcome, value: f64) -> Cell {
    match outcome.places() {
        0 => Cell::integer(value as u64),
        places => Cell::decimal(value, places),
    }
}
