//! Carries out a plan, with progress, for any command that needs rows.

use anyhow::Result;
use ltcb_corpus::Input;
use ltcb_runner::{Plan, Progress, Registry, Results, Slurm, Spec, run_locally};

use crate::interrupt::Deferred;
use crate::options::LimitOptions;
use crate::progress::Jobs;

/// The size of every input by every codec, each with its round trip proved.
pub fn sizes(
    registry: &Registry,
    inputs: Vec<Input>,
    specs: Vec<Spec>,
    limits: &LimitOptions,
) -> Result<Results> {
    let plan = Plan::new(registry, inputs, specs, limits.settings(true))?;
    let mut results = plan.empty_results(Vec::new());
    complete(&plan, &mut results, None, limits.jobs(true), |_| Ok(()))?;
    Ok(results)
}

/// Adds the rows that `results` lacks, and calls `on_row` after each. On an error or Ctrl-C,
/// `results` keeps the rows that finished.
pub fn complete(
    plan: &Plan,
    results: &mut Results,
    slurm: Option<&Slurm>,
    jobs: usize,
    mut on_row: impl FnMut(&Results) -> Result<()>,
) -> Result<()> {
    let tasks = plan.missing(results);
    let mut progress = Jobs::new(plan, &tasks, jobs);
    let signals = Deferred::begin()?;
    let on_progress = |event| {
        match event {
            Progress::Started(task) => progress.started(task),
            Progress::Finished(task, row) => {
                progress.finished(task, &row);
                results.rows.push(*row);
                on_row(results)?;
            }
            Progress::Notice(message) => progress.notice(&message),
            Progress::Waiting(reason) => progress.waiting(&reason),
            _ => {}
        }
        Ok(())
    };
    let outcome = match slurm {
        Some(slurm) => slurm.run(plan, &tasks, jobs, signals.flag(), on_progress),
        None => run_locally(plan, &tasks, jobs, signals.flag(), on_progress),
    };
    results.sort();
    outcome
}
