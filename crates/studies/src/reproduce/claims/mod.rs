//! Tests the papers' conclusions, each by a rule on fresh measurements.

mod arnold_bell;
mod claim;
mod evidence;
mod fit;
mod glza;
mod mahoney;
mod preprocessing;

use std::fmt;

use ltcb_runner::Harness;

use self::claim::Claim;
use self::evidence::{Evidence, Undecided};
use super::request::Request;
use crate::error::{Error, Result};
use crate::published::{self, Paper};

/// By the name of their paper.
const CLAIMS: [(&str, &[Claim]); 4] = [
    ("arnold-bell", arnold_bell::CLAIMS),
    ("glza", glza::CLAIMS),
    ("mahoney", mahoney::CLAIMS),
    ("preprocessing", preprocessing::CLAIMS),
];

/// What a claim's rule says of it. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClaimVerdict {
    /// The measurements meet the rule.
    Holds,
    /// They do not.
    Fails,
    /// They could not be made.
    Unavailable,
}

impl fmt::Display for ClaimVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// One conclusion of a paper, tested.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestedClaim {
    /// In our words, and then its place in the paper.
    pub claim: String,
    /// What must be measured for it to hold.
    pub rule: &'static str,
    /// Whether that was.
    pub verdict: ClaimVerdict,
    /// The figures and whatever stood in for the paper's data and programs, or why there are none.
    pub evidence: String,
}

/// The claims of one paper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PaperClaims {
    /// The paper.
    pub paper: Paper,
    /// Its claims.
    pub claims: Vec<TestedClaim>,
}

/// The claims of every paper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestedClaims {
    /// The papers, in order.
    pub papers: Vec<PaperClaims>,
    /// Whether any job failed. A claim that fails is no failed job.
    pub has_failures: bool,
}

/// Tests every claim for which there is data.
pub fn test_claims(harness: Harness, request: &Request) -> Result<TestedClaims> {
    let (papers, files) = (published::papers()?, published::files()?);
    let coders = request.coders(harness, &papers)?;
    if let Some(added) = coders.added().next() {
        return Err(Error::Request(format!("no claim is about `{added}`, which no paper has")));
    }
    let paper_files = request.paper_files(harness, &files)?;
    let mut evidence = Evidence::new(harness, &coders, paper_files, &request.run);
    let mut tested = Vec::new();
    for paper in papers {
        let claims = CLAIMS.iter().filter(|(name, _)| *name == paper.name).flat_map(|of| of.1);
        let claims = claims.map(|claim| test(claim, &mut evidence)).collect::<Result<_>>()?;
        tested.push(PaperClaims { paper, claims });
    }
    Ok(TestedClaims { papers: tested, has_failures: evidence.has_failures() })
}

fn test(claim: &Claim, evidence: &mut Evidence) -> Result<TestedClaim> {
    let (finding, stand_ins) = ((claim.test)(evidence), evidence.take_stand_ins());
    let (verdict, evidence) = match finding {
        Ok((holds, figures)) => {
            let verdict = if holds { ClaimVerdict::Holds } else { ClaimVerdict::Fails };
            (verdict, format!("{figures}.{stand_ins}"))
        }
        Err(Undecided::Lacking(reason)) => (ClaimVerdict::Unavailable, format!("{reason}.")),
        Err(Undecided::Error(error)) => return Err(error),
    };
    let Claim { statement, section, rule, .. } = claim;
    Ok(TestedClaim { claim: format!("{statement} (section {section})"), rule, verdict, evidence })
}
