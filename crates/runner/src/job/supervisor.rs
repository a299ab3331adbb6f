//! What the parent asks of workers: a job's proof, a single call, or what a library offers.

use std::time::Duration;

use ltcb_results::Settings;

use super::process::{Advanced, Limits, ShouldStop, Worker, temporary_folder};
use super::protocol::{Job, Reply, Request};
use crate::count::{self, Counts};
use crate::error::Result;
use crate::library::{Description, Keys};
use crate::outcome::{Cause, Failure, JobOutcome};
use crate::resource::Resource;

/// How a job's proof ended.
pub struct Proof {
    pub outcome: JobOutcome,
    /// Its own worker, which holds the file and what it compressed to, if the proof held.
    pub worker: Option<Worker>,
}

/// Runs `job` in a new worker. Fails only if none can be started, or it should stop.
pub fn supervise(job: &Job, should_stop: ShouldStop<'_>, advanced: Advanced<'_>) -> Result<Proof> {
    let is_confined = job.single_call.as_ref().is_some_and(|call| call.sandbox.is_some());
    let mut worker = Worker::start(&job.spec, is_confined)?;
    let mut outcome = run_in(&mut worker, job, false, should_stop, advanced)?;
    if outcome.is_ok() && job.spec.library().is_some() && job.single_call.is_none() {
        outcome = restore_afresh(&mut worker, job, should_stop)?.and(outcome);
    }
    let worker = (outcome.is_ok() && !job.settings.size_only).then_some(worker);
    Ok(Proof { outcome, worker })
}

/// If the worker `has_codec` from its last job, it is sent only the file.
fn run_in(
    worker: &mut Worker,
    job: &Job,
    has_codec: bool,
    should_stop: ShouldStop<'_>,
    advanced: Advanced<'_>,
) -> Result<JobOutcome> {
    // A proof holds spare room for the output at first, and then the original to compare with.
    let own_bytes = if job.single_call.is_some() { 0 } else { job.file.bytes };
    let limits = Limits { settings: &job.settings, own_bytes, usual_time: None };
    let request = match has_codec {
        true => Request::NextFile(Box::new(job.file.clone())),
        false => Request::Job(Box::new(job.clone())),
    };
    Ok(match worker.ask_with_progress(&request, &limits, should_stop, advanced)? {
        Reply::Measured(measurement) => {
            // A peak can come and go between two checks.
            let peak = measurement.peak_bytes().unwrap_or(0);
            Failure::if_over_memory_limit(&job.settings, peak).map_or(Ok(measurement), Err)
        }
        other => Err(other.into_failure().failure),
    })
}

/// Each job gets a new worker, so that its count depends on no other job.
fn count_instructions(
    mut job: Job,
    should_stop: ShouldStop<'_>,
) -> Result<Result<Counts, Failure>> {
    // The limits are for the codec, which has met them. Valgrind needs far more.
    let Settings { block_size, split, .. } = job.settings;
    job.settings = Settings { size_only: true, block_size, split, ..Settings::default() };
    let folder = temporary_folder()?;
    let mut worker = match job.spec.program() {
        Some(_) => Worker::start(&job.spec, false)?,
        None => Worker::counted(folder.path())?,
    };
    let limits = Limits { settings: &job.settings, own_bytes: 0, usual_time: None };
    let request = Request::Count(Box::new(job.clone()), folder.path().into());
    Ok(match worker.ask(&request, &limits, should_stop)? {
        Reply::Counted(instructions) => {
            Ok(Counts { instructions, counted_with: count::conditions(&job.spec) })
        }
        other => {
            let failure = other.into_failure().failure;
            Err(Failure { reason: format!("under Valgrind: {}", failure.reason), ..failure })
        }
    })
}

/// A worker that has held this much is replaced, so that a leak cannot grow for long.
const MAX_PEAK: u64 = 256 << 20;

/// Keeps one worker for a run of small jobs, where starting a process would cost more than the codec.
/// Jobs with equal keys have the same codec and dictionary, which the worker then prepares once.
pub struct WorkerSlot<Key> {
    idle: Option<(Worker, Key)>,
}

impl<Key: PartialEq> WorkerSlot<Key> {
    pub fn new() -> Self {
        Self { idle: None }
    }

    /// Like [`supervise`], and then counts the job's instructions if its settings ask for that.
    pub fn prove(
        &mut self,
        job: Job,
        key: Key,
        should_stop: ShouldStop<'_>,
        advanced: Advanced<'_>,
    ) -> Result<Proof> {
        let to_count = job.settings.count.then(|| job.clone());
        let mut proof = self.prove_in_any_worker(job, key, should_stop, advanced)?;
        if let (Some(job), Ok(measurement)) = (to_count, &mut proof.outcome) {
            match count_instructions(job, should_stop)? {
                Ok(counts) => measurement.counts = Some(counts),
                Err(failure) => proof = Proof { outcome: Err(failure), worker: None },
            }
        }
        Ok(proof)
    }

    fn prove_in_any_worker(
        &mut self,
        mut job: Job,
        key: Key,
        should_stop: ShouldStop<'_>,
        advanced: Advanced<'_>,
    ) -> Result<Proof> {
        if job.shares_worker {
            let (mut worker, has_codec) = match self.idle.take() {
                Some((worker, last_key)) => (worker, last_key == key),
                None => (Worker::for_codecs_in_memory()?, false),
            };
            if let Ok(mut measurement) =
                run_in(&mut worker, &job, has_codec, should_stop, advanced)?
            {
                // This covers all of the worker's jobs: it bounds this one's peak, but is not it.
                let peak = measurement.usage[0].peak_bytes.take().unwrap_or(0);
                self.idle = (peak <= MAX_PEAK).then_some((worker, key));
                return Ok(Proof { outcome: Ok(measurement), worker: None });
            }
        }
        // An earlier job may be to blame, so only a fresh process can fail a proof.
        job.shares_worker = false;
        supervise(&job, should_stop, advanced)
    }
}

/// A library that takes longer than this to load has hung.
const LOADING_SECONDS: f64 = 60.0;

/// What the library says of itself, or why it cannot be used with `keys`.
pub fn describe(file: &Resource, keys: &Keys) -> Result<Result<Description, String>> {
    let settings = Settings { timeout_seconds: Some(LOADING_SECONDS), ..Settings::default() };
    let limits = Limits { settings: &settings, own_bytes: 0, usual_time: Some(Duration::ZERO) };
    let request = Request::Describe(file.path().into(), keys.clone());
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
    let folder = temporary_folder()?;
    let file = folder.path().join("blocks");
    let limits =
        Limits { settings: &job.settings, own_bytes: 3 * job.file.bytes, usual_time: None };
    match prover.ask(&Request::Export(file.clone().into()), &limits, should_stop)? {
        Reply::Done => {}
        other => return Ok(Err(other.into_failure().failure)),
    }
    let request = Request::Restore(Box::new(job.clone()), file.into());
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
