//! Builds a table column by column, so that each heading stands beside its figure.

use ltcb_report::{Cell, Column, Table};
use ltcb_results::Direction;

use super::cells::bold_if;

/// A table in the making, with a row for each item.
pub struct Columns<'a, T> {
    items: Vec<&'a T>,
    columns: Vec<(Column, Vec<Cell>)>,
}

impl<'a, T> Columns<'a, T> {
    pub fn of(items: impl IntoIterator<Item = &'a T>) -> Self {
        Self { items: Vec::from_iter(items), columns: Vec::new() }
    }

    pub fn text<C: Into<Cell>>(&mut self, key: &str, title: &str, cell: impl Fn(&'a T) -> C) {
        self.add(Column::text(key, title), cell);
    }

    pub fn number<C: Into<Cell>>(&mut self, key: &str, title: &str, cell: impl Fn(&'a T) -> C) {
        self.add(Column::number(key, title), cell);
    }

    /// A figure of one direction, under a key such as `compress_seconds` and a title such as `enc time`.
    pub fn one_way<C: Into<Cell>>(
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
    pub fn both_ways<C: Into<Cell>>(&mut self, key: &str, cell: impl Fn(&'a T, Direction) -> C) {
        for way in Direction::BOTH {
            self.number(&format!("{way}_{key}"), "", |item| cell(item, way));
        }
    }

    fn add<C: Into<Cell>>(&mut self, column: Column, cell: impl Fn(&'a T) -> C) {
        self.columns.push((column, self.items.iter().map(|item| cell(item).into()).collect()));
    }

    /// Removes the columns in which no row has a value.
    pub fn drop_empty(&mut self) {
        self.columns.retain(|(_, cells)| cells.iter().any(|cell| *cell != Cell::empty()));
    }

    pub fn finish(self) -> Table {
        self.with_bold_rows(|_| false)
    }

    pub fn with_bold_rows(self, is_bold: impl Fn(&'a T) -> bool) -> Table {
        let mut table = Table::new(self.columns.iter().map(|(column, _)| column.clone()).collect());
        let mut cells =
            Vec::from_iter(self.columns.into_iter().map(|(_, cells)| cells.into_iter()));
        for is_bold in self.items.into_iter().map(is_bold) {
            table.push(
                cells.iter_mut().filter_map(Iterator::next).map(|cell| bold_if(is_bold, cell)),
            );
        }
        table
    }
}

/// A table of text, whose headings are the same for people and for scripts.
pub fn text_table(headings: &[&str]) -> Table {
    Table::new(headings.iter().map(|heading| Column::text(*heading, *heading)).collect())
}
