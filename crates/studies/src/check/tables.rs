//! What `ltcb check` shows.

use std::collections::HashSet;
use std::io;

use ltcb_report::{Cell, Column, Format, Table, write_tables};
use ltcb_results::Reading;

use crate::check::Verdicts;
use crate::check::gate::{self, Change, Finding, Judge};
use crate::check::speed_gate::{SpeedChange, SpeedFinding, SpeedFindings, SpeedMeasure};
use crate::tables::cells::{self, text_table};
use crate::tables::doubts;

/// The most changes to list for a pull request.
const MOST_IN_A_SUMMARY: usize = 200;
/// GitHub takes 65,536 characters in a comment. The rest is for what a workflow adds.
const MOST_SUMMARY_BYTES: usize = 60_000;

/// Markdown for a pull request, with as many of the worst changes as fit in a comment.
pub fn summary(verdicts: &Verdicts, is_update: bool) -> io::Result<String> {
    let mut most_rows = MOST_IN_A_SUMMARY;
    loop {
        let mut bytes = Vec::new();
        write_tables(&tables(verdicts, is_update, most_rows), Format::Markdown, &mut bytes)?;
        let mut text = String::from_utf8_lossy(&bytes).into_owned();
        if text.len() <= MOST_SUMMARY_BYTES || most_rows == 0 {
            // Even the notes may be too long, if they name a great many machines.
            text.truncate(text.floor_char_boundary(MOST_SUMMARY_BYTES));
            return Ok(text);
        }
        most_rows = most_rows * 9 / 10;
    }
}

/// The sizes that changed, their totals, and the speeds if they were checked: up to `most_rows` of each.
pub fn tables(verdicts: &Verdicts, is_update: bool, most_rows: usize) -> Vec<Table> {
    let title = match (is_update, verdicts.pass()) {
        (true, _) => "Changes to the baseline",
        (_, true) => "The check passed",
        _ => "The check failed",
    };
    let mut sizes = sizes(&verdicts.sizes, most_rows).with_title(title);
    if let Some(caveat) = size_caveat(verdicts) {
        sizes.note(caveat);
    }
    if verdicts.is_update_due() && !is_update {
        sizes.note(match verdicts.rules.ratchet {
            true => {
                "Sizes have shrunk, and --ratchet fails until the baseline has them: run --update."
            }
            false => "An update is due: until --update is run, this gain can be lost again unseen.",
        });
    }
    let mut tables = vec![sizes];
    tables.extend(net_changes(verdicts, most_rows));
    tables.extend(verdicts.speeds.as_ref().map(|found| speeds(found, most_rows)));
    tables
}

/// Warnings for standard error, since CSV and JSON leave out the caveats and the speeds that fail.
pub fn warnings(verdicts: &Verdicts) -> Vec<String> {
    let Some(speeds) = &verdicts.speeds else { return Vec::from_iter(size_caveat(verdicts)) };
    let failing = speeds.findings.iter().filter(|finding| finding.change.fails());
    let failing = failing.map(|SpeedFinding { codec, direction, change, .. }| {
        format!("{codec}, {direction}: {}", speed_change_name(*change))
    });
    failing.chain(speed_notes(speeds)).collect()
}

/// Mean bpc in the `customSmallerIsBetter` form of github-action-benchmark.
pub fn smaller_is_better(readings: &[Reading]) -> Table {
    let mut table = text_table(&["name", "unit", "value"]);
    for Reading { corpus, codec, mean_bpc, .. } in readings {
        let name = format!("{codec} on {corpus}");
        table.push(vec![Cell::text(name), Cell::text("bpc"), Cell::decimal(*mean_bpc, 3)]);
    }
    table
}

fn sizes(findings: &[Finding], most_rows: usize) -> Table {
    let mut table = Table::new(vec![
        Column::text("corpus", "corpus"),
        Column::text("file", "file"),
        Column::text("codec", "codec"),
        Column::text("change", "change"),
        Column::number("baseline_bytes", "baseline"),
        Column::number("compressed_bytes", "now"),
        Column::number("difference_bytes", "difference"),
        Column::text("reason", "reason"),
    ]);
    let changed = Vec::from_iter(findings.iter().filter(|found| found.change != Change::Same));
    for finding in changed.iter().take(most_rows) {
        let Finding { key: (corpus, file, codec), change, before, row, .. } = finding;
        let now = row.and_then(|row| row.compressed_bytes);
        let word = Cell::text(size_change_name(*change));
        let reason = row.and_then(|row| Some(format!("{}: {}", row.status, row.reason.as_ref()?)));
        table.push(vec![
            Cell::text(*corpus),
            Cell::text(*file),
            Cell::text(*codec),
            if change.fails() { word.bold() } else { word },
            before.map(Cell::integer).into(),
            now.map(Cell::integer).into(),
            finding.sizes().map(difference).into(),
            reason.map(Cell::text).into(),
        ]);
    }
    let counts = findings.chunk_by(|a, b| a.change == b.change);
    let counts = counts.map(|same| format!("{} {}", same.len(), size_change_name(same[0].change)));
    table.note(format!("Rows: {}.", Vec::from_iter(counts).join(", ")));
    if changed.len() > most_rows {
        table.note(format!("Only the first {most_rows} changes are listed, the worst first."));
    }
    table
}

