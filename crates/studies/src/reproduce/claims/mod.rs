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
use super::measurer::Request;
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
        for claim in claims {
            tested.push(test(paper, claim, &mut evidence)?);
        }
    }
    if is_for_scripts(format) {
        return Ok(Document::new(TITLE, table(&tested, format), evidence.has_failures()));
    }
    let by_paper = tested.chunk_by(|a, b| a.paper.name == b.paper.name);
    let verdicts = |claims: &[Tested]| claims.iter().map(|claim| claim.verdict).collect();
    let rows = Vec::from_iter(by_paper.clone().map(|claims| (claims[0].paper, verdicts(claims))));
    let kinds = [("hold", "holds"), ("fail", "fails"), ("unavailable", "unavailable")];
    let tally = tally("claims", &kinds, &rows, LEGEND).with_title("The claims by verdict");
    let mut document = Document::new(TITLE, tally, evidence.has_failures());
    for claims in by_paper {
        let heading = &claims[0].paper.heading;
        document.add(heading, vec![table(claims, format).with_title(format!("{heading}. Claims"))]);
    }
    Ok(document)
}

/// One conclusion of a paper, tested.
struct Tested<'a> {
    paper: &'a Paper,
    /// In our words, and then its place in the paper.
    claim: String,
    rule: &'static str,
    /// `holds`, `fails`, or `unavailable` if it could not be measured.
    verdict: &'static str,
    /// The figures and whatever stood in for the paper's data and programs, or why there are none.
    evidence: String,
}

fn test<'a>(paper: &'a Paper, claim: &Claim, evidence: &mut Evidence) -> Result<Tested<'a>> {
    let Claim { statement, section, rule, test } = claim;
    let (verdict, evidence) = match (test(evidence), evidence.take_stand_ins()) {
        (Ok((true, figures)), stand_ins) => ("holds", format!("{figures}.{stand_ins}")),
        (Ok((false, figures)), stand_ins) => ("fails", format!("{figures}.{stand_ins}")),
        (Err(Undecided::Lacking(reason)), _) => ("unavailable", format!("{reason}.")),
        (Err(Undecided::Error(error)), _) => return Err(error),
    };
    Ok(Tested { paper, claim: format!("{statement} (section {section})"), rule, verdict, evidence })
}

fn table(claims: &[Tested], format: Format) -> Table {
    let mut table = text_table(match format {
        Format::Csv | Format::Json => &["paper", "claim", "verdict", "evidence", "rule"],
        Format::Markdown => &["claim", "verdict", "rule", "evidence"],
        Format::Table | Format::Latex => &["", "verdict", "claim"],
    });
    for (number, Tested { paper, claim, rule, verdict, evidence }) in (1..).zip(claims) {
        match format {
            Format::Csv | Format::Json => {
                table.push([&*paper.name, claim, verdict, evidence, rule])
            }
            Format::Markdown => table.push([&**claim, verdict, rule, evidence]),
            // Only a browser wraps long text in a cell well.
            Format::Table | Format::Latex => {
                table.push([Cell::integer(number), Cell::text(*verdict), Cell::text(claim)]);
                table.note(format!("{number}: {evidence} Rule: {rule}."));
            }
        }
    }
    table
}
