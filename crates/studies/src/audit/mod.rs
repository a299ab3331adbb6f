//! Tests a compressor for the frauds and mistakes of Arnold and Bell's section 3.2.

mod checks;
mod inputs;

use std::path::PathBuf;

use ltcb_corpus::{Event, Input};
use ltcb_report::Table;
use ltcb_results::Settings;
use ltcb_runner::{Harness, Probe, Spec};

use self::checks::{CHECKS, NoPass, Trial};
use self::inputs::AuditInputs;
use crate::error::Result;
use crate::tables::text_table;

/// What to audit.
pub struct Request<'a> {
    /// The codecs.
    pub specs: &'a [Spec],
    /// The files that their claim is about.
    pub claimed: Vec<Input>,
    /// The rest of the data follows from this.
    pub seed: u64,
    /// The limits of each call.
    pub settings: &'a Settings,
    /// What a confined call may also read.
    pub allowed: &'a [PathBuf],
}

/// A line for each codec and check, and whether none of the checks failed.
pub fn audit(harness: Harness, request: Request) -> Result<(Table, bool)> {
    let Request { specs, claimed, seed, settings, allowed } = request;
    let inputs = AuditInputs::gather(harness, claimed, seed)?;
    let (mut table, mut has_passed) = (text_table(&["codec", "check", "verdict", "reason"]), true);
    let note = |line: String| harness.caller.event(Event::Note(&line));
    let _stoppable = harness.caller.begin_stoppable_work();
    for spec in specs {
        note(format!("Auditing {} with --seed {seed}", spec.label()));
        if harness.registry.training(spec).is_some() {
            // Its own error says how to audit a codec that has no dictionary yet.
            harness.registry.build(spec)?;
        }
        let probe = Probe::new(spec, settings.clone(), allowed, harness.caller.stop());
        let trial = Trial { probe, inputs: &inputs };
        for (name, check) in CHECKS {
            let found = check(&trial);
            has_passed &= !matches!(found, Err(NoPass::Fail(_)));
            let (verdict, reason) = match found {
                Ok(reason) => ("pass", reason),
                Err(NoPass::Partial(reason)) => ("partial", reason),
                Err(NoPass::Fail(reason)) => ("fail", reason),
                Err(NoPass::Error(error)) => return Err(error),
            };
            note(format!("  {name}: {verdict}"));
            table.push([spec.label(), name, verdict, &reason]);
        }
    }
    Ok((table, has_passed))
}
