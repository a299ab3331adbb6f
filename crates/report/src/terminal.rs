//! Aligned plain text that fits a screen.
//!
//! A table that is too wide first has its headings and long texts wrapped, then loses the columns
//! that may be left out, then has its texts wrapped tightly, and is then folded into parts. No number is ever broken.

use std::cmp::Reverse;

use comfy_table::{CellAlignment, presets};
use textwrap::core::Word;
use textwrap::{Options, WordSeparator, WordSplitter};
use unicode_width::UnicodeWidthStr;

use crate::note::NoteKind;
use crate::{Cell, Note, Table, printable};

const GAP: usize = 2;
/// Sentences in a narrower column are hard to read.
const MIN_PROSE_WIDTH: usize = 26;
/// A word is broken only if it is longer than this, so a number in a text never is.
const MIN_WORD_WIDTH: usize = 16;

const BOLD: &str = "\x1b[1m";
const FAINT: &str = "\x1b[2m";
const RED: &str = "\x1b[31m";
const BOLD_CYAN: &str = "\x1b[1;36m";
const PLAIN: &str = "\x1b[0m";
/// They stand around a bold cell until it is laid out. Neither has a width, or is printable.
const BOLD_MARKERS: [char; 2] = ['\u{200b}', '\u{feff}'];

/// Where plain text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    /// In characters.
    pub width: usize,
    /// Whether it takes escape codes.
    pub has_colour: bool,
    /// Whether every column is shown, however many parts that takes.
    pub is_wide: bool,
}

impl Default for Screen {
    /// A pipe or a file.
    fn default() -> Self {
        Self { width: 100, has_colour: false, is_wide: false }
    }
}

/// The widths that a column can have, in characters.
#[derive(Clone, Copy)]
struct Slot {
    column: usize,
    /// With sentences that are easy to read.
    least: usize,
    /// With no word broken.
    tight: usize,
    /// Of its numbers, or of the pieces into which a long word may be broken.
    unbreakable: usize,
    /// With no cell wrapped.
    cells: usize,
    heading: usize,
}

impl Screen {
    pub(crate) fn text(self, table: &Table) -> String {
        let (table, parts) = self.fitted(table);
        let title = table.title.iter().map(|title| self.paragraph(title, "", BOLD));
        let parts = Vec::from_iter(parts.iter().map(|part| self.lay_out(&table, part)));
        let top = String::from_iter(title) + &parts.join("\n");

        let (answers, notes): (Vec<_>, Vec<_>) =
            table.shown_notes(true).into_iter().partition(|note| note.kind == NoteKind::Answer);
        let [notes, answers] =
            [notes, answers].map(|all| String::from_iter(all.iter().map(|note| self.note(note))));
        let blocks =
            if parts.is_empty() { vec![top + &notes, answers] } else { vec![top, notes, answers] };
        Vec::from_iter(blocks.into_iter().filter(|block| !block.is_empty())).join("\n")
    }

    /// The table with the columns that are shown, and the slots of each of its parts.
    fn fitted(self, whole: &Table) -> (Table, Vec<Vec<Slot>>) {
        let mut table = whole.clone();
        if !table.has_cells() {
            return (table, Vec::new());
        }
        let mut slots = Vec::from_iter((0..table.columns.len()).map(|at| slot(whole, at)));
        if total(&slots, |slot| slot.cells.max(slot.heading)) > self.width {
            let is_blank = |cell: &Cell| matches!(&*cell.label(), "" | "-");
            slots.retain(|slot| {
                slot.column == 0 || !whole.all_rows().all(|row| is_blank(&row[slot.column]))
            });
        }
        let (priority, mut dropped) =
            (|slot: &Slot| whole.columns[slot.column].priority, Vec::new());
        while !self.is_wide
            && total(&slots, |slot| slot.least) > self.width
            && let Some(lowest) = slots.iter().filter_map(priority).min()
        {
            dropped.extend(slots.extract_if(.., |slot| priority(slot) == Some(lowest)));
        }
        table.keep_columns(&Vec::from_iter(slots.iter().map(|slot| slot.column)));
        slots.iter_mut().enumerate().for_each(|(place, slot)| slot.column = place);
        dropped.sort_by_key(|slot| slot.column);
        let titles = Vec::from_iter(dropped.iter().map(|slot| &*whole.columns[slot.column].title));
        table.note(Note::advice(match titles.len() {
            _ if whole.is_bare => String::new(),
            0 => String::new(),
            1..=4 => format!("--wide adds: {}.", titles.join(", ")),
            count => format!("--wide adds {count} columns."),
        }));
        let parts = self.fold(&slots, table.key_count());
        (table, parts)
    }

