//! A line for every figure, for scripts.

use ltcb_report::{Cell, Table};

use crate::reproduce::Outcome;
use crate::tables::cells::{Field, table_of};

pub fn table<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Table {
    let text = |key: &str, value: fn(&Outcome) -> Option<String>| Field::text(key, key, value);
    let fields = [
        text("table", |outcome| Some(outcome.table.clone())),
        text("row", |outcome| Some(outcome.row.clone())),
        text("column", |outcome| Some(outcome.column.clone())),
        Field::number("published", "published", published),
        Field::number("measured", "measured", measured),
        text("verdict", |outcome| Some(outcome.verdict.to_string())),
        text("stand_in", |outcome| outcome.stand_in.clone()),
        text("reason", |outcome| outcome.reason.clone()),
        text("codec", |outcome| outcome.codec.clone()),
    ];
    table_of(&fields, outcomes)
}

pub fn published(outcome: &Outcome) -> Option<Cell> {
    match outcome.published.parse() {
        Ok(value) => Some(to_published_precision(outcome, value)),
        Err(_) => (!outcome.published.is_empty()).then(|| Cell::text(&outcome.published)),
    }
}

pub fn measured(outcome: &Outcome) -> Option<Cell> {
    Some(to_published_precision(outcome, outcome.measured?))
}

fn to_published_precision(outcome: &Outcome, value: f64) -> Cell {
    match outcome.places {
        0 => Cell::integer(value as u64),
        places => Cell::decimal(value, places),
    }
}
