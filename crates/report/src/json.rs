//! An array with one object a line. It is the one format that keeps every name exactly.

use std::io::{self, Write};

use serde_json::to_writer;

use crate::Table;
use crate::cell::Value;
use crate::printable::is_control;

pub(crate) fn write(table: &Table, output: &mut impl Write) -> io::Result<()> {
    let keys = table.columns.iter().map(|column| string(&column.key));
    let keys = keys.collect::<io::Result<Vec<_>>>()?;
    output.write_all(b"[")?;
    for (index, row) in table.all_rows().enumerate() {
        output.write_all(if index == 0 { b"\n  {" } else { b",\n  {" })?;
        for (index, (key, cell)) in keys.iter().zip(row).enumerate() {
            write!(output, "{}{key}: ", if index == 0 { "" } else { ", " })?;
            match &cell.value {
                Value::Text(text) => output.write_all(string(text)?.as_bytes())?,
                Value::Integer(value) => to_writer(&mut *output, value)?,
                Value::Decimal(value, _) | Value::Shown(value, _) => {
                    to_writer(&mut *output, value)?;
                }
                Value::Missing(_) => output.write_all(b"null")?,
            }
        }
        output.write_all(b"}")?;
    }
    output.write_all(if table.all_rows().next().is_some() { b"\n]\n" } else { b"]\n" })
}

/// Quotes text, also escaping the controls that JSON allows but a terminal would act on.
fn string(text: &str) -> io::Result<String> {
    let quoted = serde_json::to_string(text)?;
    if !quoted.contains(is_control) {
        return Ok(quoted);
    }
    let escape = |character| match is_control(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    Ok(quoted.chars().map(escape).collect())
}
