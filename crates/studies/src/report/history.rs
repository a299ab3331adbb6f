//! bpc commit by commit.

use std::collections::BTreeMap;

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};
use ltcb_results::{Commit, History};

use crate::tables::cells;

/// A codec's mean bpc at each commit that has it, with the commit's number from 1.
type Readings<'a> = Vec<Point<'a>>;

struct Point<'a> {
    number: usize,
    commit: &'a Commit,
    mean_bpc: f64,
}

impl Point<'_> {
    fn position(&self) -> (f64, f64) {
        (self.number as f64, self.mean_bpc)
    }
}

/// By corpus, and then by codec.
fn readings_by_codec(history: &History) -> BTreeMap<&str, BTreeMap<&str, Readings<'_>>> {
    let mut corpora = BTreeMap::<_, BTreeMap<_, Readings>>::new();
    for (commit, number) in history.commits.iter().zip(1..) {
        for reading in &commit.readings {
            let readings = corpora.entry(&*reading.corpus).or_default().entry(&*reading.codec);
            readings.or_default().push(Point { number, commit, mean_bpc: reading.mean_bpc });
        }
    }
    corpora
}

/// The commits at which a codec first appears, or its bpc changes.
fn changes<'a>(readings: &'a Readings) -> impl Iterator<Item = &'a Point<'a>> {
    readings.chunk_by(|a, b| a.mean_bpc == b.mean_bpc).map(|same| &same[0])
}

pub fn table(history: &History) -> Table {
    let texts = ["corpus", "codec", "commit", "date"].map(|key| Column::text(key, key));
    let columns = texts.into_iter().chain([Column::number("mean_bpc", "mean bpc")]);
    let mut table = Table::new(columns.collect()).with_title("Commits that changed bpc");
    for (corpus, codecs) in readings_by_codec(history) {
        for (codec, readings) in &codecs {
            for Point { commit, mean_bpc, .. } in changes(readings) {
                let texts = [corpus, codec, &commit.commit, &commit.date].map(Cell::text);
                table.push(texts.into_iter().chain([cells::bpc(*mean_bpc)]).collect());
            }
        }
    }
    table
}

pub fn figure(history: &History) -> Figure {
    let panel = |(corpus, codecs): (&str, BTreeMap<&str, Readings>)| {
        let axes = (Axis::linear("Commit, from the oldest", ""), Axis::linear("Mean size", "bpc"));
        let mut panel = Panel::new(corpus, axes.0, axes.1);
        for (codec, readings) in &codecs {
            let points = readings.iter().map(Point::position);
            panel = panel.with(Series::steps(*codec, points));
            let points = changes(readings).map(Point::position);
            panel = panel.with(Series::points(*codec, points));
            for point in changes(readings) {
                let (Commit { commit, date, .. }, bpc) = (point.commit, point.mean_bpc);
                let tip = format!("{codec}: {bpc:.4} bpc at {commit:.12}, {date}");
                panel = panel.tip(point.position(), tip);
            }
        }
        panel
    };
    Figure::new("bpc by commit", readings_by_codec(history).into_iter().map(panel).collect())
        .columns(1)
}
