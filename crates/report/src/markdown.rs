//! GitHub-flavoured pipe tables. They have no rule for a footer, so it is set in italics.

use crate::{Cell, Table, printable};

pub(crate) fn text(table: &Table) -> String {
    let mut blocks =
        Vec::from_iter(table.title.iter().map(|title| format!("### {}", escape(title))));
    let alignments = table.columns.iter().map(|c| if c.right_aligned { "|--:" } else { "|---" });
    let mut lines = vec![line(&table.header(), ""), String::from_iter(alignments) + "|"];
    lines.extend(table.rows.iter().map(|row| line(row, "")));
    lines.extend(table.footer.iter().map(|row| line(row, "*")));
    blocks.extend(table.has_cells().then(|| lines.join("\n")));
    blocks.extend(table.shown_notes(false).iter().map(|note| paragraph(&note.text)));
    Vec::from_iter(blocks.into_iter().map(|block| block + "\n")).join("\n")
}

fn line(row: &[Cell], italics: &str) -> String {
    // Emphasis must touch the text that it marks.
    let cells = row.iter().map(|cell| match escape(&cell.label()).trim() {
        "" => "| ".to_owned(),
        text if cell.bold => format!("| {italics}**{text}**{italics} "),
        text => format!("| {italics}{text}{italics} "),
    });
    String::from_iter(cells) + "|"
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
