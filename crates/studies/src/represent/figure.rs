//! The paper's Figures 4 to 6: each codec's scatter with its lines, and under it the residuals.

use ltcb_analysis::Line;
use ltcb_report::plot::{Axis, Figure, Panel, Series};

use super::group::{Candidate, Group};
use super::picks::Picks;

const COLUMNS: usize = 3;
/// With two panels each, this many fill the largest figure.
const MAX_CODECS: usize = 24;
/// When the largest file is this many times the smallest, linear axes put most files in one corner.
const MIN_SPAN_FOR_LOG_AXES: u64 = 100;
/// A line with an intercept is a curve on log axes, and is drawn in this many pieces.
const PIECES_OF_A_CURVE: u32 = 60;
/// The names of more groups' picks would hide the points.
const MAX_NAMES: usize = 4;

impl Picks<'_> {
    /// Two panels for each codec, in which the picks are marked.
    pub fn figure(&self) -> Figure {
        let Self { groups, codecs, .. } = self;
        let shown = codecs.len().min(MAX_CODECS);
        let is_log = range_of_sizes(groups.iter().flat_map(|group| &group.files))
            .is_some_and(|(least, most)| most / least.max(1) >= MIN_SPAN_FOR_LOG_AXES);
        let picked =
            Vec::from_iter(groups.iter().map(|group| (group, group.picks(self.count, None))));
        let pairs = (0..shown).map(|codec| panels(self, &picked, codec, is_log));
        let (scatters, residuals): (Vec<_>, Vec<_>) = pairs.unzip();
        let (columns, panels) = if shown.is_multiple_of(COLUMNS) {
            let rows = scatters.chunks(COLUMNS).zip(residuals.chunks(COLUMNS));
            (COLUMNS, rows.flat_map(|(above, below)| [above, below].concat()).collect())
        } else {
            (2, scatters.into_iter().zip(residuals).flat_map(<[Panel; 2]>::from).collect())
        };
        let points = "Each point is a file, and a ring marks one that is picked. A residual is \
                      (actual - fitted) / fitted, and is not shown where the line is at or below zero.";
        let bent = "The fitted lines are straight. Log axes bend them, by their intercepts.";
        let cut =
            (shown < codecs.len()).then(|| format!("Only the first {shown} codecs are drawn."));
        let figure = Figure::new("Compressed size against original size", panels).columns(columns);
        figure.with_notes([points]).with_notes(is_log.then_some(bent)).with_notes(cut)
    }
}

fn range_of_sizes<'a>(
    files: impl Iterator<Item = &'a Candidate<'a>> + Clone,
) -> Option<(u64, u64)> {
    let sizes = files.map(|file| file.file.bytes);
    sizes.clone().min().zip(sizes.max())
}

/// The line over the sizes of the group's files.
fn fitted_line(group: &Group, line: &Line, codec: usize, is_log: bool) -> Series {
    let (least, most) = range_of_sizes(group.files.iter()).unwrap_or_default();
    let pieces = if is_log { PIECES_OF_A_CURVE } else { 1 };
    // Towards zero, the line would stretch a log axis far below every file.
    let smallest = group.files.iter().map(|file| file.compressed_bytes[codec]).min().unwrap_or(0);
    let floor = if is_log { smallest as f64 / 2.0 } else { f64::NEG_INFINITY };
    let points = (0..=pieces).map(|piece| {
        let share = f64::from(piece) / f64::from(pieces);
        let bytes = (least as f64 * (most as f64 / least as f64).powf(share)).round();
        (bytes, line.fitted(bytes as u64))
    });
    Series::line(&group.name, points.filter(|(_, fitted)| *fitted >= floor))
}

type Picked<'a> = (&'a Group<'a>, Vec<&'a Candidate<'a>>);

fn panels(all: &Picks, groups: &[Picked], codec: usize, is_log: bool) -> (Panel, Panel) {
    let title = all.codecs[codec];
    let axis = if is_log { Axis::log } else { Axis::linear };
    let mut scatter =
        Panel::new(title, axis("Original size", "bytes"), axis("Compressed size", "bytes"));
    let (x, y) = (Axis::log("Original size", "bytes"), Axis::linear("Distance from the line", "%"));
    let mut residuals = Panel::new(format!("{title}: residuals"), x, y).horizontal(0.0, "");
    for (group, picks) in groups {
        let sizes =
            |file: &Candidate| (file.file.bytes as f64, file.compressed_bytes[codec] as f64);
        scatter = scatter.with([Series::points(&group.name, group.files.iter().map(sizes))]);
        let Some(line) = group.lines.get(codec) else { continue };
        scatter = scatter.with([fitted_line(group, line, codec, is_log)]);

        let residual = |file: &Candidate| {
            let distance = line.relative_distance(file.file.bytes, file.compressed_bytes[codec]);
            (file.file.bytes as f64, distance.map_or(f64::NAN, |distance| 100.0 * distance))
        };
        residuals = residuals.with([Series::points(&group.name, group.files.iter().map(residual))]);
        for (index, pick) in picks.iter().enumerate() {
            let is_named = index == 0 && groups.len() <= MAX_NAMES;
            let label = if is_named { all.name(pick.file) } else { String::new() };
            scatter = scatter.mark(sizes(pick), "");
            residuals = residuals.mark(residual(pick), label);
        }
    }
    (scatter, residuals)
}
