use std::collections::HashSet;

use crate::Cell;
use crate::note::{Note, NoteKind};

const MAX_KEY_COLUMNS: usize = 3;

/// One column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    /// Its name in CSV and JSON.
    pub key: String,
    /// Its heading for people.
    pub title: String,
    pub(crate) right_aligned: bool,
    /// A narrow screen leaves out the columns of the lowest priority. With none, it stays.
    pub(crate) priority: Option<usize>,
}

impl Column {
    /// A left-aligned column.
    pub fn text(key: impl Into<String>, title: impl Into<String>) -> Self {
        Self { key: key.into(), title: title.into(), right_aligned: false, priority: None }
    }

    /// A right-aligned column.
    pub fn number(key: impl Into<String>, title: impl Into<String>) -> Self {
        Self { right_aligned: true, ..Self::text(key, title) }
    }

    /// Whether its key is one of `names`, alone or after a word and `_`. So `seconds` names the
    /// column of each direction.
    pub fn is_named(&self, names: &[&str]) -> bool {
        let ending = self.key.split_once('_').map(|(_, ending)| ending);
        names.iter().any(|name| self.key == *name || ending == Some(name))
    }
}

/// Rows of cells under named columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub(crate) title: Option<String>,
    pub(crate) columns: Vec<Column>,
    /// Each row here and in `footer` has one cell for each column.
    pub(crate) rows: Vec<Vec<Cell>>,
    pub(crate) footer: Vec<Vec<Cell>>,
    notes: Vec<Note>,
    /// Its notes were cleared, so a screen adds none either.
    pub(crate) is_bare: bool,
    /// A page's filter hides it with this corpus.
    pub(crate) corpus: Option<String>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(columns: Vec<Column>) -> Self {
        let (title, rows, footer, notes, is_bare, corpus) = Default::default();
        Self { title, columns, rows, footer, notes, is_bare, corpus }
    }

    /// Sets the line that people see above the table. An empty one removes it.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into()).filter(|title| !title.is_empty());
        self
    }

    /// Adds a row of at most one cell for each column. A short row is filled with empty cells.
    pub fn push(&mut self, row: impl IntoIterator<Item: Into<Cell>>) {
        let mut row = Vec::from_iter(row.into_iter().map(Into::into));
        debug_assert!(row.len() <= self.columns.len(), "a row has more cells than columns");
        row.resize_with(self.columns.len(), Cell::empty);
        self.rows.push(row);
    }

    /// Adds a row, such as averages, under a rule. In CSV and JSON these are the last rows.
    pub fn push_footer(&mut self, row: Vec<Cell>) {
        self.push(row);
        self.footer.extend(self.rows.pop());
    }

    /// Adds a line that people see underneath. CSV and JSON leave it out.
    pub fn note(&mut self, note: impl Into<Note>) {
        self.notes.push(note.into());
    }

    /// Adds each as a [note](Self::note).
    #[must_use]
    pub fn with_notes(mut self, notes: impl IntoIterator<Item: Into<Note>>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }

    /// Removes every note.
    pub fn clear_notes(&mut self) {
        self.notes.clear();
        self.is_bare = true;
    }

    /// Says that its figures are of this corpus alone.
    #[must_use]
    pub fn of_corpus(self, corpus: &str) -> Self {
        Self { corpus: Some(corpus.into()), ..self }
    }

    /// [Names](Column::is_named) the columns that a narrow screen may leave out, the least useful
    /// first. Names in one text, with spaces between, go together. Of two that name a column, the later counts. Every other column is always shown.
    #[must_use]
    pub fn dropping(mut self, names: &[&str]) -> Self {
        for column in &mut self.columns {
            column.priority = names
                .iter()
                .rposition(|name| column.is_named(&Vec::from_iter(name.split_whitespace())));
        }
        self
    }

    /// Keeps only the columns that pass `test`.
    pub fn retain_columns(&mut self, test: impl Fn(&Column) -> bool) {
        self.keep_columns(&Vec::from_iter(
            (0..self.columns.len()).filter(|at| test(&self.columns[*at])),
        ));
    }

    /// The notes that go with its columns, with the legends first, as one, and the answers last.
    pub(crate) fn shown_notes(&self, with_advice: bool) -> Vec<Note> {
        let mut shown = Vec::<Note>::new();
        for note in &self.notes {
            let text = if with_advice { note.in_full() } else { note.text.clone() };
            let has_column = self.columns.iter().any(|column| column.is_named(note.columns));
            let legend = shown.iter_mut().find(|earlier| earlier.kind == NoteKind::Legend);
            match legend.filter(|_| note.kind == NoteKind::Legend) {
                _ if text.is_empty() || !(has_column || note.columns.is_empty()) => {}
                Some(legend) => legend.text += &format!(" {text}"),
                None => shown.push(Note { text, ..note.clone() }),
            }
        }
        shown.sort_by_key(|note| (note.kind == NoteKind::Answer, note.kind != NoteKind::Legend));
        shown
    }

    /// People see no headings over nothing.
    pub(crate) fn has_cells(&self) -> bool {
        !self.columns.is_empty() && self.all_rows().next().is_some()
    }

    /// Its columns, from the left.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Keeps only the columns at these places, in this order.
    pub fn keep_columns(&mut self, places: &[usize]) {
        fn keep<T: Clone>(items: &mut Vec<T>, places: &[usize]) {
            *items = places.iter().filter_map(|place| items.get(*place).cloned()).collect();
        }
        keep(&mut self.columns, places);
        self.rows.iter_mut().chain(&mut self.footer).for_each(|row| keep(row, places));
    }

    pub(crate) fn all_rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.rows.iter().chain(&self.footer)
    }

    pub(crate) fn header(&self) -> Vec<Cell> {
        self.columns.iter().map(|column| Cell::text(&column.title)).collect()
    }

    /// How many of the first columns it takes to tell the rows apart and to name them. Each
    /// part of a table that is split repeats these.
    pub(crate) fn key_count(&self) -> usize {
        let are_distinct = |count: &usize| {
            let mut seen = HashSet::new();
            let key = |row: &Vec<Cell>| {
                Vec::from_iter(row.iter().take(*count).map(|cell| cell.label().into_owned()))
            };
            self.rows.iter().all(|row| seen.insert(key(row)))
        };
        let first = &self.columns[..self.columns.len().min(MAX_KEY_COLUMNS)];
        let named = first.iter().position(|column| !column.right_aligned).map_or(1, |at| at + 1);
        // One file or one codec makes the rows distinct before both are named.
        let codec = first.iter().position(|column| column.key == "codec").map_or(1, |at| at + 1);
        let least = named.max(codec);
        (least..=MAX_KEY_COLUMNS).find(are_distinct).unwrap_or(least)
    }
}
