//! Aligned plain text, with no borders and no escape codes.

use std::io::{self, Write};
use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

use crate::{Cell, Table, printable};

const GAP: &str = "  ";

pub(crate) fn write(table: &Table, output: &mut impl Write) -> io::Result<()> {
    let header = table.header();
    let mut widths = vec![0; header.len()];
    for row in table.all_rows().chain([&header]) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = printable(&cell.label()).width().max(*width);
        }
    }
    let rule = widths.iter().map(|width| "-".repeat(*width)).collect::<Vec<_>>().join(GAP);

    if let Some(title) = &table.title {
        writeln!(output, "{}", printable(title))?;
    }
    writeln!(output, "{}\n{rule}", line(table, &widths, &header))?;
    for (index, row) in table.all_rows().enumerate() {
        if index == table.rows.len() && index > 0 {
            writeln!(output, "{rule}")?;
        }
        writeln!(output, "{}", line(table, &widths, row))?;
    }
    if !table.notes.is_empty() {
        writeln!(output)?;
    }
    table.notes.iter().try_for_each(|note| writeln!(output, "{}", printable(note)))
}

fn line(table: &Table, widths: &[usize], row: &[Cell]) -> String {
    let mut line = String::with_capacity(128);
    for ((cell, column), width) in row.iter().zip(&table.columns).zip(widths) {
        let label = cell.label();
        let label = printable(&label);
        let padding = width - label.width();
        let before = if column.right_aligned { padding } else { 0 };
        line.extend(repeat_n(' ', before));
        line.push_str(&label);
        line.extend(repeat_n(' ', padding - before));
        line.push_str(GAP);
    }
    line.truncate(line.trim_end_matches(' ').len());
    line
}
