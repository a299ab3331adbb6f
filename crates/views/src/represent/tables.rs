//! The paper's Table 4, every file's rank, and the test of the paper's claim.

use std::collections::BTreeMap;

use ltcb_analysis::represent::{FileNames, Group, Prediction, Unranked};
use ltcb_report::{Cell, Column, Table};
use ltcb_results::FileInfo;

use crate::cells;

/// A file with this much influence on its own fitted size is near the line whatever it holds.
const HIGH_LEVERAGE: f64 = 0.9;

/// Each group with its most typical file.
pub fn groups(groups: &[Group], codecs: &[&str], names: FileNames) -> Table {
    let mut table = Table::new(vec![
        Column::text("group", "group"),
        Column::number("files", "N"),
        Column::number("average_correlation", "average correlation"),
        Column::text("file", "best file"),
        Column::number("deviation", "deviation"),
    ])
    .with_title(format!("Typical files, by {}", codecs.join(", ")));
    for group in groups {
        let (name, best) = (&group.name, group.best());
        table.push(vec![
            Cell::text(name),
            Cell::integer(group.files.len() as u64),
            group.average_correlation().map_or(Cell::missing("n/a"), |r| Cell::decimal(r, 3)),
            best.map(|best| Cell::text(names.get(best.file))).into(),
            best.and_then(|best| best.deviation.ok()).map(deviation).into(),
        ]);
        let mut counts = BTreeMap::new();
        for why in outcomes(group).filter_map(|(_, outcome)| outcome.err()) {
            *counts.entry(why).or_insert(0) += 1;
        }
        for (why, count) in counts {
            table.note(format!("{name}: {count} {}.", explain(why)));
        }
        if let Some((best, line)) = best.zip(group.lines.first())
            && line.leverage(best.file.bytes) > HIGH_LEVERAGE
        {
            table.note(format!(
                "{name}: the best file is so far from the others in size that it pulls the line to \
                 itself. Do not rely on it."
            ));
        }
    }
    table
}

/// Every file with its rank, or why it has none.
pub fn files(groups: &[Group], names: FileNames) -> Table {
    let mut table = Table::new(vec![
        Column::text("group", "group"),
        Column::text("file", "file"),
        Column::number("deviation", "deviation"),
        Column::number("rank", "rank"),
        Column::number("original_bytes", "bytes"),
        Column::text("reason", "why it has no rank"),
    ]);
    for group in groups {
        for ((file, outcome), rank) in outcomes(group).zip(1..) {
            table.push(vec![
                Cell::text(&group.name),
                Cell::text(names.get(file)),
                outcome.ok().map(deviation).into(),
                outcome.is_ok().then(|| Cell::integer(rank)).into(),
                Cell::integer(file.bytes),
                outcome.err().map(|why| Cell::text(explain(why))).into(),
            ]);
        }
    }
    table
}

/// How well the file chosen without each codec predicts that codec.
pub fn claim(groups: &[Group], codecs: &[&str], names: FileNames) -> Table {
    let mut table = Table::new(vec![
        Column::text("group", "group"),
        Column::text("codec", "left out"),
        Column::text("file", "file chosen without it"),
        Column::number("file_bpc", "its bpc"),
        Column::number("group_bpc", "group's bpc"),
        Column::number("error_bpc", "error"),
        Column::number("random_error_bpc", "random file's error"),
        Column::number("files_beaten", "files beaten"),
    ])
    .with_title("Does a typical file predict a codec that had no part in choosing it?");
    let mut all = Vec::new();
    for group in groups {
        for (index, codec) in codecs.iter().enumerate() {
            let Some(found) = group.predict(index) else { continue };
            let texts = [&group.name, *codec, &names.get(found.file)].map(Cell::text);
            let bpcs =
                [found.file_bpc, found.group_bpc, found.error, found.random_error].map(cells::bpc);
            table.push(
                texts.into_iter().chain(bpcs).chain([cells::percent(found.files_beaten)]).collect(),
            );
            all.push(found);
        }
    }
    let mean = |part: fn(&Prediction) -> f64| all.iter().map(part).sum::<f64>() / all.len() as f64;
    table.note(match all.len() {
        0 => "This test needs two codecs, and a group with a typical file.".to_owned(),
        cases => format!(
            "The chosen file does better than a random one in {} of {cases} cases. Its mean error \
             is {:.3} bpc, against {:.3}.",
            all.iter().filter(|found| found.error < found.random_error).count(),
            mean(|found| found.error),
            mean(|found| found.random_error),
        ),
    });
    table
}

/// Every file of the group, with the ranked ones first and in order.
fn outcomes<'a>(group: &'a Group) -> impl Iterator<Item = (&'a FileInfo, Result<f64, Unranked>)> {
    let left_out = group.left_out.iter().map(|(file, why)| (*file, Err(*why)));
    group.files.iter().map(|file| (file.file, file.deviation)).chain(left_out)
}

fn deviation(value: f64) -> Cell {
    Cell::decimal(value, 5)
}

fn explain(why: Unranked) -> &'static str {
    match why {
        Unranked::Empty => "left out as empty",
        Unranked::Duplicate => "left out as a duplicate",
        Unranked::NotMeasured => "left out because a codec is not ok on it",
        Unranked::TooFewFiles => "unranked because the group has fewer than three files",
        Unranked::FixesTheLine => "unranked because the line must pass through it",
        Unranked::FitNotPositive => "unranked because a fitted size is at or below zero",
        _ => "unranked",
    }
}
