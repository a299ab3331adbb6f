//! Paired differences as a table, each with its verdict in words.

use std::collections::HashSet;

use ltcb_analysis::compare::{Bootstrap, Difference, Verdict};
use ltcb_report::{Cell, Column, Table};
use ltcb_results::Direction;

use super::sides::{Cautions, PairedTables, Side};
use crate::tables::{cells, doubts};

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

impl PairedTables {
    /// Compares the sizes and speeds of each pair of sides.
    pub fn verdicts(comparisons: &[[Side; 2]], bootstrap: Bootstrap) -> Self {
        let is_two_runs = comparisons.iter().any(|[a, b]| a.results.run != b.results.run);
        let (mut table, mut cautions) = (empty_table(is_two_runs), Cautions::default());
        let (mut sets_of_files, mut all_doubts) = (HashSet::new(), Vec::new());
        for sides in comparisons {
            let pairs = Side::pairs(sides);
            let [compress, decompress] =
                Direction::BOTH.map(|direction| pairs.speed_of(direction, bootstrap));
            let is_timed = compress.is_some();
            let found = [
                (SIZE, pairs.size(bootstrap), [None; 2]),
                (COMPRESS, compress, pairs.doubts(Direction::Compress)),
                (DECOMPRESS, decompress, pairs.doubts(Direction::Decompress)),
            ];
            for (measure, difference, doubts) in found {
                if let Some(difference) = difference {
                    let mut row = row(sides, &measure, &difference);
                    row.push(Cell::text(doubts::mark_of(["A", "B"], doubts)));
                    table.push(row);
                    all_doubts.push(doubts);
                    cautions.warnings.extend(disagreement(sides, &measure, &difference));
                }
            }
            cautions.add(sides, &pairs, is_timed);
            let files = Vec::from_iter(pairs.rows.iter().map(|[a, _]| (&a.corpus, &a.file)));
            sets_of_files.extend((!files.is_empty()).then_some(files));
        }
        if sets_of_files.len() > 1 {
            table.note(
                "The rows are not all on the same files, so compare figures only within a row.",
            );
        }
        let has_rows = !sets_of_files.is_empty();
        doubts::notes(all_doubts).into_iter().for_each(|note| table.note(note));
        table.note(
            "mean: each file counts the same, and speeds have a geometric mean; the verdict is about \
             this. overall: all bytes together, as in the summary's weighted bpc and MB/s.",
        );
        cautions.note_on(&mut table);
        Self { tables: Vec::from_iter(has_rows.then_some(table)), warnings: cautions.warnings }
    }
}

fn empty_table(is_two_runs: bool) -> Table {
    let numbers = [
        ("mean_a", "A's mean"),
        ("mean_b", "B's mean"),
        ("difference", if is_two_runs { "B against A, speeds by compress" } else { "B against A" }),
        ("low", "from"),
        ("high", "to"),
        ("wins", "B wins"),
        ("losses", "loses"),
        ("ties", "ties"),
        ("sign_test_p", "sign test p"),
    ];
    let mut columns =
        vec![Column::text("a", "A"), Column::text("b", "B"), Column::text("measure", "measure")];
    columns.extend(numbers.map(|(key, title)| Column::number(key, title)));
    columns.push(Column::text("verdict", "verdict"));
    columns.push(Column::number("overall_a", "A overall"));
    columns.push(Column::number("overall_b", "B overall"));
    columns.push(Column::text("doubt", "doubt"));
    Table::new(columns)
}

/// A warning if the mean of the files and the overall figure put the sides in different orders.
fn disagreement([a, b]: &[Side; 2], measure: &Measure, found: &Difference) -> Option<String> {
    let b_less_a = |[of_a, of_b]: [f64; 2]| of_b - of_a;
    (b_less_a(found.means) * b_less_a(found.overall) < 0.0).then(|| {
        format!(
            "{} against {}: in {}, one is ahead in the mean of the files and the other overall",
            a.name, b.name, measure.name
        )
    })
}

fn row([a, b]: &[Side; 2], measure: &Measure, found: &Difference) -> Vec<Cell> {
    let better = measure.better;
    let verdict = match found.verdict {
        Verdict::Better => format!("{} is {better}", b.name),
        Verdict::Worse => format!("{} is {better}", a.name),
        Verdict::NoRealDifference => "no real difference".into(),
        Verdict::Negligible => "no real difference: it may be too small to matter".into(),
        Verdict::OnlyByCount => {
            let ahead = if found.wins > found.losses { &b.name } else { &a.name };
            format!("no real difference in the mean, but {ahead} is {better} on most files")
        }
        Verdict::TooFew => "too few files to tell".into(),
    };
    let (low, high) = found.interval.unzip();
    let mut row = Vec::from([a.codec, b.codec, measure.name].map(Cell::text));
    row.extend(found.means.map(|mean| (measure.mean)(mean / measure.unit)));
    row.extend(
        [Some(found.estimate), low, high].map(|value| Cell::from(value.map(measure.difference))),
    );
    row.extend([found.wins, found.losses, found.ties].map(|count| Cell::integer(count as u64)));
    row.push(match found.sign_test {
        p @ ..0.001 => Cell::shown(p, "<0.001"),
        p => Cell::decimal(p, 3),
    });
    row.push(Cell::text(verdict));
    row.extend(found.overall.map(|overall| (measure.mean)(overall / measure.unit)));
    row
}
