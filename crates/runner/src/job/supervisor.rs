//! What the parent asks of workers: a job's proof, a single call, or what a library offers.

use std::time::Duration;

use ltcb_results::Settings;

use super::process::{Limits, ShouldStop, Worker};
use super::protocol::{Job, Reply, Request};
use crate::error::{Error, Result};
use crate::library::Description;
use crate::outcome::{Cause, Failure, JobOutcome, Measurement};
use crate::resource::Resource;

/// How a job's proof ended.
pub struct Proof {
    pub outcome: JobOutcome,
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

fn run_in(worker: &mut Worker, job: &Job, should_stop: ShouldStop<'_>) -> Result<JobOutcome> {
    // A proof holds spare room for the output at first, and then the original to compare with.
    let own_bytes = if job.single_call.is_some() { 0 } else { job.file.bytes };
    let limits = Limits { settings: &job.settings, own_bytes, usual_time: None };
    Ok(match worker.ask(&Request::Job(Box::new(job.clone())), &limits, should_stop)? {
        Reply::Measured(measurement) => {
            // A peak can come and go between two checks.
            let peak = measurement.peak_bytes().unwrap_or(0);
            Failure::if_over_memory_limit(&job.settings, peak).map_or(Ok(measurement), Err)
        }
        other => Err(other.into_failure().failure),
    })
}

/// A worker that has held this much is replaced, so that a leak cannot grow for long.
const MAX_PEAK: u64 = 256 << 20;

/// Keeps one worker for a run of small jobs, where starting a process would cost more than the codec.
#[derive(Default)]
pub struct WorkerSlot {
    idle: Option<Worker>,
}

impl WorkerSlot {
    /// Like [`supervise`].
    pub fn prove(&mut self, mut job: Job, should_stop: ShouldStop<'_>) -> Result<Proof> {
        if job.shares_worker
            && let Some(measurement) = self.try_shared(&job, should_stop)?
        {
            return Ok(Proof { outcome: Ok(measurement), worker: None });
        }
        // An earlier job may be to blame, so only a fresh process can fail a proof.
        job.shares_worker = false;
        supervise(&job, should_stop)
    }

    fn try_shared(
        &mut self,
        job: &Job,
        should_stop: ShouldStop<'_>,
    ) -> Result<Option<Measurement>> {
        let mut worker = self.idle.take().map_or_else(|| Worker::start(&job.spec, false), Ok)?;
        let Ok(mut measurement) = run_in(&mut worker, job, should_stop)? else { return Ok(None) };
        // This covers all of the worker's jobs: it bounds this one's peak, but is not it.
        let peak = measurement.usage[0].peak_bytes.take().unwrap_or(0);
        self.idle = (peak <= MAX_PEAK).then_some(worker);
        Ok(Some(measurement))
    }
}

/// A library that takes longer than this to load has hung.
const LOADING_SECONDS: f64 = 60.0;

/// What the library says of itself, or why it cannot be used.
pub fn describe(file: &Resource) -> Result<Result<Description, String>> {
    let settings = Settings { timeout_seconds: Some(LOADING_SECONDS), ..Settings::default() };
    let limits = Limits { settings: &settings, own_bytes: 0, usual_time: Some(Duration::ZERO) };
    let request = Request::Describe(file.path().into());
    Ok(match Worker::for_codecs_in_memory()?.ask(&request, &limits, &|| false)? {
        Reply::Described(description) => description,
        other => Err(format!("loading it failed: {}", other.into_failure().failure.reason)),
    })
}

/// Decompresses what `prover` compressed, in a process that has never compressed. A library that
/// keeps the data in a static variable then has none.
fn restore_afresh(
    prover: &mut Worker,
    job: &Job,
    should_stop: ShouldStop<'_>,
) -> Result<Result<(), Failure>> {
    let file = tempfile::Builder::new().prefix("ltcb-").tempfile();
    let file = file.map_err(Error::io("make a temporary file"))?;
    let limits =
        Limits { settings: &job.settings, own_bytes: 3 * job.file.bytes, usual_time: None };
    match prover.ask(&Request::Export(file.path().into()), &limits, should_stop)? {
        Reply::Done => {}
        other => return Ok(Err(other.into_failure().failure)),
    }
    let request = Request::Restore(Box::new(job.clone()), file.path().into());
    let mut failure = match Worker::for_codecs_in_memory()?.ask(&request, &limits, should_stop)? {
        Reply::Done => return Ok(Ok(())),
        other => other.into_failure().failure,
    };
    if failure.cause == Cause::Codec {
        failure.reason = format!(
            "it decompresses only in the process that compressed, so it may keep data in a static \
             variable. In a fresh process: {}",
            failure.reason
        );
    }
    Ok(Err(failure))
}
