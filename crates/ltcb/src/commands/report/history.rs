//! bpc commit by commit.

use std::collections::BTreeMap;

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};
use ltcb_runner::gate::{Commit, History};

use crate::tables::cells;

/// A codec's mean bpc at each commit that has it, with the commit's number from 1.
type Track<'a> = Vec<(usize, &'a Commit, f64)>;

/// By corpus, and then by codec.
fn tracks(history: &History) -> BTreeMap<&str, BTreeMap<&str, Track<'_>>> {
    let mut corpora = BTreeMap::<_, BTreeMap<_, Track>>::new();
    for (commit, number) in history.commits.iter().zip(1..) {
        for reading in &commit.readings {
            let track = corpora.entry(&*reading.corpus).or_default().entry(&*reading.codec);
            track.or_default().push((number, commit, reading.mean_bpc));
        }
    }
    corpora
}

/// The commits at which a codec first appears, or its bpc changes.
fn changes<'a>(track: &'a Track) -> impl Iterator<Item = &'a (usize, &'a Commit, f64)> {
    track.chunk_by(|a, b| a.2 == b.2).map(|same| &same[0])
}

pub fn table(history: &History) -> Table {
    let texts = ["corpus", "codec", "commit", "date"].map(|key| Column::text(key, key));
    let columns = texts.into_iter().chain([Column::number("mean_bpc", "mean bpc")]);
    let mut table = Table::new(columns.collect()).with_title("Commits that changed bpc");
    for (corpus, codecs) in tracks(history) {
        for (codec, track) in &codecs {
            for (_, commit, bpc) in changes(track) {
                let texts = [corpus, codec, &commit.commit, &commit.date].map(Cell::text);
                table.push(texts.into_iter().chain([cells::bpc(*bpc)]).collect());
            }
        }
    }
    table
}

pub fn figure(history: &History) -> Figure {
    let panel = |(corpus, codecs): (&str, BTreeMap<&str, Track>)| {
        let axes = (Axis::linear("Commit, from the oldest", ""), Axis::linear("Mean size", "bpc"));
        let mut panel = Panel::new(corpus, axes.0, axes.1);
        for (codec, track) in &codecs {
            let points = track.iter().map(|(number, _, bpc)| (*number as f64, *bpc));
            panel = panel.with(Series::steps(*codec, points));
            let points = changes(track).map(|(number, _, bpc)| (*number as f64, *bpc));
            panel = panel.with(Series::points(*codec, points));
            for (number, Commit { commit, date, .. }, bpc) in changes(track) {
                let tip = format!("{codec}: {bpc:.4} bpc at {commit:.12}, {date}");
                panel = panel.tip((*number as f64, *bpc), tip);
            }
        }
        panel
    };
    Figure::new("bpc by commit", tracks(history).into_iter().map(panel).collect()).columns(1)
}
