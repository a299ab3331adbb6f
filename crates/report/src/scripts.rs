//! The formats for scripts: column keys, and numbers at full precision.

use std::io;

use crate::cell::Value;
use crate::printable::{is_control, spell_out};
use crate::{Cell, Table};

pub(crate) fn csv(table: &Table) -> io::Result<Vec<u8>> {
    let field = |cell: &Cell| match &cell.value {
        Value::Text(text) => csv_text(text),
        Value::Integer(value) => value.to_string(),
        Value::Shown(value, _) => value.to_string(),
        Value::Missing(_) => String::new(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    if !table.columns.is_empty() {
        writer.write_record(table.columns.iter().map(|column| csv_text(&column.key)))?;
        table.all_rows().try_for_each(|row| writer.write_record(row.iter().map(field)))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}

/// Puts an apostrophe before what a spreadsheet would run as a formula, and spells out what a
/// terminal would act on. A newline stays, since a quoted field may hold one.
fn csv_text(text: &str) -> String {
    let text = spell_out(text, |character| character != '\n' && is_control(character));
    let is_formula = text != "-" && text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// An array with one object a line. It is the one format that keeps every name exactly.
pub(crate) fn json(table: &Table) -> String {
    let keys = Vec::from_iter(table.columns.iter().map(|column| json_text(&column.key)));
    let member = |(key, cell): (&String, &Cell)| match &cell.value {
        Value::Text(text) => format!("{key}: {}", json_text(text)),
        Value::Integer(value) => format!("{key}: {value}"),
        Value::Shown(value, _) => format!("{key}: {}", serde_json::Value::from(*value)),
        Value::Missing(_) => format!("{key}: null"),
    };
    let members = |row: &Vec<Cell>| Vec::from_iter(keys.iter().zip(row).map(member)).join(", ");
    let objects = Vec::from_iter(table.all_rows().map(|row| format!("  {{{}}}", members(row))));
    if objects.is_empty() { "[]\n".into() } else { format!("[\n{}\n]\n", objects.join(",\n")) }
}

/// Quotes text, also escaping the controls that JSON allows but a terminal would act on.
fn json_text(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    let escape = |character| match is_control(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    if quoted.contains(is_control) { quoted.chars().map(escape).collect() } else { quoted }
}