    /// Each part repeats the first `key_count` slots, which name the rows.
    fn fold(self, slots: &[Slot], key_count: usize) -> Vec<Vec<Slot>> {
        let least = |slots: &[Slot]| total(slots, |slot| slot.least);
        if least(slots) <= self.width {
            return vec![slots.into()];
        }
        let tight = Vec::from_iter(slots.iter().map(|slot| Slot { least: slot.tight, ..*slot }));
        if least(&tight) <= self.width {
            return vec![tight];
        }
        let (keys, rest) = slots.split_at(key_count.min(slots.len() - 1));
        // Only the words of a text are broken, and only if one column is then still too wide.
        let cut = |slots: &[Slot], room: usize| {
            let least = |slot: &Slot| slot.least.min(room.max(slot.unbreakable));
            Vec::from_iter(slots.iter().map(|slot| Slot { least: least(slot), ..*slot }))
        };
        let keys = cut(keys, self.width * 2 / 5);
        let rest = cut(rest, self.width.saturating_sub(least(&keys) + GAP));
        let pack = |width: usize| {
            let mut parts = Vec::<Vec<Slot>>::new();
            for slot in &rest {
                match parts.last_mut() {
                    Some(part) if least(part) + GAP + slot.least <= width => part.push(*slot),
                    _ => parts.push([&keys[..], &[*slot]].concat()),
                }
            }
            parts
        };
        // The fewest parts, made alike in width, so that none is one stray column.
        let fewest = pack(self.width);
        (1..self.width).map(pack).find(|parts| parts.len() == fewest.len()).unwrap_or(fewest)
    }

    /// Spare room goes to the cells, and then to the tallest headings.
    fn widths(self, table: &Table, part: &[Slot]) -> Vec<usize> {
        let mut widths = Vec::from_iter(part.iter().map(|slot| slot.least));
        let mut spare = self.width.saturating_sub(total(part, |slot| slot.least));
        while spare > 0
            && let Some(at) = (0..part.len())
                .filter(|at| widths[*at] < part[*at].cells)
                .min_by_key(|at| widths[*at])
        {
            (widths[at], spare) = (widths[at] + 1, spare - 1);
        }
        let height = |at: usize, width: usize| {
            wrap(&table.columns[part[at].column].title, in_cell(width)).len()
        };
        while spare > 0
            && let Some(at) =
                (0..part.len()).filter(|at| widths[*at] < part[*at].heading).max_by_key(|at| {
                    (height(*at, widths[*at]), Reverse(part[*at].heading - widths[*at]))
                })
        {
            (widths[at], spare) = (widths[at] + 1, spare - 1);
        }
        widths
    }

