//! One worker for a run of small jobs, where starting a process would cost more than the codec.

use super::process::{ShouldStop, Worker};
use super::protocol::Job;
use super::supervisor::{Proof, run_in, supervise};
use crate::error::Result;
use crate::outcome::Measurement;

/// A worker that has held this much is replaced, so that a leak cannot grow for long.
const LARGEST_PEAK: u64 = 256 << 20;

/// Proves jobs one after another, and keeps its worker between those that may share it.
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
        self.idle = (peak <= LARGEST_PEAK).then_some(worker);
        Ok(Some(measurement))
    }
}
