//! bpc commit by commit.

use ltcb_report::Table;
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_results::{Commit, History, Reading};

use crate::tables::{Columns, cells};

/// A reading, with its commit and that commit's number from 1.
type Point<'a> = (&'a Reading, &'a Commit, u32);

/// By corpus, by codec, and then from the oldest.
fn points(history: &History) -> Vec<Point<'_>> {
    let mut points = Vec::new();
    for (commit, number) in history.commits.iter().zip(1..) {
        points.extend(commit.readings.iter().map(|reading| (reading, commit, number)));
    }
    points.sort_by_key(|(reading, ..)| (&reading.corpus, &reading.codec));
    points
}

/// The commits at which a codec first appears, or its bpc changes.
fn changes<'a>(points: &'a [Point]) -> impl Iterator<Item = &'a Point<'a>> {
    let key = |(reading, ..): &Point<'a>| (&reading.corpus, &reading.codec, reading.mean_bpc);
    points.chunk_by(move |a, b| key(a) == key(b)).map(|same| &same[0])
}

pub fn table(history: &History) -> Table {
    let points = points(history);
    let mut table = Columns::of(changes(&points));
    table.text("corpus", "corpus", |(reading, ..)| &reading.corpus);
    table.text("codec", "codec", |(reading, ..)| &reading.codec);
    table.text("commit", "commit", |(_, commit, _)| &commit.commit);
    table.text("date", "date", |(_, commit, _)| &commit.date);
    table.number("mean_bpc", "mean bpc", |(reading, ..)| cells::bpc(reading.mean_bpc));
    table.finish().with_title("Commits that changed bpc")
}

pub fn figure(history: &History) -> Figure {
    let position = |(reading, _, number): &Point| (f64::from(*number), reading.mean_bpc);
    let panel = |points: &[Point]| {
        let axes = (Axis::linear("Commit, from the oldest", ""), Axis::linear("Mean size", "bpc"));
        let mut panel = Panel::new(&points[0].0.corpus, axes.0, axes.1);
        for points in points.chunk_by(|a, b| a.0.codec == b.0.codec) {
            let codec = &points[0].0.codec;
            let steps = Series::steps(codec, points.iter().map(position));
            panel = panel.with([steps, Series::points(codec, changes(points).map(position))]);
            for point in changes(points) {
                let (Reading { mean_bpc, .. }, Commit { commit, date, .. }, _) = point;
                let tip = format!("{codec}: {mean_bpc:.4} bpc at {commit:.12}, {date}");
                panel = panel.tip(position(point), tip);
            }
        }
        panel
    };
    let panels = points(history).chunk_by(|a, b| a.0.corpus == b.0.corpus).map(panel).collect();
    Figure::new("bpc by commit", panels).columns(1)
}
