//! Paired differences as a table, each with its verdict in words.

use ltcb_analysis::compare::{Bootstrap, Difference, Pairs, Verdict};
use ltcb_report::{Cell, Column, Table};
use ltcb_results::{Comparability, Direction, Results};

use crate::{cells, doubts};

/// One codec in one run.
#[derive(Clone, Debug)]
pub struct Side<'a> {
    /// The run.
    pub results: &'a Results,
    /// The codec's label there.
    pub codec: &'a str,
    /// What a verdict calls this side.
    pub name: String,
}

/// Differences between pairs of sides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PairedTable {
    /// None if no file is ok on both sides of any pair.
    pub table: Option<Table>,
    /// What was left out, and what makes a comparison doubtful.
    pub warnings: Vec<String>,
}

/// How one kind of figure is shown.
struct Measure {
    name: &'static str,
    /// What the better side is.
    better: &'static str,
    /// The means' unit.
    unit: f64,
    mean: fn(f64) -> Cell,
    difference: fn(f64) -> Cell,
}

const SIZE: Measure = Measure {
    name: "bpc",
    better: "smaller",
    unit: 1.0,
    mean: cells::bpc,
    difference: |bpc| Cell::shown(bpc, format!("{bpc:+.3}")),
};
const COMPRESS: Measure = Measure {
    name: "compress MB/s",
    better: "faster",
    unit: 1e6,
    mean: cells::figure,
    difference: |ratio| Cell::shown(ratio, format!("x{ratio:.3}")),
};
const DECOMPRESS: Measure = Measure { name: "decompress MB/s", ..COMPRESS };

impl PairedTable {
    /// Compares the sizes and speeds of each pair of sides, within `corpus` if one is given.
    pub fn new(comparisons: &[[Side; 2]], corpus: Option<&str>, bootstrap: Bootstrap) -> Self {
        let is_two_runs = comparisons.iter().any(|[a, b]| a.results.run != b.results.run);
        let (mut table, mut warnings, mut caveats) =
            (empty_table(is_two_runs), Vec::new(), Vec::new());
        let (mut has_rows, mut speeds_by_yardstick) = (false, false);
        let mut all_doubts = Vec::new();
        for sides in comparisons {
            let pairs = Pairs::new(sides.each_ref().map(|side| (side.results, side.codec)), corpus);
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
                    warnings.extend(disagreement(sides, &measure, &difference));
                }
            }
            for caution in cautions(&pairs, is_timed) {
                warnings.push(format!("{} against {}: {caution}", sides[0].name, sides[1].name));
            }
            let has_times =
                pairs.rows.iter().any(|pair| pair.iter().all(|row| row.compress.is_some()));
            let found_caveats = match pairs.comparability_of_speeds() {
                Comparability::No(_) if has_times => {
                    vec!["Speeds are left out, since the runs did different work.".into()]
                }
                _ if is_timed => {
                    pairs.caveats_of_speeds().iter().map(|found| found.caveat("times")).collect()
                }
                _ => Vec::new(),
            };
            for caveat in found_caveats {
                if !caveats.contains(&caveat) {
                    caveats.push(caveat);
                }
            }
            has_rows |= !pairs.rows.is_empty();
            speeds_by_yardstick |= is_timed && pairs.by_yardstick;
        }
        doubts::notes(all_doubts).into_iter().for_each(|note| table.note(note));
        table.note(
            "mean: each file counts the same, and speeds have a geometric mean; the verdict is about \
             this. overall: all bytes together, as in the summary's weighted bpc and MB/s.",
        );
        if speeds_by_yardstick {
            table.note("Speeds are compared as multiples of each side's own `compress`.");
        }
        for caveat in caveats {
            table.note(&caveat);
            warnings.push(caveat);
        }
        Self { table: has_rows.then_some(table), warnings }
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

fn cautions(pairs: &Pairs, is_timed: bool) -> impl Iterator<Item = String> {
    let (unmatched, not_ok) = (pairs.unmatched, pairs.not_ok);
    let timed = || pairs.rows.iter().filter(|_| is_timed);
    let cautions = [
        (
            unmatched > 0,
            format!("files left out because one side lacks or has changed them: {unmatched}"),
        ),
        (not_ok > 0, format!("files left out because a side is not ok on them: {not_ok}")),
        (
            timed().any(|[a, b]| a.timed_as != b.timed_as),
            "one is timed as a process, the other in memory".into(),
        ),
    ];
    cautions.into_iter().filter_map(|(applies, caution)| applies.then_some(caution))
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
