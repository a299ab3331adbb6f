//! Figures as people read them: with no more digits than mean something.

use ltcb_report::{Cell, Column, Format, Table};
use ltcb_results::Direction;

/// A column, with how to fill it from a `T`.
pub struct Field<T> {
    column: Column,
    cell: Box<dyn Fn(&T) -> Cell>,
}

impl<T> Field<T> {
    pub fn text(key: &str, title: &str, cell: impl Fn(&T) -> Option<String> + 'static) -> Self {
        let cell = Box::new(move |item: &T| cell(item).map(Cell::text).into());
        Self { column: Column::text(key, title), cell }
    }

    pub fn number(key: &str, title: &str, cell: impl Fn(&T) -> Option<Cell> + 'static) -> Self {
        Self { column: Column::number(key, title), cell: Box::new(move |item| cell(item).into()) }
    }

    /// Marks the cells of the best items.
    pub fn with_best(self, format: Format, is_best: impl Fn(&T) -> bool + 'static) -> Self
    where
        T: 'static,
    {
        let Self { column, cell } = self;
        let cell =
            move |item: &T| if is_best(item) { best(cell(item), format) } else { cell(item) };
        Self { column, cell: Box::new(cell) }
    }
}

pub fn table_of<'a, T: 'a>(fields: &[Field<T>], items: impl IntoIterator<Item = &'a T>) -> Table {
    let mut table = Table::new(fields.iter().map(|field| field.column.clone()).collect());
    for item in items {
        table.push(fields.iter().map(|field| (field.cell)(item)).collect());
    }
    table
}

/// Marks a number as the best: in bold, or in plain text with a star.
pub fn best(cell: Cell, format: Format) -> Cell {
    if format == Format::Table { cell.starred() } else { cell.bold() }
}

/// What a note says of the cells that [`best`] marks.
pub fn how_best_is_marked(format: Format) -> &'static str {
    if format == Format::Table { "has a star" } else { "is in bold" }
}

/// The heading of a figure that each direction has, such as `enc MB/s`.
pub fn heading(direction: Direction, figure: &str) -> String {
    match direction {
        Direction::Compress => format!("enc {figure}"),
        Direction::Decompress => format!("dec {figure}"),
    }
}

/// Explains the words that [`heading`] adds.
pub const DIRECTIONS: &str = "enc: compressing. dec: decompressing.";

/// Whether a script reads this format. It then holds one table, with fixed columns and no notes.
pub fn is_for_scripts(format: Format) -> bool {
    matches!(format, Format::Csv | Format::Json)
}

/// `1 file`, or `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `1 byte`, or `152,089 bytes`.
pub fn bytes_in_full(bytes: u64) -> String {
    format!("{} byte{}", Cell::integer(bytes).label(), if bytes == 1 { "" } else { "s" })
}

/// A table of text, whose headings are the same for people and for scripts.
pub fn text_table(headings: &[&str]) -> Table {
    Table::new(headings.iter().map(|heading| Column::text(*heading, *heading)).collect())
}

pub fn bpc(bpc: f64) -> Cell {
    Cell::decimal(bpc, 3)
}

/// Original bytes over compressed bytes.
pub fn ratio(ratio: f64) -> Cell {
    Cell::decimal(ratio, 3)
}

/// Three significant digits.
pub fn figure(value: f64) -> Cell {
    Cell::shown(value, three_digits(value))
}

pub fn seconds(seconds: f64) -> Cell {
    let (scale, unit) = match seconds {
        0.9995.. => (1.0, "s"),
        0.000_999_5.. => (1e3, "ms"),
        _ => (1e6, "us"),
    };
    Cell::shown(seconds, format!("{} {unit}", three_digits(seconds * scale)))
}

pub fn percent(fraction: f64) -> Cell {
    Cell::shown(fraction, format!("{:.1}%", 100.0 * fraction))
}

/// A fraction, which people see as `±1.2%`.
pub fn uncertainty(fraction: f64) -> Cell {
    Cell::shown(fraction, plus_or_minus(fraction))
}

pub fn plus_or_minus(fraction: f64) -> String {
    format!("±{:.*}%", usize::from(fraction < 0.0995), 100.0 * fraction)
}

pub fn mebibytes(bytes: u64) -> Cell {
    // Memory is counted in pages, so a third decimal would mean nothing.
    let mebibytes = bytes as f64 / f64::from(1 << 20);
    let text = if mebibytes < 1.0 { format!("{mebibytes:.2}") } else { three_digits(mebibytes) };
    Cell::shown(bytes as f64, text)
}

pub fn three_digits(value: f64) -> String {
    // The exponent after rounding, so that 9.996 gives 10.0 and not 10.00.
    let rounded = format!("{value:.2e}");
    let exponent = rounded.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok());
    let places = (2 - exponent.unwrap_or(0)).max(0).unsigned_abs() as usize;
    format!("{value:.places$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_figures_keep_their_digits() {
        let shown = [0.000_123_4, 0.5, 1.0, 9.996, 45.67, 1234.5].map(three_digits);
        assert_eq!(shown, ["0.000123", "0.500", "1.00", "10.0", "45.7", "1234"]);
    }
}
