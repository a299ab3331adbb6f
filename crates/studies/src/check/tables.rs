//! What `ltcb check` shows.

use std::collections::HashSet;
use std::io;

use ltcb_report::{Cell, Format, Note, Table, write_tables};

use crate::check::CheckFindings;
use crate::check::count_gate::{CountFinding, CountFindings, TOLERATED_SHARE};
use crate::check::gate::{self, Change, Judge, SizeFinding};
use crate::check::speed_gate::{SpeedChange, SpeedFinding, SpeedFindings};
use crate::tables::{Columns, bold_if, cells, doubts};

/// The most changes to list for a pull request.
const MAX_SUMMARY_ROWS: usize = 200;
/// GitHub takes 65,536 characters in a comment. The rest is for what a workflow adds.
const MAX_SUMMARY_BYTES: usize = 60_000;

/// Markdown for a pull request, with as many of the worst changes as fit in a comment.
pub fn summary(found: &CheckFindings) -> io::Result<String> {
    let mut max_rows = MAX_SUMMARY_ROWS;
    loop {
        let mut bytes = Vec::new();
        write_tables(&tables(found, max_rows), Format::Markdown, &mut bytes)?;
        let mut text = String::from_utf8_lossy(&bytes).into_owned();
        if text.len() <= MAX_SUMMARY_BYTES || max_rows == 0 {
            // Even the notes may be too long, if they name a great many machines.
            text.truncate(text.floor_char_boundary(MAX_SUMMARY_BYTES));
            return Ok(text);
        }
        max_rows = max_rows * 9 / 10;
    }
}

/// The sizes that changed, their totals, and any counts and speeds: up to `max_rows` of each.
pub fn tables(found: &CheckFindings, max_rows: usize) -> Vec<Table> {
    let title = match &causes(found)[..] {
        _ if found.is_update => "Changes to the baseline".into(),
        [] => "The check passed".into(),
        causes => format!("The check failed: {}", causes.join("; ")),
    };
    let mut sizes = sizes(&found.sizes, max_rows).with_title(title).with_notes(size_caveat(found));
    if found.is_update_due() && !found.is_update {
        let note = match found.rules.ratchet {
            true => "Sizes have shrunk, and the check fails until the baseline has them.",
            false => "An update is due: without one, this gain can be lost again unseen.",
        };
        sizes.note(Note::new(note).with_advice("Run --update."));
    }
    let mut tables = vec![sizes.with_notes(found.packed_files.clone())];
    tables.extend(net_changes(found, max_rows));
    tables.extend(counts(&found.counts, max_rows));
    tables.extend(found.speeds.as_ref().map(|found| speeds(found, max_rows)));
    tables
}

/// What CSV and JSON leave out, for standard error: the caveats, and the counts and speeds that fail.
pub fn warnings(found: &CheckFindings) -> Vec<String> {
    let speeds = found.speeds.iter().flat_map(|speeds| &speeds.findings);
    let slower = speeds.filter(|finding| finding.change.fails()).map(speed_cause);
    let more = found.counts.judged.iter().find(|worst| worst.fails() && !found.is_update);
    let notes = count_notes(&found.counts)
        .chain(found.speeds.iter().flat_map(speed_notes).map(|note| note.in_full()));
    size_caveat(found).into_iter().chain(more.map(count_cause)).chain(slower).chain(notes).collect()
}

/// The worst failure of each kind: size, count and speed.
fn causes(found: &CheckFindings) -> Vec<String> {
    let size = (!found.sizes_pass()).then(|| match found.is_update_due() {
        true => "the baseline lacks a gain".into(),
        false => size_cause(found),
    });
    let count = found.counts.judged.iter().find(|worst| worst.fails()).map(count_cause);
    let speeds = found.speeds.iter().flat_map(|speeds| &speeds.findings);
    let speed = speeds.filter(|finding| finding.change.fails()).min_by_key(|one| one.change);
    [size, count, speed.map(speed_cause)].into_iter().flatten().collect()
}

