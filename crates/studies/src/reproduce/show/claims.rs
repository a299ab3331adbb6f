//! The papers' claims, each with its verdict.

use ltcb_report::{Cell, Format, Table};

use super::document::{Document, tally};
use crate::reproduce::{ClaimVerdict, PaperClaims, TestedClaim, TestedClaims};
use crate::tables::cells::{is_for_scripts, text_table};

const TITLE: &str = "The papers' claims, tested";
const LEGEND: &str = "Each claim is in our words, and its rule is ours. One that fails with a stand-in \
                      may yet hold with the paper's own data and programs.";

/// One table for scripts, or for people a tally and a table for each paper.
pub fn claims(tested: &TestedClaims, format: Format) -> Document {
    if is_for_scripts(format) {
        return Document::new(TITLE, for_scripts(&tested.papers));
    }
    let verdicts = |paper: &PaperClaims| paper.claims.iter().map(|claim| claim.verdict).collect();
    let rows = Vec::from_iter(tested.papers.iter().map(|paper| (&paper.paper, verdicts(paper))));
    let kinds = [
        ("hold", ClaimVerdict::Holds),
        ("fail", ClaimVerdict::Fails),
        ("unavailable", ClaimVerdict::Unavailable),
    ];
    let tally = tally("claims", &kinds, &rows, LEGEND).with_title("The claims by verdict");
    let mut document = Document::new(TITLE, tally);
    for PaperClaims { paper, claims, .. } in &tested.papers {
        // Only a browser wraps long text in a cell well.
        let table = if format == Format::Markdown { in_cells(claims) } else { in_notes(claims) };
        document.add(&paper.heading, vec![table.with_title(format!("{}. Claims", paper.heading))]);
    }
    document
}

fn for_scripts(papers: &[PaperClaims]) -> Table {
    let mut table = text_table(&["paper", "claim", "verdict", "evidence", "rule"]);
    for PaperClaims { paper, claims, .. } in papers {
        for TestedClaim { claim, rule, verdict, evidence, .. } in claims {
            let texts: [&str; 5] = [&paper.name, claim, &verdict.to_string(), evidence, rule];
            table.push(texts.map(Cell::text).into());
        }
    }
    table
}

fn in_cells(claims: &[TestedClaim]) -> Table {
    let mut table = text_table(&["claim", "verdict", "rule", "evidence"]);
    for TestedClaim { claim, rule, verdict, evidence, .. } in claims {
        table.push(vec![
            Cell::text(claim),
            Cell::text(verdict.to_string()),
            Cell::text(*rule),
            Cell::text(evidence),
        ]);
    }
    table
}

fn in_notes(claims: &[TestedClaim]) -> Table {
    let mut table = text_table(&["", "verdict", "claim"]);
    for (number, TestedClaim { claim, rule, verdict, evidence, .. }) in (1..).zip(claims) {
        table.push(vec![Cell::integer(number), Cell::text(verdict.to_string()), Cell::text(claim)]);
        table.note(format!("{number}: {evidence} Rule: {rule}."));
    }
    table
}
