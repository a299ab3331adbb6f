//! Aligned plain text, with no borders and no escape codes.

use unicode_width::UnicodeWidthStr;

use crate::{Cell, Table, printable};

const GAP: &str = "  ";

pub(crate) fn text(table: &Table) -> String {
    let header = table.header();
    let mut widths = vec![0; header.len()];
    for row in table.all_rows().chain([&header]) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = printable(&cell.label()).width().max(*width);
        }
    }
    let rule = widths.iter().map(|width| "-".repeat(*width)).collect::<Vec<_>>().join(GAP);

    let line = |row: &Vec<Cell>| {
        let cells = row.iter().zip(&table.columns).zip(&widths).map(|((cell, column), width)| {
            let label = printable(&cell.label()).into_owned();
            let padding = " ".repeat(width - label.width());
            if column.right_aligned { padding + &label } else { label + &padding }
        });
        Vec::from_iter(cells).join(GAP).trim_end_matches(' ').to_owned()
    };

    let mut lines = Vec::from_iter(table.title.iter().map(|title| printable(title).into_owned()));
    lines.extend([line(&header), rule.clone()]);
    lines.extend(table.rows.iter().map(line));
    lines.extend((!table.rows.is_empty() && !table.footer.is_empty()).then_some(rule));
    lines.extend(table.footer.iter().map(line));
    lines.extend((!table.notes.is_empty()).then(String::new));
    lines.extend(table.notes.iter().map(|note| printable(note).into_owned()));
    lines.join("\n") + "\n"
}
