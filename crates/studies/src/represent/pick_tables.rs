//! The files that an export takes, and how well they predict the whole set.

use ltcb_analysis::compare::Ranking;
use ltcb_report::{Cell, Column, Table};
use ltcb_results::median;

use crate::represent::{Agreement, FileNames, Group};
use crate::tables::cells::{self, counted};

/// A sentence names no more pairs of codecs than this.
const MOST_PAIRS: usize = 3;

/// Up to `count` files of each group.
pub fn picks(groups: &[Group], count: usize, names: FileNames) -> Table {
    let mut table = Table::new(vec![
        Column::text("group", "group"),
        Column::text("file", "file"),
        Column::number("original_bytes", "bytes"),
        Column::number("median_bytes", "group's median"),
        Column::number("rank", "paper's rank"),
    ])
    .with_title("Picked files");
    let mut has_replacement = false;
    for group in groups {
        let middle = median(&Vec::from_iter(group.files.iter().map(|one| one.file.bytes as f64)));
        let picks = group.picks(count);
        for pick in &picks {
            let index = group.files.iter().position(|one| one.file.key() == pick.file.key());
            table.push(vec![
                Cell::text(&group.name),
                Cell::text(names.get(pick.file)),
                Cell::integer(pick.file.bytes),
                Cell::integer(middle.round() as u64),
                index
                    .filter(|_| pick.deviation.is_ok())
                    .map(|i| Cell::integer(i as u64 + 1))
                    .into(),
            ]);
        }
        if picks.len() < count {
            table.note(format!("{}: {} can be picked.", group.name, counted(picks.len(), "file")));
        }
        has_replacement |= picks.first().is_some_and(|first| Some(*first) != group.best());
    }
    if has_replacement {
        table.note(
            "Where a file pulls the line to itself, the paper's rank says little, so the pick may be \
             the file nearest to the group's mean bpc instead.",
        );
    }
    if count > 1 {
        table.note("Each pick after the first brings the picks' mean bpc nearest to the group's.");
    }
    table
}

/// Each codec on the whole set and on the picked files.
pub fn prediction(agreement: Option<&Agreement>) -> Table {
    let numbers = [
        ("whole_bpc", "mean bpc of all"),
        ("picked_bpc", "of the picks"),
        ("error_bpc", "error"),
        ("left_out_error_bpc", "if left out"),
        ("whole_rank", "rank on all"),
        ("picked_rank", "on the picks"),
        ("whole_weighted_bpc", "weighted, all"),
        ("picked_weighted_bpc", "weighted, picks"),
    ];
    let numbers = numbers.map(|(key, title)| Column::number(key, title));
    let mut table =
        Table::new([Column::text("codec", "codec")].into_iter().chain(numbers).collect())
            .with_title("How well the picked files predict the whole set");
    let Some(agreement) = agreement else {
        table.note("This needs a group of three different files or more.");
        return table;
    };
    for standing in &agreement.mean.standings {
        let figures_in = |ranking: &Ranking| {
            ranking.standings.iter().find(|other| other.codec == standing.codec).map(|one| one.bpc)
        };
        let error = |[whole, picked]: [f64; 2]| Cell::decimal(picked - whole, 3);
        let mut row = vec![Cell::text(&standing.codec)];
        row.extend(standing.bpc.map(cells::bpc));
        row.push(error(standing.bpc));
        row.push(agreement.left_out.as_ref().and_then(figures_in).map(error).into());
        row.extend(standing.rank.map(|rank| Cell::integer(rank as u64)));
        row.extend(figures_in(&agreement.weighted).into_iter().flatten().map(cells::bpc));
        table.push(row);
    }
    agreement_in_words(agreement).into_iter().for_each(|sentence| table.note(sentence));
    table
}

/// What [`prediction`] shows, in a few lines.
pub fn agreement_in_words(agreement: &Agreement) -> Vec<String> {
    let Agreement { files: [whole, picked], mean, weighted, left_out, .. } = agreement;
    let codecs = Vec::from_iter(mean.standings.iter().map(|standing| &*standing.codec));
    let mut lines = vec![
        format!(
            "The picks are {picked} of {}, chosen by {}.",
            counted(*whole, "file"),
            codecs.join(", ")
        ),
        format!("In mean bpc they are off by {}{}.", errors(mean), order(mean)),
    ];
    lines.extend(left_out.as_ref().map(|left_out| {
        format!("For a codec that is left out of the choice, they are off by {}.", errors(left_out))
    }));
    lines.push(format!(
        "In weighted bpc, which the largest files decide, they are off by {}{}.",
        errors(weighted),
        order(weighted)
    ));
    if agreement.has_uneven_groups {
        lines.push("A large group counts for more in the whole set, but not in the picks.".into());
    }
    lines
}

fn errors(Ranking { standings, .. }: &Ranking) -> String {
    let errors = || standings.iter().map(|standing| (standing.bpc[1] - standing.bpc[0]).abs());
    match (standings.len(), errors().fold(0.0, f64::max)) {
        (1, only) => format!("{only:.3}"),
        (count, most) => {
            format!("{:.3} on average and {most:.3} at most", errors().sum::<f64>() / count as f64)
        }
    }
}

fn order(Ranking { standings, reversals, .. }: &Ranking) -> String {
    let named = reversals
        .iter()
        .take(MOST_PAIRS)
        .map(|[ahead, behind]| format!("{behind} ahead of {ahead}"));
    let named = Vec::from_iter(named).join(", ");
    match reversals.len() {
        _ if standings.len() == 1 => String::new(),
        _ if standings.iter().all(|standing| standing.rank[0] == standing.rank[1]) => {
            ", and rank the codecs as the whole set does".into()
        }
        0 => ", and rank the codecs as the whole set does but for ties".into(),
        1..=MOST_PAIRS => format!(", and wrongly put {named}"),
        count => format!(", and reverse {count} pairs of codecs, such as {named}"),
    }
}
