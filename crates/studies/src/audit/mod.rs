//! Tests a compressor for the frauds and mistakes of Arnold and Bell's section 3.2.

mod checks;
mod inputs;

use std::fmt;
use std::path::PathBuf;

use ltcb_corpus::Input;
use ltcb_report::Table;
use ltcb_results::Settings;
use ltcb_runner::{Harness, Probe, Spec};

use self::checks::{CHECKS, NoPass, Trial};
use self::inputs::AuditInputs;
use crate::error::Result;
use crate::tables::columns::Columns;

/// How a check ended. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AuditVerdict {
    /// Nothing was found.
    Pass,
    /// Nothing was found, but some of the check could not be made.
    Partial,
    /// The codec cannot be what it claims.
    Fail,
}

impl fmt::Display for AuditVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pass => "pass",
            Self::Partial => "partial",
            Self::Fail => "fail",
        })
    }
}

/// One check of one codec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AuditFinding {
    /// The codec's label.
    pub codec: String,
    /// The check's name.
    pub check: &'static str,
    /// How it ended.
    pub verdict: AuditVerdict,
    /// What was seen.
    pub reason: String,
}

/// The data of an audit, ready to be given to any number of codecs.
pub struct Audit<'a> {
    harness: Harness<'a>,
    inputs: AuditInputs,
}

impl<'a> Audit<'a> {
    /// An audit of a claim about the files `claimed`. The rest of its data follows from `seed`.
    pub fn new(harness: Harness<'a>, claimed: Vec<Input>, seed: u64) -> Result<Self> {
        Ok(Self { harness, inputs: AuditInputs::gather(harness, claimed, seed)? })
    }

    /// Makes each check in turn, as the iterator is advanced. Calls keep to the limits in
    /// `settings`, and confined ones may also read `allowed`.
    pub fn findings(
        &'a self,
        spec: &'a Spec,
        settings: &Settings,
        allowed: &[PathBuf],
    ) -> impl Iterator<Item = Result<AuditFinding>> + use<'a> {
        let probe = Probe::new(spec, settings.clone(), allowed, self.harness.caller.stop());
        let trial = Trial { probe, inputs: &self.inputs };
        // Its own error says how to audit a codec that has no dictionary yet.
        let is_untrained = self.harness.registry.training(spec).is_some();
        CHECKS.into_iter().map(move |(check, run)| {
            if is_untrained {
                self.harness.registry.build(spec)?;
            }
            let (verdict, reason) = match run(&trial) {
                Ok(reason) => (AuditVerdict::Pass, reason),
                Err(NoPass::Partial(reason)) => (AuditVerdict::Partial, reason),
                Err(NoPass::Fail(reason)) => (AuditVerdict::Fail, reason),
                Err(NoPass::Error(error)) => return Err(error),
            };
            Ok(AuditFinding { codec: spec.label().to_owned(), check, verdict, reason })
        })
    }
}

/// A line for each codec and check.
pub fn table(findings: &[AuditFinding]) -> Table {
    let mut table = Columns::of(findings);
    table.text("codec", "codec", |finding| &finding.codec);
    table.text("check", "check", |finding| finding.check);
    table.text("verdict", "verdict", |finding| finding.verdict.to_string());
    table.text("reason", "reason", |finding| &finding.reason);
    table.finish()
}
