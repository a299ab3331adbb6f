//! Figures as people read them: with no more digits than mean something.

use ltcb_report::{Cell, Format};

/// Marks a number if it is the best: in bold, and in plain text with a star.
pub fn best_if(is_best: bool, cell: Cell, format: Format) -> Cell {
    bold_if(is_best, if is_best && format == Format::Table { cell.marked('*') } else { cell })
}

/// What a note says of the cells that [`best_if`] marks.
pub fn how_best_is_marked(format: Format) -> &'static str {
    if format == Format::Table { "has a star" } else { "is in bold" }
}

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

/// `8.00 MB`, or `12 bytes`.
pub fn amount(bytes: u64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|(scale, _)| bytes as f64 >= *scale) {
        Some((scale, unit)) => format!("{} {unit}", three_digits(bytes as f64 / scale)),
        None => counted(bytes as usize, "byte"),
    }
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

pub fn bold_if(is_bold: bool, cell: Cell) -> Cell {
    if is_bold { cell.bold() } else { cell }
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
