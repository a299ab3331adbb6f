use super::codecs::Codecs;
use crate::cell::Value;
use crate::printable::escape;
use crate::{Cell, Column, Table};

/// A column of text that is longer than this many characters wraps.
const MAX_UNWRAPPED_LENGTH: usize = 30;
/// The keys of the columns of times over a link start so.
const LINK_TIME: &str = "seconds_at_";

pub fn html(table: &Table, codecs: &Codecs) -> String {
    let lengths = column_lengths(table);
    let attributes_of = |(column, length): (&Column, &usize)| match column.right_aligned {
        true => format!(" class=\"number\"{}", codecs.attribute(&column.key)),
        false if *length > MAX_UNWRAPPED_LENGTH => " class=\"long\"".to_owned(),
        false => String::new(),
    };
    let attributes = Vec::from_iter(table.columns.iter().zip(&lengths).map(attributes_of));
    let codec_column = table.columns.iter().position(|column| column.key == "codec");

    let title = escape(table.title.as_deref().unwrap_or("Table"));
    let mut html = String::from_iter(table.title.iter().map(|_| format!("<h3>{title}</h3>\n")));
    let region = format!("class=\"scroll\" role=\"region\" tabindex=\"0\" aria-label=\"{title}\"");
    let (keys, ems) = (table.key_count(), printed_width(table, &lengths));
    let printing = format!("data-key-columns=\"{keys}\" style=\"--ems: {ems:.0}\"");
    html += &format!("<div {region}><table {printing}>\n<thead><tr>");
    for (column, attributes) in table.columns.iter().zip(&attributes) {
        let best = if column.key.starts_with(LINK_TIME) { " data-least-is-best" } else { "" };
        html += &format!("<th scope=\"col\"{attributes}{best}>{}</th>", escape(&column.title));
    }
    html += "</tr></thead>\n";
    for (group, rows) in [("tbody", &table.rows), ("tfoot", &table.footer)] {
        html += &format!("<{group}>\n");
        for row in rows {
            let codec = codec_column.map(|index| codecs.attribute(&row[index].label()));
            let cells = String::from_iter(row.iter().zip(&attributes).map(cell));
            html += &format!("<tr{}>{cells}</tr>\n", codec.unwrap_or_default());
        }
        html += &format!("</{group}>\n");
    }
    html + "</table></div>\n" + &notes(&table.notes)
}

pub fn notes(notes: &[String]) -> String {
    notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", escape(note))).collect()
}

/// In characters.
fn column_lengths(table: &Table) -> Vec<usize> {
    let header = table.header();
    let length = |column: usize| {
        let rows = table.all_rows().chain([&header]);
        rows.map(|row| row[column].label().chars().count()).max().unwrap_or(0)
    };
    (0..header.len()).map(length).collect()
}

/// In ems, and no less than a browser needs.
fn printed_width(table: &Table, lengths: &[usize]) -> f64 {
    // A digit of the widest of the usual fonts in bold, a cell's padding, and the first column.
    const CHARACTER: f64 = 0.7;
    const PADDING: f64 = 1.1;
    const MIN_OF_FIRST: f64 = 7.0;
    let widths = table.columns.iter().zip(lengths).map(|(column, length)| {
        let length = if column.right_aligned { *length } else { MAX_UNWRAPPED_LENGTH.min(*length) };
        CHARACTER * length as f64 + PADDING
    });
    MIN_OF_FIRST + widths.sum::<f64>()
}

fn cell((cell, attributes): (&Cell, &String)) -> String {
    let data = match &cell.value {
        Value::Integer(value) => format!(" data-value=\"{value}\""),
        Value::Shown(value, _) => format!(" data-value=\"{value}\""),
        Value::Missing(_) => " data-missing".into(),
        Value::Text(_) => String::new(),
    };
    match escape(&cell.label()) {
        text if cell.bold => format!("<td{attributes}{data}><strong>{text}</strong></td>"),
        text => format!("<td{attributes}{data}>{text}</td>"),
    }
}
