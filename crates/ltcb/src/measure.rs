//! Carries out a plan, with progress, for any command that needs rows.

use anyhow::Result;
use ltcb_runner::{Plan, Progress, Results, run_locally};

use crate::interrupt::Deferred;
use crate::progress::Jobs;

/// Adds the rows that `results` lacks, and calls `on_row` after each. On an error or Ctrl-C,
/// `results` keeps the rows that finished.
pub fn complete(
    plan: &Plan,
    results: &mut Results,
    jobs: usize,
    mut on_row: impl FnMut(&Results) -> Result<()>,
) -> Result<()> {
    let tasks = plan.missing(results);
    let mut progress = Jobs::new(plan, &tasks, jobs);
    let signals = Deferred::begin()?;
    let outcome = run_locally(plan, &tasks, jobs, signals.flag(), |event| {
        match event {
            Progress::Started(task) => progress.started(task),
            Progress::Finished(task, row) => {
                progress.finished(task, &row);
                results.rows.push(*row);
                on_row(results)?;
            }
            _ => {}
        }
        Ok(())
    });
    results.sort();
    outcome
}
