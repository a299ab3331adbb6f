//! A `tabular` with the rules of the booktabs package, ready for `\input`.

use std::io::{self, Write};

use crate::printable::spell_out;
use crate::{Cell, Table};

pub(crate) fn write(table: &Table, output: &mut impl Write) -> io::Result<()> {
    if let Some(title) = &table.title {
        writeln!(output, "\\noindent\\textbf{{{}}}\n", escape(title))?;
    }
    let alignments: String =
        table.columns.iter().map(|column| if column.right_aligned { 'r' } else { 'l' }).collect();
    writeln!(output, "\\begin{{tabular}}{{{alignments}}}\n\\toprule")?;
    write_row(&table.header(), output)?;
    for rows in [&table.rows, &table.footer].into_iter().filter(|rows| !rows.is_empty()) {
        writeln!(output, "\\midrule")?;
        rows.iter().try_for_each(|row| write_row(row, output))?;
    }
    writeln!(output, "\\bottomrule\n\\end{{tabular}}")?;
    table.notes.iter().try_for_each(|note| writeln!(output, "\n\\noindent {}", escape(note)))
}

fn write_row(row: &[Cell], output: &mut impl Write) -> io::Result<()> {
    for (index, cell) in row.iter().enumerate() {
        if index > 0 {
            output.write_all(b" & ")?;
        }
        let text = escape(&cell.label());
        if cell.bold {
            write!(output, "\\textbf{{{text}}}")?;
        } else {
            output.write_all(text.as_bytes())?;
        }
    }
    writeln!(output, " \\\\")
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in spell_out(text, |character| !has_glyph(character)).chars() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // The `\\` that ends the row above would take these as its arguments.
            '[' | ']' | '*' => escaped.extend(['{', character, '}']),
            // TeX would join two of these into a ligature.
            '-' | '\'' | ',' if escaped.ends_with(character) => {
                escaped.extend(['{', '}', character]);
            }
            _ => match command(character) {
                Some(command) => escaped.push_str(command),
                None => escaped.push(character),
            },
        }
    }
    escaped
}

fn command(character: char) -> Option<&'static str> {
    Some(match character {
        '\\' => r"\textbackslash{}",
        '^' => r"\textasciicircum{}",
        '~' => r"\textasciitilde{}",
        '`' => r"\textasciigrave{}",
        '"' => r"\texttt{\char34}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '−' => "$-$",
        '≤' => r"$\leq$",
        '≥' => r"$\geq$",
        '≈' => r"$\approx$",
        'μ' => r"$\mu$",
        _ => return None,
    })
}

/// Whether pdfLaTeX can typeset it with no extra package. Any other character would stop the build.
fn has_glyph(character: char) -> bool {
    match character {
        'Ð' | 'Þ' | 'ð' | 'þ' => false,
        ' '..='~' | 'À'..='ÿ' | 'µ' | '±' | '°' | '·' | '–' | '—' | '…' | '†' => true,
        _ => command(character).is_some(),
    }
}
