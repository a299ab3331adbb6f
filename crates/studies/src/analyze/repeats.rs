//! The picture of Mahoney's FV, and each file's strongest distances.

use ltcb_analysis::text::{LENGTHS, Repeats};
use ltcb_report::plot::{Axis, Figure, Panel, Picture};
use ltcb_report::{Cell, Column, Table};

use crate::tables::cells::percent;

/// Black, red, green and blue, for the lengths in order.
const COLOURS: [[u8; 3]; 4] = [[0, 0, 0], [255, 0, 0], [0, 255, 0], [0, 0, 255]];
/// How much one match per position and decade darkens the picture.
const DARKNESS: f32 = 1.6;

/// The strongest distances of each file, with `names` in the order of the files.
pub fn table(repeats: &Repeats, names: &[String]) -> Table {
    let numbers = ["distance_from", "distance_to", "length", "share", "excess"];
    let numbers = numbers.map(|key| Column::number(key, key.replace('_', " ")));
    let mut table = Table::new([Column::text("file", "file")].into_iter().chain(numbers).collect());
    for (file, name) in repeats.files.iter().zip(names) {
        if file.bands.is_empty() {
            table.push(vec![Cell::text(name)]);
        }
        for band in &file.bands {
            let (from, to) =
                (Cell::integer(*band.distances.start()), Cell::integer(*band.distances.end()));
            let length = Cell::integer(band.length as u64);
            table.push(vec![
                Cell::text(name),
                from,
                to,
                length,
                percent(band.share),
                percent(band.excess),
            ]);
        }
    }
    table.note(
        "Share is of the file's positions. Excess is the part above the neighbouring distances.",
    );
    table.with_title("Strongest distances")
}

/// The picture. `subject` says what the files are.
pub fn figure(subject: &str, repeats: &Repeats, names: &[String]) -> Figure {
    let title = format!("String repeats in {subject}");
    let colour = |column: usize, row: usize| {
        [0, 1, 2].map(|channel| {
            let layers = repeats.density[column][row].into_iter().zip(COLOURS);
            let density: f32 = layers.filter(|(_, rgb)| rgb[channel] == 0).map(|(d, _)| d).sum();
            (255.0 * (-DARKNESS * density).exp()) as u8
        })
    };
    let cells = (repeats.density.len(), repeats.density.first().map_or(0, Vec::len));
    let mut picture =
        Picture::new((0.0..repeats.input_bytes as f64, 1.0..repeats.top()), cells, colour);
    for (length, rgb) in LENGTHS.into_iter().zip(COLOURS) {
        picture = picture.key(format!("length {length}"), rgb);
    }
    let y = Axis::log("Distance to the previous match", "bytes");
    let mut panel = Panel::new("", Axis::linear("Position", "bytes"), y).picture(picture);
    for (file, name) in repeats.files.iter().zip(names).filter(|_| names.len() > 1) {
        panel = panel.span(file.bytes.start as f64..file.bytes.end as f64, name);
    }
    match (Figure::new(title, vec![panel]), repeats.stride) {
        (figure, 1) => figure,
        (figure, stride) => figure.note(format!(
            "Distant matches of 4 and 8 bytes are estimated from one string in {stride}."
        )),
    }
}
