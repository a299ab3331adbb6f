use std::io::{self, Write};

use crate::cell::Value;
use crate::xml::escape;
use crate::{Cell, Table};

pub fn write(table: &Table, codecs: &[String], output: &mut dyn Write) -> io::Result<()> {
    let codec_attribute = |name: &str| {
        let index = codecs.iter().position(|codec| codec == name);
        index.map(|index| format!(" data-codec=\"{index}\"")).unwrap_or_default()
    };
    let attributes =
        Vec::from_iter(table.columns.iter().map(|column| match column.right_aligned {
            true => format!(" class=\"number\"{}", codec_attribute(&column.key)),
            false => String::new(),
        }));
    let codec_column = table.columns.iter().position(|column| column.key == "codec");

    let title = escape(table.title.as_deref().unwrap_or("Table"));
    if table.title.is_some() {
        writeln!(output, "<h3>{title}</h3>")?;
    }
    let region = format!("class=\"scroll\" role=\"region\" tabindex=\"0\" aria-label=\"{title}\"");
    write!(output, "<div {region}><table>\n<thead><tr>")?;
    for (column, attributes) in table.columns.iter().zip(&attributes) {
        write!(output, "<th scope=\"col\"{attributes}>{}</th>", escape(&column.title))?;
    }
    writeln!(output, "</tr></thead>")?;
    for (group, rows) in [("tbody", &table.rows), ("tfoot", &table.footer)] {
        writeln!(output, "<{group}>")?;
        for row in rows {
            let codec = codec_column.map(|index| codec_attribute(&row[index].label()));
            write!(output, "<tr{}>", codec.unwrap_or_default())?;
            row.iter()
                .zip(&attributes)
                .try_for_each(|(cell, attributes)| write_cell(cell, attributes, output))?;
            writeln!(output, "</tr>")?;
        }
        writeln!(output, "</{group}>")?;
    }
    writeln!(output, "</table></div>")?;
    table
        .notes
        .iter()
        .try_for_each(|note| writeln!(output, "<p class=\"note\">{}</p>", escape(note)))
}

fn write_cell(cell: &Cell, attributes: &str, output: &mut dyn Write) -> io::Result<()> {
    write!(output, "<td{attributes}")?;
    match &cell.value {
        Value::Integer(value) => write!(output, " data-value=\"{value}\"")?,
        Value::Decimal(value, _) | Value::Shown(value, _) => {
            write!(output, " data-value=\"{value}\"")?;
        }
        Value::Missing(_) => write!(output, " data-missing")?,
        Value::Text(_) => {}
    }
    match escape(&cell.label()) {
        text if cell.bold => write!(output, "><strong>{text}</strong></td>"),
        text => write!(output, ">{text}</td>"),
    }
}
