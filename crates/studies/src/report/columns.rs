//! Which columns of a table go together.

use ltcb_report::{Column, Table};
use ltcb_results::Direction;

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
pub fn caveat_columns(table: &Table, chosen: &[usize]) -> Vec<usize> {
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
