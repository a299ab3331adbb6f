//! The picture of Mahoney's FV, and each file's strongest distances.

use ltcb_analysis::text::{LENGTHS, Repeats};
use ltcb_report::Table;
use ltcb_report::plot::{Axis, Figure, Panel, Picture};

use crate::tables::{Columns, percent};

/// Black, red, green and blue, for the lengths in order.
const COLOURS: [[u8; 3]; 4] = [[0, 0, 0], [255, 0, 0], [0, 255, 0], [0, 0, 255]];
/// How much one match per position and decade darkens the picture.
const DARKNESS: f32 = 1.6;

/// The strongest distances of each file, with `names` in the order of the files.
pub fn table(repeats: &Repeats, names: &[String]) -> Table {
    let mut lines = Vec::new();
    for (file, name) in repeats.files.iter().zip(names) {
        lines.extend(file.bands.is_empty().then_some((name, None)));
        lines.extend(file.bands.iter().map(|band| (name, Some(band))));
    }
    let mut table = Columns::of(&lines);
    table.text("file", "file", |(name, _)| *name);
    table.number("distance_from", "distance from", |&(_, band)| Some(*band?.distances.start()));
    table.number("distance_to", "distance to", |&(_, band)| Some(*band?.distances.end()));
    table.number("length", "length", |&(_, band)| Some(band?.length));
    table.number("share", "share", |&(_, band)| Some(percent(band?.share)));
    table.number("excess", "excess", |&(_, band)| Some(percent(band?.excess)));
    let note =
        "Share is of the file's positions. Excess is the part above the neighbouring distances.";
    table.finish().with_title("Strongest distances").with_notes([note])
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
    let keys = LENGTHS.map(|length| format!("length {length}")).into_iter().zip(COLOURS).collect();
    let ranges = (0.0..repeats.input_bytes as f64, 1.0..repeats.top());
    let picture = Picture::new(ranges, cells, colour, keys);
    let y = Axis::log("Distance to the previous match", "bytes");
    let mut panel = Panel::new("", Axis::linear("Position", "bytes"), y).picture(picture);
    for (file, name) in repeats.files.iter().zip(names).filter(|_| names.len() > 1) {
        panel = panel.span(file.bytes.start as f64..file.bytes.end as f64, name);
    }
    let stride = repeats.stride;
    let note =
        format!("Distant matches of 4 and 8 bytes are estimated from one string in {stride}.");
    Figure::new(title, vec![panel]).with_notes((stride > 1).then_some(note))
}
