//! Paired differences as a table, each with its verdict in words.

use std::collections::HashSet;

use ltcb_analysis::pairs::{Bootstrap, Difference, PairedVerdict};
use ltcb_codec::format_size;
use ltcb_report::{Cell, Note, Table};
use ltcb_results::Direction;
use ltcb_runner::Harness;

use super::sides::{Cautions, Side};
use crate::tables::doubts::Doubts;
use crate::tables::{Columns, cells, doubts};

/// How one kind of figure is shown.
pub struct Measure {
    name: &'static str,
    /// What the better side is.
    better: &'static str,
    /// The means' unit.
    unit: f64,
    mean: fn(f64) -> Cell,
    pub difference: fn(f64) -> Cell,
}

pub const SIZE: Measure = Measure {
    name: "bpc",
    better: "smaller",
    unit: 1.0,
    mean: cells::bpc,
    difference: |bpc| Cell::shown(bpc, format!("{bpc:+.3}")),
};
pub const COMPRESS: Measure = Measure {
    name: "compress MB/s",
    better: "faster",
    unit: 1e6,
    mean: cells::figure,
    difference: |ratio| Cell::shown(ratio, format!("x{ratio:.3}")),
};
const DECOMPRESS: Measure = Measure { name: "decompress MB/s", ..COMPRESS };

/// One measure of one pair of sides.
struct Line<'a> {
    sides: &'a [Side<'a>; 2],
    measure: Measure,
    found: Difference,
    doubts: Doubts,
}

/// Compares the sizes and speeds of each pair of sides. None if no pair has a file to compare.
pub fn table(harness: Harness, comparisons: &[[Side; 2]], bootstrap: Bootstrap) -> Option<Table> {
    let (mut lines, mut sets_of_files) = (Vec::new(), HashSet::new());
    let mut cautions = Cautions::new(harness);
    for sides in comparisons {
        let pairs = Side::pairs(sides);
        let [compress, decompress] = Direction::BOTH.map(|way| pairs.speed(way, bootstrap));
        for (measure, found, doubts) in [
            (SIZE, pairs.size(bootstrap), [None; 2]),
            (COMPRESS, compress, pairs.doubts(Direction::Compress)),
            (DECOMPRESS, decompress, pairs.doubts(Direction::Decompress)),
        ] {
            let Some(found) = found else { continue };
            let b_less_a = |[of_a, of_b]: [f64; 2]| of_b - of_a;
            if b_less_a(found.means) * b_less_a(found.overall) < 0.0 {
                let (a, b, measure) = (&sides[0].name, &sides[1].name, measure.name);
                harness.warn(&format!("{a} against {b}: in {measure}, one is ahead in the mean of the files and the other overall"));
            }
            lines.push(Line { sides, measure, found, doubts });
        }
        cautions.add(sides, &pairs, compress.is_some());
        let at_size =
            sides[0].block_size.map(|size| format!("@{}", format_size(size))).unwrap_or_default();
        let files = Vec::from_iter(
            pairs.rows.iter().map(|[a, _]| (a.corpus.strip_suffix(&at_size), &a.file)),
        );
        sets_of_files.extend((!files.is_empty()).then_some(files));
    }
    let is_two_runs = comparisons.iter().any(|[a, b]| a.results.run != b.results.run);
    // One pair is named in the title, so a narrow screen does without its columns.
    let (title, sides) = match comparisons {
        [[a, b]] => (format!("A is {}, and B is {}", a.name, b.name), "a b"),
        _ => (String::new(), ""),
    };
    let least_useful =
        [sides, "overall_a overall_b", "wins losses ties sign_test_p", "mean_a mean_b", "low high"];
    let mut table = table_of(&lines, is_two_runs).with_title(title).dropping(&least_useful);
    if sets_of_files.len() > 1 {
        table.note("The rows are not all on the same files, so compare figures only within a row.");
    }
    table = table.with_notes(doubts::notes(lines.iter().map(|line| line.doubts)));
    let mean = "mean: each file counts the same, and speeds have a geometric mean; the verdict is about this.";
    let overall = "overall: all bytes together, as in the summary's weighted bpc and MB/s.";
    table = table.with_notes([Note::legend(&[], mean), Note::legend(&["overall_a"], overall)]);
    (!sets_of_files.is_empty()).then(|| {
        cautions
            .note_on(table)
            .with_notes([Note::new(bootstrap.describe()).of_columns(&["low", "high"])])
    })
}

fn table_of(lines: &[Line], is_two_runs: bool) -> Table {
    let mean = |line: &Line, value: f64| (line.measure.mean)(value / line.measure.unit);
    let difference = |line: &Line, value: f64| (line.measure.difference)(value);
    let against = if is_two_runs { "B against A, speeds by compress" } else { "B against A" };
    let mut table = Columns::of(lines);
    table.text("a", "A", |line| line.sides[0].codec);
    table.text("b", "B", |line| line.sides[1].codec);
    if lines.iter().any(|line| line.sides[0].block_size.is_some()) {
        table.number("block_size", "block", |line| {
            Some(Cell::text(format_size(line.sides[0].block_size?)))
        });
    }
    table.text("measure", "measure", |line| line.measure.name);
    table.number("mean_a", "A's mean", |line| mean(line, line.found.means[0]));
    table.number("mean_b", "B's mean", |line| mean(line, line.found.means[1]));
    table.number("difference", against, |line| difference(line, line.found.estimate));
    table.number("low", "from", |line| Some(difference(line, line.found.interval?.0)));
    table.number("high", "to", |line| Some(difference(line, line.found.interval?.1)));
    table.number("wins", "B wins", |line| line.found.wins);
    table.number("losses", "loses", |line| line.found.losses);
    table.number("ties", "ties", |line| line.found.ties);
    table.number("sign_test_p", "sign test p", |line| match line.found.sign_test {
        p @ ..0.001 => Cell::shown(p, "<0.001"),
        p => Cell::decimal(p, 3),
    });
    table.text("verdict", "verdict", verdict);
    table.number("overall_a", "A overall", |line| mean(line, line.found.overall[0]));
    table.number("overall_b", "B overall", |line| mean(line, line.found.overall[1]));
    table.text("doubt", "doubt", |line| doubts::mark_of(["A", "B"], line.doubts));
    table.finish()
}

fn verdict(Line { sides: [a, b], measure: Measure { better, .. }, found, .. }: &Line) -> String {
    match found.verdict {
        PairedVerdict::Better => format!("{} is {better}", b.name),
        PairedVerdict::Worse => format!("{} is {better}", a.name),
        PairedVerdict::NoRealDifference => "no real difference".into(),
        PairedVerdict::Negligible => "no real difference: it may be too small to matter".into(),
        PairedVerdict::OnlyByCount => {
            let ahead = if found.wins > found.losses { &b.name } else { &a.name };
            format!("no real difference in the mean, but {ahead} is {better} on most files")
        }
        PairedVerdict::TooFew => "too few files to tell".into(),
    }
}
