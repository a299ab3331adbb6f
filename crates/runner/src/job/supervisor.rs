//! Sees one job through its proof, or its single call.

use super::libraries::restore_afresh;
use super::process::{Limits, ShouldStop, Worker};
use super::protocol::{Job, Reply, Request};
use crate::error::Result;
use crate::outcome::{Failure, Outcome};

/// How a job's proof ended.
pub struct Proof {
    pub outcome: Outcome,
    /// Its own worker, which holds the file and what it compressed to, if the proof held.
    pub worker: Option<Worker>,
}

/// Runs `job` in a new worker. Fails only if none can be started, or it should stop.
pub fn supervise(job: &Job, should_stop: ShouldStop<'_>) -> Result<Proof> {
    let is_confined = job.single_call.as_ref().is_some_and(|call| call.sandbox.is_some());
    let mut worker = Worker::start(&job.spec, is_confined)?;
    let mut outcome = run_in(&mut worker, job, should_stop)?;
    if outcome.is_ok() && job.spec.library().is_some() && job.single_call.is_none() {
        outcome = restore_afresh(&mut worker, job, should_stop)?.and(outcome);
    }
    let worker = (outcome.is_ok() && !job.settings.size_only).then_some(worker);
    Ok(Proof { outcome, worker })
}

pub(super) fn run_in(
    worker: &mut Worker,
    job: &Job,
    should_stop: ShouldStop<'_>,
) -> Result<Outcome> {
    // A proof holds spare room for the output at first, and then the original to compare with.
    let own_bytes = if job.single_call.is_some() { 0 } else { job.file.bytes };
    let limits = Limits { settings: &job.settings, own_bytes, usual_time: None };
    Ok(match worker.ask(&Request::Job(Box::new(job.clone())), &limits, should_stop)? {
        Reply::Measured(measurement) => {
            // A peak can come and go between two checks.
            let peak = measurement.peak_bytes().unwrap_or(0);
            Failure::if_over_memory_limit(&job.settings, peak).map_or(Ok(measurement), Err)
        }
        other => Err(other.into_fault().failure),
    })
}
