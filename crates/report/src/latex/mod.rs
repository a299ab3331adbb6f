//! `tabular`s with the rules of the booktabs package, ready for `\input`.
//!
//! A table too large for the page of an `article` is split. That needs no further package, and
//! keeps the text at its size.

mod columns;
mod letters;
mod text;

use self::columns::Part;
use self::letters::{CYRILLIC_COMMAND, CYRILLIC_DEFINITION};
use self::text::Text;
use crate::{Cell, Table};

/// With its rules and a title, a `tabular` of this many lines fits a page at 10, 11 and 12 pt.
const MAX_LINES: usize = 33;
/// What a heading of many lines must leave for the rows.
const MAX_HEADING_LINES: usize = MAX_LINES - 8;

pub(crate) fn text(table: &Table) -> String {
    let mut source = String::new();
    let parts = columns::split(table);
    let tabulars = match table.has_cells() {
        true => parts.iter().flat_map(|part| tabulars(table, part)).collect(),
        false => vec![String::new()],
    };
    for (index, tabular) in tabulars.into_iter().enumerate() {
        source += if index == 0 { "" } else { "\n" };
        source += "\\par\\bigskip\n";
        if let Some(title) = &table.title {
            let title = if index == 0 { title.clone() } else { format!("{title} (continued)") };
            let title = Text::new(&title).paragraph();
            source +=
                &format!("{{\\raggedright\\textbf{{{title}}}\\par}}\\nopagebreak\\smallskip\n");
        }
        source += &tabular;
    }
    for note in table.shown_notes(false) {
        source +=
            &format!("\n\\smallskip{{\\raggedright {}\\par}}\n", Text::new(&note.text).paragraph());
    }
    if source.contains(CYRILLIC_COMMAND) {
        format!("{CYRILLIC_DEFINITION}\n{source}")
    } else {
        source
    }
}

/// The columns of `part`, in as many `tabular`s as its rows need pages.
fn tabulars(table: &Table, part: &Part) -> Vec<String> {
    let is_number = |index: usize| table.columns[index].right_aligned;
    let alignments =
        String::from_iter(part.iter().map(|slot| if is_number(slot.column) { 'r' } else { 'l' }));
    let mut heading = heading_lines(&table.header(), part);
    let mut blocks = Vec::new();
    if heading.len() > MAX_HEADING_LINES {
        blocks.push(std::mem::take(&mut heading));
    }
    let lines = |row: &Vec<Cell>| side_by_side(&wrapped(row, part, true));
    blocks.extend(table.rows.iter().map(lines));
    // The footer stays together, under a rule of its own.
    let mut footer = Vec::from_iter(table.footer.iter().flat_map(lines));
    if let Some(first) = footer.first_mut().filter(|_| !blocks.is_empty()) {
        first.insert_str(0, RULE);
    }
    blocks.push(footer);

    let tabular = |lines: &Vec<String>| {
        let (heading, body) = (heading.concat(), lines.concat());
        let rule = if body.is_empty() || body.starts_with(RULE) { "" } else { RULE };
        format!(
            "\\noindent\\begin{{tabular}}{{{alignments}}}\n\\toprule\n{heading}{rule}{body}\
             \\bottomrule\n\\end{{tabular}}\n"
        )
    };
    pages(&blocks, MAX_LINES - heading.len()).iter().map(tabular).collect()
}

const RULE: &str = "\\midrule\n";

/// At least one page. A block is divided only if it is longer than a page.
fn pages(blocks: &[Vec<String>], lines_per_page: usize) -> Vec<Vec<String>> {
    let (mut pages, mut page) = (Vec::new(), Vec::new());
    for lines in blocks.iter().flat_map(|block| block.chunks(lines_per_page)) {
        if page.len() + lines.len() > lines_per_page {
            pages.push(std::mem::take(&mut page));
        }
        page.extend_from_slice(lines);
    }
    pages.push(page);
    pages
}

/// Headings of unequal length end on the same line.
fn heading_lines(header: &[Cell], part: &Part) -> Vec<String> {
    let mut cells = wrapped(header, part, false);
    let height = cells.iter().map(Vec::len).max().unwrap_or(0);
    for lines in &mut cells {
        lines.splice(..0, vec![String::new(); height - lines.len()]);
    }
    side_by_side(&cells)
}

fn wrapped(row: &[Cell], part: &Part, is_indented: bool) -> Vec<Vec<String>> {
    part.iter().map(|slot| Text::of(&row[slot.column]).lines(slot.width, is_indented)).collect()
}

/// Each line of a wrapped cell is a row of the `tabular`, so that the table's height is known.
fn side_by_side(cells: &[Vec<String>]) -> Vec<String> {
    let line = |index: usize| {
        let texts = cells.iter().map(|lines| lines.get(index).map_or("", String::as_str));
        format!("{} \\\\\n", Vec::from_iter(texts).join(" & "))
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}
