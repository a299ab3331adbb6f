//! One worker for a run of small jobs, where starting a process would cost more than the codec.

use std::sync::atomic::AtomicBool;

use super::supervisor::{Worker, over_memory_limit, supervise};
use super::{Figures, Job, Order, Outcome};
use crate::{Error, Result};

/// A worker that has held this much is replaced, so that a leak cannot grow for long.
const LARGEST_PEAK: u64 = 256 << 20;

/// Measures jobs one after another, and keeps its worker between those that may share it.
#[derive(Default)]
pub struct Lane {
    idle: Option<Worker>,
}

impl Lane {
    /// Like [`supervise`].
    pub fn measure(&mut self, mut job: Job, stop: &AtomicBool) -> Result<Outcome> {
        if !job.shares_worker {
            return supervise(&job, stop);
        }
        if let Some(figures) = self.try_shared(&job, stop)? {
            return Ok(Ok(figures));
        }
        // An earlier job may be to blame, so only a fresh process can fail a row.
        job.shares_worker = false;
        supervise(&job, stop)
    }

    fn try_shared(&mut self, job: &Job, stop: &AtomicBool) -> Result<Option<Figures>> {
        let order = Order { job: job.clone(), scratch: None };
        let worker = match self.idle.take() {
            Some(mut worker) => worker.send(&order).map(|()| worker),
            None => Worker::start(&order),
        };
        let worker = worker.map_err(Error::io("start a process for a job"))?;
        let Ok(Ok(figures)) = worker.watch(job, stop)? else { return Ok(None) };
        // This covers all of the worker's jobs: it bounds this one's peak, but is not it.
        let peak = figures.compress_peak_bytes.unwrap_or(0);
        if over_memory_limit(job, peak).is_some() {
            return Ok(None);
        }
        self.idle = (peak <= LARGEST_PEAK).then_some(worker);
        Ok(Some(Figures { compressed_bytes: figures.compressed_bytes, ..Figures::default() }))
    }
}
