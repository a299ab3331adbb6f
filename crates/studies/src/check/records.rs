//! What a check leaves for a dashboard and for a history.

use std::env;
use std::process::Command;

use ltcb_analysis::{Summary, summarize};
use ltcb_report::Table;
use ltcb_results::{Reading, Results};

use crate::error::{Error, Result};
use crate::tables::{Columns, cells};

/// The mean bpc of each codec on each corpus where it has one.
pub fn readings(results: &Results) -> Vec<Reading> {
    let reading = |one: Summary| {
        Some(Reading { mean_bpc: one.totals?.mean_bpc, corpus: one.corpus, codec: one.codec })
    };
    summarize(results).into_iter().filter_map(reading).collect()
}

/// The `customSmallerIsBetter` form of github-action-benchmark.
pub fn smaller_is_better(readings: &[Reading]) -> Table {
    let mut table = Columns::of(readings);
    table.text("name", "name", |reading| format!("{} on {}", reading.codec, reading.corpus));
    table.text("unit", "unit", |_| "bpc");
    table.number("value", "value", |reading| cells::bpc(reading.mean_bpc));
    table.finish()
}

/// The commit that GitHub is checking, or else git's HEAD.
pub fn current_commit() -> Result<String> {
    let head = || {
        let git = Command::new("git").args(["rev-parse", "--verify", "HEAD"]).output().ok()?;
        git.status.success().then(|| String::from_utf8_lossy(&git.stdout).trim().to_owned())
    };
    let commit = env::var("GITHUB_SHA").ok().filter(|name| !name.is_empty()).or_else(head);
    commit
        .ok_or_else(|| Error::Request("git knows of no commit here: name one with --commit".into()))
}
