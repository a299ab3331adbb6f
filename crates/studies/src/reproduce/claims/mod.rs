//! Tests the papers' conclusions, each by a rule on fresh measurements.

mod arnold_bell;
mod claim;
mod evidence;
mod glza;
mod mahoney;
mod preprocessing;

use ltcb_report::{Cell, Format, Table};
use ltcb_runner::Harness;

use self::claim::Claim;
use self::evidence::{Evidence, Undecided};
use super::document::{Document, tally};
use super::request::Request;
use crate::error::{Error, Result};
use crate::published::{self, Paper};
use crate::tables::{is_for_scripts, text_table};

const TITLE: &str = "The papers' claims, tested";
const LEGEND: &str = "Each claim is in our words, and its rule is ours. One that fails with a stand-in \
                      may yet hold with the paper's own data and programs.";

/// By the name of their paper.
const CLAIMS: [(&str, &[Claim]); 4] = [
    ("arnold-bell", arnold_bell::CLAIMS),
    ("glza", glza::CLAIMS),
    ("mahoney", mahoney::CLAIMS),
    ("preprocessing", preprocessing::CLAIMS),
];

/// One conclusion of a paper, tested.
struct TestedClaim {
    /// In our words, and then its place in the paper.
    claim: String,
    /// What must be measured for it to hold.
    rule: &'static str,
    /// `holds`, `fails`, or `unavailable` if it could not be measured.
    verdict: &'static str,
    /// The figures and whatever stood in for the paper's data and programs, or why there are none.
    evidence: String,
}

/// Tests every claim for which there is data. Scripts get one table, and people a tally and a table
/// for each paper.
pub fn test_claims(harness: Harness, request: &Request, format: Format) -> Result<Document> {
    let (papers, files) = (published::papers()?, published::files()?);
    let coders = request.coders(harness, &papers)?;
    if let Some(added) = coders.added().next() {
        return Err(Error::Request(format!("no claim is about `{added}`, which no paper has")));
    }
    let mut evidence = Evidence::new(&coders, request.measurer(harness, &coders, &files)?);
    let mut tested = Vec::new();
    for paper in &papers {
        let claims = CLAIMS.iter().filter(|(name, _)| *name == paper.name).flat_map(|of| of.1);
        let claims = claims.map(|claim| test(claim, &mut evidence));
        tested.push((paper, claims.collect::<Result<Vec<_>>>()?));
    }
    if is_for_scripts(format) {
        return Ok(Document::new(TITLE, for_scripts(&tested), evidence.has_failures()));
    }
    let verdicts = |claims: &[TestedClaim]| claims.iter().map(|claim| claim.verdict).collect();
    let rows = Vec::from_iter(tested.iter().map(|(paper, claims)| (*paper, verdicts(claims))));
    let kinds = [("hold", "holds"), ("fail", "fails"), ("unavailable", "unavailable")];
    let tally = tally("claims", &kinds, &rows, LEGEND).with_title("The claims by verdict");
    let mut document = Document::new(TITLE, tally, evidence.has_failures());
    for (paper, claims) in &tested {
        // Only a browser wraps long text in a cell well.
        let table = if format == Format::Markdown { in_cells(claims) } else { in_notes(claims) };
        document.add(&paper.heading, vec![table.with_title(format!("{}. Claims", paper.heading))]);
    }
    Ok(document)
}

fn test(claim: &Claim, evidence: &mut Evidence) -> Result<TestedClaim> {
    let (finding, stand_ins) = ((claim.test)(evidence), evidence.take_stand_ins());
    let (verdict, evidence) = match finding {
        Ok((true, figures)) => ("holds", format!("{figures}.{stand_ins}")),
        Ok((false, figures)) => ("fails", format!("{figures}.{stand_ins}")),
        Err(Undecided::Lacking(reason)) => ("unavailable", format!("{reason}.")),
        Err(Undecided::Error(error)) => return Err(error),
    };
    let Claim { statement, section, rule, .. } = claim;
    Ok(TestedClaim { claim: format!("{statement} (section {section})"), rule, verdict, evidence })
}

fn for_scripts(papers: &[(&Paper, Vec<TestedClaim>)]) -> Table {
    let mut table = text_table(&["paper", "claim", "verdict", "evidence", "rule"]);
    for (paper, claims) in papers {
        for TestedClaim { claim, rule, verdict, evidence } in claims {
            let texts: [&str; 5] = [&paper.name, claim, *verdict, evidence, rule];
            table.push(texts.map(Cell::text).into());
        }
    }
    table
}

fn in_cells(claims: &[TestedClaim]) -> Table {
    let mut table = text_table(&["claim", "verdict", "rule", "evidence"]);
    for TestedClaim { claim, rule, verdict, evidence } in claims {
        table.push([claim, *verdict, *rule, evidence].map(Cell::text).into());
    }
    table
}

fn in_notes(claims: &[TestedClaim]) -> Table {
    let mut table = text_table(&["", "verdict", "claim"]);
    for (number, TestedClaim { claim, rule, verdict, evidence }) in (1..).zip(claims) {
        table.push(vec![Cell::integer(number), Cell::text(*verdict), Cell::text(claim)]);
        table.note(format!("{number}: {evidence} Rule: {rule}."));
    }
    table
}
