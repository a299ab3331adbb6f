//! GitHub-flavoured pipe tables. They have no rule for a footer, so it is set in italics.

use std::io::{self, Write};

use crate::{Cell, Table, printable};

pub(crate) fn write(table: &Table, output: &mut impl Write) -> io::Result<()> {
    if let Some(title) = &table.title {
        writeln!(output, "### {}\n", escape(title))?;
    }
    write_row(&table.header(), "", output)?;
    for column in &table.columns {
        output.write_all(if column.right_aligned { b"|--:" } else { b"|---" })?;
    }
    writeln!(output, "|")?;
    table.rows.iter().try_for_each(|row| write_row(row, "", output))?;
    table.footer.iter().try_for_each(|row| write_row(row, "*", output))?;
    table.notes.iter().try_for_each(|note| writeln!(output, "\n{}", paragraph(note)))
}

fn write_row(row: &[Cell], italics: &str, output: &mut impl Write) -> io::Result<()> {
    for cell in row {
        let text = escape(&cell.label());
        // Emphasis must touch the text that it marks.
        let text = text.trim();
        let bold = if cell.bold { "**" } else { "" };
        match text {
            "" => output.write_all(b"| ")?,
            _ => write!(output, "| {italics}{bold}{text}{bold}{italics} ")?,
        }
    }
    writeln!(output, "|")
}

fn escape(text: &str) -> String {
    let text = printable(text);
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let inside_word = || {
            text[..index].ends_with(char::is_alphanumeric)
                && text[index + 1..].starts_with(char::is_alphanumeric)
        };
        match character {
            // Some dialects ignore a backslash before these.
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '_' if inside_word() => escaped.push('_'),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => {
                escaped.extend(['\\', character]);
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Escapes text that starts a line, where it could also open a list or be a rule.
fn paragraph(text: &str) -> String {
    let mut escaped = escape(text.trim_start());
    let rest = escaped.trim_start_matches(|character: char| character.is_ascii_digit());
    let digits = escaped.len() - rest.len();
    let is_marker = match digits {
        0 => rest.starts_with(['-', '+']),
        _ => matches!(rest.split(' ').next(), Some("." | ")")),
    };
    if is_marker {
        escaped.insert(digits, '\\');
    }
    escaped
}
