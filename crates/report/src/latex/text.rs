//! Text that knows its width, and so can be broken into lines.

use super::letters::{self, Letter};
use crate::Cell;

/// No bold letter of Computer Modern is wider than its regular one by more than this.
const BOLD_FACTOR: f64 = 1.21;
/// The `\quad` before each further line of a wrapped cell.
const INDENT: f64 = 10.0;
/// In a paragraph, a longer word gets places at which to break.
const MAX_WORD_WIDTH: f64 = 120.0;
/// TeX cannot read a line of unlimited length.
const SOURCE_LINE_BYTES: usize = 200;

pub struct Text {
    letters: Vec<Letter>,
    is_bold: bool,
}

impl Text {
    pub fn new(text: &str) -> Self {
        Self { letters: letters::of(text), is_bold: false }
    }

    pub fn of(cell: &Cell) -> Self {
        Self { is_bold: cell.bold, ..Self::new(&cell.label()) }
    }

    /// In points, for text of 10 pt. It may be too large, but is never too small.
    pub fn width(&self) -> f64 {
        self.width_of(&self.letters)
    }

    pub fn widest_word(&self) -> f64 {
        self.words().map(|word| self.width_of(word)).fold(0.0, f64::max)
    }

    /// The source of each line. There is at least one.
    pub fn lines(&self, width: f64, is_indented: bool) -> Vec<String> {
        let lines = self.wrap(&self.letters, width, if is_indented { INDENT } else { 0.0 });
        let line = |(index, letters)| {
            let indent = if index > 0 && is_indented { "\\quad " } else { "" };
            match source(letters) {
                text if self.is_bold => format!("{indent}\\textbf{{{text}}}"),
                text => format!("{indent}{text}"),
            }
        };
        lines.into_iter().enumerate().map(line).collect()
    }

    /// Source that TeX can break into lines, however long its words are.
    pub fn paragraph(&self) -> String {
        let (mut paragraph, mut line_start) = (String::new(), 0);
        for word in self.words().filter(|word| !word.is_empty()) {
            if paragraph.len() - line_start > SOURCE_LINE_BYTES {
                paragraph.push('\n');
                line_start = paragraph.len();
            } else if !paragraph.is_empty() {
                paragraph.push(' ');
            }
            let pieces = self.wrap(word, MAX_WORD_WIDTH, 0.0).into_iter().map(source);
            paragraph += &Vec::from_iter(pieces).join("\\allowbreak\n");
        }
        paragraph
    }

    fn words(&self) -> impl Iterator<Item = &[Letter]> {
        self.letters.split(|letter| letter.base == ' ')
    }

    fn width_of(&self, letters: &[Letter]) -> f64 {
        let width: f64 = letters.iter().map(|letter| letter.width).sum();
        if self.is_bold { width * BOLD_FACTOR } else { width }
    }

    /// Breaks at a space if it can, or else after punctuation, or else anywhere.
    fn wrap<'a>(&self, mut rest: &'a [Letter], width: f64, indent: f64) -> Vec<&'a [Letter]> {
        const ROUNDING: f64 = 1e-6;
        let mut lines = Vec::new();
        loop {
            let mut room = width + ROUNDING - if lines.is_empty() { 0.0 } else { indent };
            let overflows = |letter: &[Letter]| {
                room -= self.width_of(letter);
                room < 0.0
            };
            let Some(fitting) = rest.chunks(1).position(overflows).filter(|_| rest.len() > 1)
            else {
                lines.push(rest);
                return lines;
            };
            let space = rest[..=fitting].iter().rposition(|letter| letter.base == ' ');
            let mark = rest[..fitting].iter().rposition(|letter| "/+,:-_".contains(letter.base));
            let end = mark.map_or(fitting.max(1), |at| at + 1);
            let (end, next) = space.filter(|at| *at > 0).map_or((end, end), |at| (at, at + 1));
            lines.push(&rest[..end]);
            rest = &rest[next..];
            if rest.is_empty() {
                return lines;
            }
        }
    }
}

fn source(letters: &[Letter]) -> String {
    let mut source = String::new();
    for letter in letters {
        // TeX would join two of these into a ligature.
        if matches!(letter.base, '-' | '\'' | ',') && source.ends_with(letter.base) {
            source += "{}";
        }
        source += &letter.source;
    }
    source
}
