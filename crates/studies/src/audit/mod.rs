//! Tests a compressor for the frauds and mistakes of Arnold and Bell's section 3.2.

mod checks;
mod inputs;
pub mod table;
mod trial;

use std::fmt;
use std::path::PathBuf;

use ltcb_corpus::Input;
use ltcb_results::Settings;
use ltcb_runner::{Harness, Probe, Spec};

pub use self::checks::Check;
use self::inputs::AuditInputs;
use self::trial::{NoPass, Trial};
use crate::error::Result;

/// How a check ended. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Nothing was found.
    Pass,
    /// Nothing was found, but some of the check could not be made.
    Partial,
    /// The codec cannot be what it claims.
    Fail,
}

impl fmt::Display for Verdict {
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
#[non_exhaustive]
pub struct Finding {
    /// The codec's label.
    pub codec: String,
    /// The check.
    pub check: Check,
    /// How it ended.
    pub verdict: Verdict,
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
    ) -> impl Iterator<Item = Result<Finding>> + use<'a> {
        let probe = Probe::new(spec, settings.clone(), allowed, self.harness.caller.stop());
        let trial = Trial { probe, inputs: &self.inputs };
        // Its own error says how to audit a codec that has no dictionary yet.
        let is_untrained = self.harness.registry.training(spec).is_some();
        Check::ALL.into_iter().map(move |check| {
            if is_untrained {
                self.harness.registry.build(spec)?;
            }
            let (verdict, reason) = match check.run(&trial) {
                Ok(reason) => (Verdict::Pass, reason),
                Err(NoPass::Partial(reason)) => (Verdict::Partial, reason),
                Err(NoPass::Fail(reason)) => (Verdict::Fail, reason),
                Err(NoPass::Error(error)) => return Err(error),
            };
            Ok(Finding { codec: spec.label().to_owned(), check, verdict, reason })
        })
    }
}