fn size_cause(found: &CheckFindings) -> String {
    let totals = gate::totals(&found.sizes).into_iter();
    let grown = totals.max_by_key(|(_, (before, now))| i128::from(*now) - i128::from(*before));
    let worst = found.sizes.first().map(|worst| (worst.change, worst.key));
    match (worst, grown.filter(|_| found.rules.judge == Judge::Total)) {
        (Some((Change::Failed, (_, file, codec))), _) => format!("{codec} failed on {file}"),
        (Some((Change::InputChanged, (_, file, _))), _) => format!("{file} has changed"),
        (Some((Change::Missing, (_, file, codec))), _) => format!("{codec} has no row for {file}"),
        (_, Some(((data, codec), _))) | (Some((_, (_, data, codec))), None) => {
            format!("{codec} is larger on {data}")
        }
        (None, None) => String::new(),
    }
}

fn count_cause(found: &CountFinding) -> String {
    let CountFinding { codec, direction, corpus, file, .. } = found;
    let (percent, data) = (100.0 * found.growth(), file.unwrap_or(corpus));
    format!("{codec} takes {percent:.1}% more instructions to {direction} {data}")
}

fn speed_cause(SpeedFinding { codec, direction, change, ratio, .. }: &SpeedFinding) -> String {
    let percent = ratio.map_or(0.0, |ratio| 100.0 * (1.0 / ratio - 1.0));
    match change {
        SpeedChange::Slower => format!("{codec} takes {percent:.0}% longer to {direction}"),
        SpeedChange::UndecidedButSlower => {
            format!(
                "{codec} seems to take {percent:.0}% longer to {direction}, but that is undecided"
            )
        }
        _ => format!("{codec}, {direction}: {}", speed_change_name(*change)),
    }
}

/// The counts that changed by more than the tolerance, if there are any counts to compare.
fn counts(found: &CountFindings, max_rows: usize) -> Option<Table> {
    let changed = found.judged.iter().filter(|one| one.has_changed());
    let mut table = Columns::of(changed.clone().take(max_rows));
    table.text("corpus", "corpus", |one| one.corpus);
    table.text("file", "file", |one| one.file);
    table.text("codec", "codec", |one| one.codec);
    table.text("direction", "direction", |one| one.direction.to_string());
    table.number("baseline_instructions", "baseline", |one| one.counts.0);
    table.number("instructions", "now", |one| one.counts.1);
    table.number("growth", "change", |one| {
        let text = format!("{:+.1}%", 100.0 * one.growth());
        bold_if(one.fails(), Cell::shown(one.growth(), text))
    });
    let (within, percent) = (found.judged.len() - changed.count(), 100.0 * TOLERATED_SHARE);
    let tally =
        format!("Counts within {percent}% of the baseline: {within} of {}.", found.judged.len());
    let notes = (!found.judged.is_empty()).then_some(tally).into_iter().chain(count_notes(found));
    let notes = Vec::from_iter(notes);
    (!notes.is_empty()).then(|| table.finish().with_title("Instructions").with_notes(notes))
}

fn count_notes<'a>(found: &'a CountFindings) -> impl Iterator<Item = String> + 'a {
    found.incomparable.iter().map(|(codec, [before, now])| {
        format!(
            "The counts of {codec} are not judged, since they are from another compiler or processor \
             type. The baseline has `{before}`, and this run `{now}`."
        )
    })
}

fn sizes(findings: &[SizeFinding], max_rows: usize) -> Table {
    let changed = Vec::from_iter(findings.iter().filter(|found| found.change != Change::Same));
    let mut table = Columns::of(changed.iter().copied().take(max_rows));
    table.text("corpus", "corpus", |found| found.key.0);
    table.text("file", "file", |found| found.key.1);
    table.text("codec", "codec", |found| found.key.2);
    table.text("change", "change", |found| {
        bold_if(found.change.fails(), Cell::text(size_change_name(found.change)))
    });
    table.number("baseline_bytes", "baseline", |found| found.before);
    table.number("compressed_bytes", "now", |found| found.row?.compressed_bytes);
    table.number("difference_bytes", "difference", |found| found.sizes().map(difference));
    table.text("reason", "reason", |found| {
        Some(format!("{}: {}", found.row?.status, found.row?.reason.as_ref()?))
    });
    let mut table = table.finish().dropping(&["baseline_bytes"]);
    let counts = findings.chunk_by(|a, b| a.change == b.change);
    let counts = counts.map(|same| format!("{} {}", same.len(), size_change_name(same[0].change)));
    table.note(format!("Rows: {}.", Vec::from_iter(counts).join(", ")));
    if changed.len() > max_rows {
        table.note(format!("Only the first {max_rows} changes are listed, the worst first."));
    }
    table
}

