use super::codecs::Codecs;
use crate::cell::{Subject, Value};
use crate::printable::escape;
use crate::{Cell, Column, Note, Table};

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
    let place_of = |key: &str| table.columns.iter().position(|column| column.key == key);
    let (codec_column, corpus_column) = (place_of("codec"), place_of("corpus"));

    let title = escape(table.title.as_deref().unwrap_or("Table"));
    let mut html =
        format!("<div class=\"table\"{}>\n", codecs.corpus_attribute(table.corpus.as_deref()));
    html.extend(table.title.iter().map(|_| format!("<h3>{title}</h3>\n")));
    let region = format!("class=\"scroll\" role=\"region\" tabindex=\"0\" aria-label=\"{title}\"");
    let (keys, ems) = (table.key_count(), printed_width(table, &lengths));
    let printing = format!("data-key-columns=\"{keys}\" style=\"--ems: {ems:.0}\"");
    html += &format!("<div {region}><table {printing}>\n<thead><tr>");
    for (column, attributes) in table.columns.iter().zip(&attributes) {
        let best = if column.key.starts_with(LINK_TIME) { " data-least-is-best" } else { "" };
        let (key, title) = (escape(&column.key), escape(&column.title));
        html += &format!("<th scope=\"col\" data-key=\"{key}\"{attributes}{best}>{title}</th>");
    }
    html += "</tr></thead>\n";
    for (group, rows) in [("tbody", &table.rows), ("tfoot", &table.footer)] {
        html += &format!("<{group}>\n");
        for row in rows {
            let codec = codec_column.map(|index| codecs.attribute(&row[index].label()));
            let named = corpus_column.map(|at| row[at].label());
            let corpus = row.iter().find_map(|cell| match cell.subject.as_deref()? {
                Subject::Corpus(corpus) => Some(&**corpus),
                Subject::Codecs(_) => None,
            });
            let corpus = codecs.corpus_attribute(corpus.or(named.as_deref()));
            let cells = row.iter().zip(&attributes).map(|(one, shared)| cell(one, shared, codecs));
            html += &format!(
                "<tr{}{corpus}>{}</tr>\n",
                codec.unwrap_or_default(),
                String::from_iter(cells)
            );
        }
        html += &format!("</{group}>\n");
    }
    let (shared, own): (Vec<_>, _) =
        table.shown_notes(false).into_iter().partition(|note| note.is_shared);
    format!("{html}</table></div>\n{}</div>\n{}", notes(own, codecs), notes(shared, codecs))
}

pub fn notes(notes: impl IntoIterator<Item: Into<Note>>, codecs: &Codecs) -> String {
    let html = |Note { text, codec, .. }| {
        let codec = codec.map(|codec| codecs.attribute(&codec)).unwrap_or_default();
        format!("<p class=\"note\"{codec}>{}</p>\n", escape(&text))
    };
    notes.into_iter().map(Into::into).filter(|note| !note.text.is_empty()).map(html).collect()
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

fn cell(cell: &Cell, attributes: &str, codecs: &Codecs) -> String {
    let mut data = match &cell.value {
        Value::Integer(value) => format!(" data-value=\"{value}\""),
        Value::Shown(value, _) => format!(" data-value=\"{value}\""),
        Value::Missing(_) => " data-missing".into(),
        Value::Text(_) => String::new(),
    };
    if let Some(Subject::Codecs(names)) = cell.subject.as_deref() {
        let numbers = Vec::from_iter(names.iter().filter_map(|name| codecs.number(name)));
        data += &format!(" data-codecs=\"{numbers:?}\"");
    }
    match escape(&cell.label()) {
        text if cell.bold => format!("<td{attributes}{data}><strong>{text}</strong></td>"),
        text => format!("<td{attributes}{data}>{text}</td>"),
    }
}
