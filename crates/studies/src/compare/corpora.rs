//! The paper's table of Calgary against Ghost Lake, for any two corpora.

use ltcb_analysis::compare::{Ranking, Standing};
use ltcb_report::{Cell, Column, Table};

/// The codecs' standing on the corpora called `a` and `b`.
pub fn ranking([a, b]: [&str; 2], Ranking { standings, reversals, .. }: &Ranking) -> Table {
    let mut table = Table::new(vec![
        Column::text("codec", "codec"),
        Column::number("bpc_a", a),
        Column::number("bpc_b", b),
        Column::number("difference", "difference"),
        Column::number("rank_a", format!("rank on {a}")),
        Column::number("rank_b", format!("rank on {b}")),
    ])
    .with_title("Mean bpc on two corpora");
    for Standing { codec, bpc: [on_a, on_b], rank, .. } in standings {
        let mut row = vec![Cell::text(codec)];
        row.extend([*on_a, *on_b, on_b - on_a].map(|bpc| Cell::decimal(bpc, 2)));
        row.extend(rank.map(|rank| Cell::integer(rank as u64)));
        table.push(row);
    }
    table.note(match (standings.len(), reversals.len()) {
        (1, _) => "One codec makes no ranking.",
        (_, 0) => "The ranking holds.",
        _ => "The ranking does not hold.",
    });
    for [ahead, behind] in reversals {
        table.note(format!("{ahead} is ahead of {behind} on {a}, and behind it on {b}."));
    }
    let moves = || standings.iter().map(|standing| (standing.bpc[1] - standing.bpc[0]).abs());
    let (least, most) = (moves().fold(f64::INFINITY, f64::min), moves().fold(0.0, f64::max));
    table.note(format!("The choice of corpus moves a codec by {least:.2} to {most:.2} bpc."));
    table
}