/// The totals of each corpus and codec in which a size changed, the worst first.
fn net_changes(found: &CheckFindings, max_rows: usize) -> Option<Table> {
    let has_changed = |finding: &&SizeFinding| finding.sizes().is_some_and(|(old, new)| old != new);
    let changed = found.sizes.iter().filter(has_changed);
    let changed: HashSet<_> = changed.map(|finding| (finding.key.0, finding.key.2)).collect();
    let mut totals = Vec::from_iter(gate::totals(&found.sizes));
    totals.retain(|(key, _)| changed.contains(key));
    totals.sort_by_key(|(_, (before, now))| i128::from(*before) - i128::from(*now));

    let mut table = Columns::of(totals.iter().take(max_rows));
    table.text("corpus", "corpus", |((corpus, _), _)| *corpus);
    table.text("codec", "codec", |((_, codec), _)| *codec);
    table.number("baseline_bytes", "baseline", |(_, (before, _))| *before);
    table.number("compressed_bytes", "now", |(_, (_, now))| *now);
    table.number("difference_bytes", "difference", |(_, sizes)| difference(*sizes));
    let mut table = table.finish().with_title("Net change");
    if totals.len() > max_rows {
        table.note(format!("Only the first {max_rows} totals are listed, the worst first."));
    }
    if found.rules.judge == Judge::Total {
        table.note("These totals are judged, and a single row may grow.");
    }
    (!totals.is_empty()).then_some(table)
}

fn difference((before, now): (u64, u64)) -> Cell {
    let bytes = now as f64 - before as f64;
    let share = (before > 0).then(|| format!(" ({:+.3}%)", 100.0 * bytes / before as f64));
    Cell::shown(bytes, format!("{bytes:+}{}", share.unwrap_or_default()))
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

fn speeds(speeds: &SpeedFindings, max_rows: usize) -> Table {
    let (mut listed, mut notes) = (Vec::from_iter(&speeds.findings), Vec::new());
    if listed.len() > max_rows {
        listed.sort_by_key(|finding| !finding.change.fails());
        listed.truncate(max_rows);
        notes.push(format!("Only {max_rows} speeds are listed, those that fail first.").into());
    }
    notes.extend(doubts::notes(speeds.findings.iter().map(|finding| finding.doubts)));
    let mut table = Columns::of(listed);
    table.text("codec", "codec", |found| &found.codec);
    table.text("direction", "direction", |found| found.direction.to_string());
    table.number("ratio", "now / earlier", |found| found.ratio.map(cells::figure));
    table.number("low", "from", |found| Some(cells::figure(found.interval?.0)));
    table.number("high", "to", |found| Some(cells::figure(found.interval?.1)));
    table.text("verdict", "verdict", |found| {
        bold_if(found.change.fails(), Cell::text(speed_change_name(found.change)))
    });
    table.text("measure", "measure", |found| found.measure);
    table.text("doubt", "doubt", |found| doubts::mark_of(["earlier", "now"], found.doubts));
    table
        .finish()
        .dropping(&["measure"])
        .with_title("Speed")
        .with_notes(notes)
        .with_notes(speed_notes(speeds))
}

fn size_caveat(found: &CheckFindings) -> Option<String> {
    Some(found.changed_setting.as_ref()?.caveat("old and the new sizes"))
}

fn speed_notes(speeds: &SpeedFindings) -> impl Iterator<Item = Note> {
    let caveats = speeds.caveats.iter();
    let caveats =
        caveats.map(|found| found.caveat("times") + " That can change even these ratios.");
    let is_undecided = speeds.findings.iter().any(|found| found.change.is_undecided());
    let advice = "Keep the old build where it was, so that both are timed in turns; or raise --runs; or gate on --count.";
    let undecided = Note::new("Some times are too few or too noisy to decide.").with_advice(advice);
    caveats.map(Note::new).chain(is_undecided.then_some(undecided))
}

fn speed_change_name(change: SpeedChange) -> &'static str {
    match change {
        SpeedChange::NoTimes => "no times to compare",
        SpeedChange::TooFewSamples => "too few samples to judge",
        SpeedChange::Slower => "slower",
        SpeedChange::UndecidedButSlower => "undecided, seems slower",
        SpeedChange::Undecided => "undecided",
        SpeedChange::Faster => "faster",
        SpeedChange::NoRealDifference => "no real difference",
    }
}
