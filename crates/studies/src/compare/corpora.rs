//! The paper's table of Calgary against Ghost Lake, for any two corpora.

use ltcb_analysis::ranking::{CodecRank, Ranking};
use ltcb_analysis::{Summary, summarize};
use ltcb_report::{Cell, Table};
use ltcb_runner::Harness;

use super::runs::Corpus;
use crate::error::{Error, Result};
use crate::names::grouped;
use crate::tables::Columns;

/// How `codecs` rank by mean bpc on each.
pub fn table(harness: Harness, corpora: [Corpus; 2], codecs: &[&str]) -> Result<Table> {
    let summaries = corpora.map(|corpus| summarize(&corpus.run.results));
    let mean = |side: usize, codec: &str| {
        let is_it = |one: &&Summary| one.corpus == corpora[side].name && one.codec == codec;
        Some(summaries[side].iter().find(is_it)?.totals.as_ref()?.mean_bpc)
    };
    let means = |codec: &str| Some((codec.to_owned(), [mean(0, codec)?, mean(1, codec)?]));
    let incomplete = Vec::from_iter(codecs.iter().copied().filter(|codec| means(codec).is_none()));
    if !incomplete.is_empty() {
        let incomplete = incomplete.join(", ");
        harness.warn(&format!("left out as not ok on every file of both: {incomplete}"));
    }
    if incomplete.len() == codecs.len() {
        return Err(Error::Failed("no codec has a mean on both corpora".into()));
    }
    let Ranking { standings, reversals } = Ranking::of(codecs.iter().filter_map(|c| means(c)));

    let [a, b] = corpora;
    let [a, b] = corpora.map(|corpus| match a.name == b.name && a.run.name != b.run.name {
        true => format!("{} in {}", corpus.name, corpus.run.name),
        false => corpus.name.to_owned(),
    });
    let mut table = Columns::of(&standings);
    table.text("codec", "codec", |one| &one.codec);
    table.number("bpc_a", &a, |one| Cell::decimal(one.bpc[0], 2));
    table.number("bpc_b", &b, |one| Cell::decimal(one.bpc[1], 2));
    table.number("difference", "difference", |one| Cell::decimal(one.bpc[1] - one.bpc[0], 2));
    table.number("rank_a", &format!("rank on {a}"), |one| one.rank[0]);
    table.number("rank_b", &format!("rank on {b}"), |one| one.rank[1]);
    let mut table = table.finish().with_title("Mean bpc on two corpora");
    table.note(match (standings.len(), reversals.len()) {
        (1, _) => "One codec makes no ranking.",
        (_, 0) => "The ranking holds.",
        _ => "The ranking does not hold.",
    });
    for pairs in grouped(reversals.iter(), |[ahead, _]| ahead) {
        let (ahead, behind) =
            (&pairs[0][0], Vec::from_iter(pairs.iter().map(|pair| &*pair[1])).join("; "));
        let them = if pairs.len() > 1 { "them" } else { "it" };
        table.note(format!("{ahead} is ahead of {behind} on {a}, and behind {them} on {b}."));
    }
    let moves = || standings.iter().map(|standing| (standing.bpc[1] - standing.bpc[0]).abs());
    let (least, most) = (moves().fold(f64::INFINITY, f64::min), moves().fold(0.0, f64::max));
    table.note(format!("The choice of corpus moves a codec by {least:.2} to {most:.2} bpc."));
    for CodecRank { codec, .. } in &standings {
        let [of_a, of_b] =
            corpora.map(|corpus| corpus.run.results.codecs.iter().find(|c| c.codec == *codec));
        if of_a != of_b {
            let caveat = format!("The two runs have different versions or builds of {codec}.");
            harness.warn(&caveat);
            table.note(caveat);
        }
    }
    Ok(table)
}
