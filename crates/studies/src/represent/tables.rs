//! The paper's Table 4, every file's rank, and the test of the paper's claim.

use std::collections::{BTreeMap, HashMap};

use ltcb_report::{Cell, Column, Table};
use ltcb_results::FileInfo;

use crate::represent::{FileNames, Group, Prediction, Unranked};
use crate::tables::cells;

/// Each group with the file of rank 1.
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
        if best.is_some_and(|best| best.pulls_the_line) {
            table.note(format!(
                "{name}: the best file is so far from the others in size that it pulls the line to \
                 itself. It is not picked."
            ));
        }
    }
    table
}

/// Every file with its rank, or why it has none, and its place among `count` picks.
pub fn files(groups: &[Group], count: usize, names: FileNames) -> Table {
    let mut table = Table::new(vec![
        Column::text("group", "group"),
        Column::text("file", "file"),
        Column::number("deviation", "deviation"),
        Column::number("rank", "rank"),
        Column::number("original_bytes", "bytes"),
        Column::text("reason", "why it has no rank"),
        Column::number("pick", "pick"),
        Column::text("pulls_the_line", "pulls the line"),
    ]);
    for group in groups {
        let picks = group.picks(count).into_iter().map(|pick| pick.file.key());
        let picks: HashMap<_, _> = picks.zip(1..).collect();
        for (index, (file, outcome)) in outcomes(group).enumerate() {
            let pulls = group.files.get(index).is_some_and(|file| file.pulls_the_line);
            table.push(vec![
                Cell::text(&group.name),
                Cell::text(names.get(file)),
                outcome.ok().map(deviation).into(),
                outcome.is_ok().then(|| Cell::integer(index as u64 + 1)).into(),
                Cell::integer(file.bytes),
                outcome.err().map(|why| Cell::text(explain(why))).into(),
                picks.get(&file.key()).map(|pick| Cell::integer(*pick)).into(),
                pulls.then(|| Cell::text("yes")).into(),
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
        Column::number("group_bpc", "group's weighted bpc"),
        Column::number("error_bpc", "error"),
        Column::number("random_error_bpc", "random file's error"),
        Column::number("files_beaten", "files beaten"),
        Column::number("mean_bpc", "group's mean bpc"),
        Column::number("error_from_mean_bpc", "error from it"),
        Column::number("random_error_from_mean_bpc", "random file's"),
    ])
    .with_title("Does a typical file predict a codec that had no part in choosing it?");
    let mut all = Vec::new();
    for group in groups {
        for (index, codec) in codecs.iter().enumerate() {
            let Some(found) = group.predict(index) else { continue };
            let texts = [&group.name, *codec, &names.get(found.file)].map(Cell::text);
            let bpcs =
                [found.file_bpc, found.group_bpc, found.error, found.random_error].map(cells::bpc);
            let from_mean = [found.mean_bpc, found.error_from_mean, found.random_error_from_mean];
            let cells = texts.into_iter().chain(bpcs).chain([cells::percent(found.files_beaten)]);
            table.push(cells.chain(from_mean.map(cells::bpc)).collect());
            all.push(found);
        }
    }
    if all.is_empty() {
        table.note("This test needs two codecs, and a group with a typical file.");
    } else {
        table.note(tally("mean", &all, |one| [one.error_from_mean, one.random_error_from_mean]));
        table.note(tally("weighted", &all, |one| [one.error, one.random_error]));
    }
    table
}

/// `errors` gives the chosen file's error from one of the group's averages, and a random file's.
fn tally(average: &str, all: &[Prediction], errors: fn(&Prediction) -> [f64; 2]) -> String {
    let mean =
        |side: usize| all.iter().map(|one| errors(one)[side]).sum::<f64>() / all.len() as f64;
    format!(
        "On the group's {average} bpc, the chosen file does better than a random one in {} of {} \
         cases. Its mean error is {:.3} bpc, against {:.3}.",
        all.iter().map(errors).filter(|[chosen, random]| chosen < random).count(),
        all.len(),
        mean(0),
        mean(1),
    )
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
    }
}
