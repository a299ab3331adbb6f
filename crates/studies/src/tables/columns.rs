//! Builds a table column by column, so that each heading stands beside its figure.

use ltcb_report::{Cell, Column, Table};
use ltcb_results::Direction;

/// Explains the words that [`Columns::one_way`] adds.
pub const DIRECTIONS: &str = "enc: compressing. dec: decompressing.";

/// A table in the making, with a row for each item.
pub struct Columns<'a, T> {
    items: Vec<&'a T>,
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
}

impl<'a, T> Columns<'a, T> {
    pub fn of(items: impl IntoIterator<Item = &'a T>) -> Self {
        let items = Vec::from_iter(items);
        Self { columns: Vec::new(), rows: vec![Vec::new(); items.len()], items }
    }

    pub fn text<C: ToCell>(&mut self, key: &str, title: &str, cell: impl Fn(&'a T) -> C) {
        self.add(Column::text(key, title), cell);
    }

    pub fn number<C: ToCell>(&mut self, key: &str, title: &str, cell: impl Fn(&'a T) -> C) {
        self.add(Column::number(key, title), cell);
    }

    /// A figure of one direction, under a key such as `compress_seconds` and a title such as `enc time`.
    pub fn one_way<C: ToCell>(
        &mut self,
        way: Direction,
        key: &str,
        title: &str,
        cell: impl Fn(&'a T) -> C,
    ) {
        let short = if way == Direction::Compress { "enc" } else { "dec" };
        self.number(&format!("{way}_{key}"), &format!("{short} {title}"), cell);
    }

    /// A column for each direction, for scripts alone.
    pub fn both_ways<C: ToCell>(&mut self, key: &str, cell: impl Fn(&'a T, Direction) -> C) {
        for way in Direction::BOTH {
            self.number(&format!("{way}_{key}"), "", |item| cell(item, way));
        }
    }

    fn add<C: ToCell>(&mut self, column: Column, cell: impl Fn(&'a T) -> C) {
        self.columns.push(column);
        for (row, item) in self.rows.iter_mut().zip(&self.items) {
            row.push(cell(item).to_cell());
        }
    }

    /// Removes the columns in which no row has a value.
    pub fn drop_empty(&mut self) {
        for at in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[at] == Cell::empty()) {
                self.columns.remove(at);
                self.rows.iter_mut().for_each(|row| drop(row.remove(at)));
            }
        }
    }

    pub fn embolden_rows(&mut self, is_bold: impl Fn(&'a T) -> bool) {
        for (row, _) in self.rows.iter_mut().zip(&self.items).filter(|(_, item)| is_bold(item)) {
            *row = row.drain(..).map(Cell::bold).collect();
        }
    }

    pub fn finish(self) -> Table {
        let mut table = Table::new(self.columns);
        self.rows.into_iter().for_each(|row| table.push(row));
        table
    }
}

/// A value that has one obvious cell.
pub trait ToCell {
    fn to_cell(self) -> Cell;
}

macro_rules! to_cell {
    ($($kind:ty => $convert:expr,)*) => {$(
        impl ToCell for $kind {
            fn to_cell(self) -> Cell {
                $convert(self)
            }
        }
    )*};
}

to_cell! {
    Cell => Cell::from,
    &str => Cell::text,
    String => Cell::text,
    &String => Cell::text,
    u64 => Cell::integer,
    usize => |count| Cell::integer(count as u64),
}

impl<C: ToCell> ToCell for Option<C> {
    fn to_cell(self) -> Cell {
        self.map(C::to_cell).into()
    }
}

pub trait WithNotes {
    fn with_notes(self, notes: impl IntoIterator<Item: Into<String>>) -> Self;
}

impl WithNotes for Table {
    fn with_notes(mut self, notes: impl IntoIterator<Item: Into<String>>) -> Self {
        notes.into_iter().for_each(|note| self.note(note));
        self
    }
}

/// A table of text, whose headings are the same for people and for scripts.
pub fn text_table(headings: &[&str]) -> Table {
    Table::new(headings.iter().map(|heading| Column::text(*heading, *heading)).collect())
}