    fn lay_out(self, table: &Table, part: &[Slot]) -> String {
        let widths = self.widths(table, part);
        let wrapped = |row: &Vec<Cell>| {
            Vec::from_iter(part.iter().zip(&widths).map(|(slot, width)| {
                let (cell, [on, off]) = (&row[slot.column], BOLD_MARKERS);
                let lines = wrap(&cell.label(), in_cell(*width));
                let mark = |line| {
                    if cell.bold && self.has_colour { format!("{on}{line}{off}") } else { line }
                };
                Vec::from_iter(lines.into_iter().map(mark)).join("\n")
            }))
        };
        let (mut header, mut grid) = (wrapped(&table.header()), comfy_table::Table::new());
        // Headings of unequal length end on the same line.
        let height = header.iter().map(|text| text.matches('\n').count()).max().unwrap_or(0);
        header
            .iter_mut()
            .for_each(|text| text.insert_str(0, &"\n".repeat(height - text.matches('\n').count())));
        let [rows, footer] =
            [&table.rows, &table.footer].map(|rows| Vec::from_iter(rows.iter().map(wrapped)));
        let widest = |at: usize| {
            let cells = rows.iter().chain(&footer).chain([&header]).map(|row| &row[at]);
            cells.flat_map(|text| text.lines()).map(str::width).max().unwrap_or(0)
        };
        let rule = Vec::from_iter((0..part.len()).map(|at| "-".repeat(widest(at))));
        let second_rule = (!rows.is_empty() && !footer.is_empty()).then(|| rule.clone());
        grid.load_style(presets::NOTHING)
            .add_rows([header, rule])
            .add_rows(rows)
            .add_rows(second_rule)
            .add_rows(footer);
        for (column, slot) in grid.column_iter_mut().zip(part) {
            column.set_padding((0, GAP as u16));
            if table.columns[slot.column].right_aligned {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        let line = |(number, line): (usize, String)| {
            let line = line
                .trim_end_matches(' ')
                .replace(BOLD_MARKERS[0], BOLD_CYAN)
                .replace(BOLD_MARKERS[1], PLAIN);
            self.painted(&line, if number == height + 1 { FAINT } else { "" })
        };
        grid.lines().enumerate().map(line).collect()
    }

    fn note(self, Note { text, kind, .. }: &Note) -> String {
        match kind {
            NoteKind::Plain => self.paragraph(text, "  ", ""),
            // A term stays on the line of its meaning.
            NoteKind::Legend => {
                self.paragraph(&text.replace(": ", ":\u{a0}"), "  ", FAINT).replace('\u{a0}', " ")
            }
            NoteKind::Failure => self.paragraph(text, "  ", RED),
            NoteKind::Answer => self.paragraph(text, "  ", BOLD),
            NoteKind::Command => continued(&printable(text), self.width),
        }
    }

    fn paragraph(self, text: &str, indent: &str, colour: &str) -> String {
        wrap(text, Options::new(self.width.max(MIN_WORD_WIDTH)).subsequent_indent(indent))
            .iter()
            .map(|line| self.painted(line, colour))
            .collect()
    }

    fn painted(self, line: &str, colour: &str) -> String {
        match self.has_colour && !colour.is_empty() {
            true => format!("{colour}{line}{PLAIN}\n"),
            false => format!("{line}\n"),
        }
    }
}

fn slot(table: &Table, column: usize) -> Slot {
    let longest_word = |text: &str| words(text).map(|word| word.width()).max().unwrap_or(0);
    let is_number = table.columns[column].right_aligned;
    let (mut cells, mut word) = (0, 0);
    for row in table.all_rows() {
        let label = row[column].label();
        let text = printable(&label);
        cells = text.width().max(cells);
        word = if is_number { cells } else { longest_word(&text).max(word) };
    }
    let heading = printable(&table.columns[column].title);
    let at_least = |prose: usize| cells.min(prose).max(word).max(longest_word(&heading));
    Slot {
        column,
        least: at_least(MIN_PROSE_WIDTH),
        tight: at_least(MIN_WORD_WIDTH),
        unbreakable: MIN_WORD_WIDTH.max(if is_number { cells } else { 0 }),
        cells,
        heading: heading.width(),
    }
}

/// The words of a cell. A long path, spec or list of choices counts as its parts.
fn words(text: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    let parts = text.split_inclusive(' ').flat_map(|word| {
        let is_long = word.len() > MIN_PROSE_WIDTH;
        word.split_inclusive(move |letter| is_long && matches!(letter, '/' | '|' | '+' | ':'))
    });
    Box::new(parts.map(Word::from))
}

fn in_cell(width: usize) -> Options<'static> {
    Options::new(width).word_separator(WordSeparator::Custom(words))
}

fn total(slots: &[Slot], width: impl Fn(&Slot) -> usize) -> usize {
    slots.iter().map(|slot| width(slot) + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Breaks between words, and inside only a word that is longer than a line.
fn wrap(text: &str, options: Options) -> Vec<String> {
    let text = printable(text);
    if text.width() <= options.width {
        return vec![text.into()];
    }
    let lines = textwrap::wrap(&text, options.word_splitter(WordSplitter::NoHyphenation));
    lines.into_iter().map(Into::into).collect()
}

/// Breaks a command between its words, with a backslash.
fn continued(command: &str, width: usize) -> String {
    let (mut quote, mut is_escaped) = (None, false);
    let is_gap = |letter: char| {
        let was_escaped = std::mem::take(&mut is_escaped);
        match (letter, quote) {
            _ if was_escaped => {}
            (' ', None) => return true,
            ('\\', None | Some('"')) => is_escaped = true,
            ('\'' | '"', None) => quote = Some(letter),
            _ if quote == Some(letter) => quote = None,
            _ => {}
        }
        false
    };
    let mut lines = Vec::<String>::new();
    for word in command.split(is_gap) {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() + " ".len() + " \\".len() <= width => {
                *line += &format!(" {word}")
            }
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.into()),
        }
    }
    lines.join(" \\\n") + "\n"
}