/// The totals of each corpus and codec in which a size changed, the worst first.
fn net_changes(verdicts: &Verdicts, most_rows: usize) -> Option<Table> {
    let has_changed = |finding: &&Finding| finding.sizes().is_some_and(|(old, new)| old != new);
    let changed = verdicts.sizes.iter().filter(has_changed);
    let changed: HashSet<_> = changed.map(|finding| (finding.key.0, finding.key.2)).collect();
    let mut totals = Vec::from_iter(gate::totals(&verdicts.sizes));
    totals.retain(|(key, _)| changed.contains(key));
    totals.sort_by_key(|(_, (before, now))| i128::from(*before) - i128::from(*now));

    let mut table = Table::new(vec![
        Column::text("corpus", "corpus"),
        Column::text("codec", "codec"),
        Column::number("baseline_bytes", "baseline"),
        Column::number("compressed_bytes", "now"),
        Column::number("difference_bytes", "difference"),
    ])
    .with_title("Net change");
    for &((corpus, codec), (before, now)) in totals.iter().take(most_rows) {
        table.push(vec![
            Cell::text(corpus),
            Cell::text(codec),
            Cell::integer(before),
            Cell::integer(now),
            difference((before, now)),
        ]);
    }
    if totals.len() > most_rows {
        table.note(format!("Only the first {most_rows} totals are listed, the worst first."));
    }
    if verdicts.rules.judge == Judge::Total {
        table.note("These totals are judged, and a single row may grow.");
    }
    (!totals.is_empty()).then_some(table)
}

fn difference((before, now): (u64, u64)) -> Cell {
    let bytes = now as f64 - before as f64;
    Cell::shown(
        bytes,
        match before {
            0 => format!("{bytes:+}"),
            _ => format!("{bytes:+} ({:+.3}%)", 100.0 * bytes / before as f64),
        },
    )
}

fn size_change_name(change: Change) -> &'static str {
    match change {
        Change::Failed => "failed",
        Change::InputChanged => "input-changed",
        Change::Missing => "missing",
        Change::Larger => "larger",
        Change::Tolerated => "tolerated",
        Change::Smaller => "smaller",
        Change::New => "new",
        Change::Same => "same",
    }
}

fn speeds(speeds: &SpeedFindings, most_rows: usize) -> Table {
    let mut table = Table::new(vec![
        Column::text("codec", "codec"),
        Column::text("direction", "direction"),
        Column::number("ratio", "now / earlier"),
        Column::number("low", "from"),
        Column::number("high", "to"),
        Column::text("verdict", "verdict"),
        Column::text("measure", "measure"),
        Column::text("doubt", "doubt"),
    ])
    .with_title("Speed");
    let mut listed = Vec::from_iter(&speeds.findings);
    if listed.len() > most_rows {
        listed.sort_by_key(|finding| !finding.change.fails());
        listed.truncate(most_rows);
        table.note(format!("Only {most_rows} speeds are listed, those that fail first."));
    }
    for SpeedFinding { codec, direction, measure, ratio, interval, doubts, change, .. } in listed {
        let (low, high) = interval.unzip();
        let verdict = Cell::text(speed_change_name(*change));
        table.push(vec![
            Cell::text(codec),
            Cell::text(direction.to_string()),
            ratio.map(cells::figure).into(),
            low.map(cells::figure).into(),
            high.map(cells::figure).into(),
            if change.fails() { verdict.bold() } else { verdict },
            Cell::text(match measure {
                SpeedMeasure::Overall => "overall, relative to compress",
                SpeedMeasure::OwnTime => "overall",
                SpeedMeasure::MeanOfFiles => "mean of files, relative to compress",
            }),
            Cell::text(doubts::mark_of(["earlier", "now"], *doubts)),
        ]);
    }
    let doubts = doubts::notes(speeds.findings.iter().map(|finding| finding.doubts));
    doubts.into_iter().chain(speed_notes(speeds)).for_each(|note| table.note(note));
    table
}

fn size_caveat(verdicts: &Verdicts) -> Option<String> {
    Some(verdicts.changed_setting.as_ref()?.caveat("old and the new sizes"))
}

fn speed_notes(speeds: &SpeedFindings) -> impl Iterator<Item = String> {
    let caveats = speeds.caveats.iter();
    let caveats =
        caveats.map(|found| found.caveat("times") + " That can change even these ratios.");
    let needs_more = |found: &SpeedFinding| {
        found.change == SpeedChange::TooFewSamples || found.is_inconclusive()
    };
    let advice = "Some times are too few or too noisy to be sure of: make both runs again, with a higher --runs.";
    caveats.chain(speeds.findings.iter().any(needs_more).then(|| advice.into()))
}

fn speed_change_name(change: SpeedChange) -> &'static str {
    match change {
        SpeedChange::NoTimes => "no times to compare",
        SpeedChange::TooFewSamples => "too few samples to judge",
        SpeedChange::Slower => "slower",
        SpeedChange::Faster => "faster",
        SpeedChange::NoRealDifference => "no real difference",
    }
}
