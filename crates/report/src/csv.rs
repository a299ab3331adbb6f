//! CSV for scripts and spreadsheets: column keys, and numbers at full precision.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::cell::Value;
use crate::printable::{is_control, spell_out};
use crate::{Cell, Table};

pub(crate) fn write(table: &Table, output: &mut impl Write) -> io::Result<()> {
    if table.columns.is_empty() {
        return Ok(());
    }
    let mut writer = csv::Writer::from_writer(output);
    write_record(&mut writer, table.columns.iter().map(|column| escape(&column.key)))?;
    for row in table.all_rows() {
        write_record(&mut writer, row.iter().map(field))?;
    }
    writer.flush()
}

fn write_record<'a>(
    writer: &mut csv::Writer<impl Write>,
    mut fields: impl Iterator<Item = Cow<'a, str>>,
) -> io::Result<()> {
    fields
        .try_for_each(|field| writer.write_field(field.as_bytes()))
        .and_then(|()| writer.write_record(None::<&[u8]>))
        // The crate's own conversion would turn a closed pipe into `Other`.
        .map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
}

fn field(cell: &Cell) -> Cow<'_, str> {
    match &cell.value {
        Value::Text(text) => escape(text),
        Value::Integer(value) => value.to_string().into(),
        Value::Decimal(value, _) | Value::Shown(value, _) => value.to_string().into(),
        Value::Missing(_) => "".into(),
    }
}

/// Puts an apostrophe before what a spreadsheet would run as a formula, and spells out what a
/// terminal would act on. A newline stays, since a quoted field may hold one.
fn escape(text: &str) -> Cow<'_, str> {
    let text = spell_out(text, |character| character != '\n' && is_control(character));
    let is_formula = text != "-" && text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text }
}
