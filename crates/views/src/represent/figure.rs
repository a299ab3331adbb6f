//! The paper's Figures 4 to 6: each codec's scatter with its lines, and under it the residuals.

use ltcb_analysis::represent::{Candidate, FileNames, Group};
use ltcb_report::plot::{Axis, Figure, Panel, Series};

const COLUMNS: usize = 3;
/// With two panels each, this many fill the largest figure.
const MOST_CODECS: usize = 24;

/// Two panels for each of `codecs`, which are those that the groups were fitted by.
pub fn figure(groups: &[Group], codecs: &[&str], names: FileNames) -> Figure {
    let shown = codecs.len().min(MOST_CODECS);
    let pairs = (0..shown).map(|codec| panels(groups, codec, codecs[codec], names));
    let (scatters, residuals): (Vec<_>, Vec<_>) = pairs.unzip();
    let (columns, panels) = if shown.is_multiple_of(COLUMNS) {
        let rows = scatters.chunks(COLUMNS).zip(residuals.chunks(COLUMNS));
        (COLUMNS, rows.flat_map(|(above, below)| [above, below].concat()).collect())
    } else {
        (2, scatters.into_iter().zip(residuals).flat_map(<[Panel; 2]>::from).collect())
    };
    let figure =
        Figure::new("Compressed size against original size", panels).columns(columns).note(
            "Each point is a file, and a ring marks the most typical of its group. A residual is \
         (actual - fitted) / fitted, and is not shown where the line is at or below zero.",
        );
    if shown < codecs.len() {
        figure.note(format!("Only the first {shown} codecs are drawn."))
    } else {
        figure
    }
}

fn panels(groups: &[Group], codec: usize, title: &str, names: FileNames) -> (Panel, Panel) {
    let mut scatter = Panel::new(
        title,
        Axis::linear("Original size", "bytes"),
        Axis::linear("Compressed size", "bytes"),
    );
    let mut residuals = Panel::new(
        format!("{title}: residuals"),
        Axis::log("Original size", "bytes"),
        Axis::linear("Distance from the line", "%"),
    )
    .horizontal(0.0, "");
    for group in groups {
        let sizes =
            |file: &Candidate| (file.file.bytes as f64, file.compressed_bytes[codec] as f64);
        scatter = scatter.with(Series::points(&group.name, group.files.iter().map(sizes)));
        let Some(line) = group.lines.get(codec) else { continue };
        let bytes = || group.files.iter().map(|file| file.file.bytes);
        let ends = bytes().min().into_iter().chain(bytes().max());
        scatter = scatter.with(Series::line(&group.name, ends.map(|x| (x as f64, line.fitted(x)))));

        let residual = |file: &Candidate| {
            let distance = line.relative_distance(file.file.bytes, file.compressed_bytes[codec]);
            (file.file.bytes as f64, distance.map_or(f64::NAN, |distance| 100.0 * distance))
        };
        residuals = residuals.with(Series::points(&group.name, group.files.iter().map(residual)));
        if let Some(best) = group.best() {
            scatter = scatter.mark(sizes(best), "");
            residuals = residuals.mark(residual(best), names.get(best.file));
        }
    }
    (scatter, residuals)
}
