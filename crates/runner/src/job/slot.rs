//! One worker for a run of small jobs, where starting a process would cost more than the codec.

use ltcb_results::{Error, Result};

use super::protocol::{Job, WorkerRequest};
use super::supervisor::{ShouldStop, WatchOutcome, Worker, supervise};
use crate::outcome::{Failure, Measurement, Outcome};

/// A worker that has held this much is replaced, so that a leak cannot grow for long.
const LARGEST_PEAK: u64 = 256 << 20;

/// Measures jobs one after another, and keeps its worker between those that may share it.
#[derive(Default)]
pub struct WorkerSlot {
    idle: Option<Worker>,
}

impl WorkerSlot {
    /// Like [`supervise`].
    pub fn measure(&mut self, mut job: Job, should_stop: ShouldStop<'_>) -> Result<Outcome> {
        if !job.shares_worker {
            return supervise(&job, should_stop);
        }
        if let Some(measurement) = self.try_shared(&job, should_stop)? {
            return Ok(Outcome::Ok(measurement));
        }
        // An earlier job may be to blame, so only a fresh process can fail a row.
        job.shares_worker = false;
        supervise(&job, should_stop)
    }

    fn try_shared(
        &mut self,
        job: &Job,
        should_stop: ShouldStop<'_>,
    ) -> Result<Option<Measurement>> {
        let request = WorkerRequest { job: job.clone(), scratch: None };
        let worker = match self.idle.take() {
            Some(mut worker) => worker.send(&request).map(|()| worker),
            None => Worker::start(&request),
        };
        let worker = worker.map_err(Error::io("start a process for a job"))?;
        let WatchOutcome::Answered(outcome) = worker.watch(job, should_stop)? else {
            return Ok(None);
        };
        let Ok(measurement) = *outcome else { return Ok(None) };
        // This covers all of the worker's jobs: it bounds this one's peak, but is not it.
        let peak = measurement.compress_peak_bytes.unwrap_or(0);
        if Failure::if_over_memory_limit(&job.settings, peak).is_some() {
            return Ok(None);
        }
        self.idle = (peak <= LARGEST_PEAK).then_some(worker);
        Ok(Some(Measurement {
            compressed_bytes: measurement.compressed_bytes,
            ..Measurement::default()
        }))
    }
}
