//! The workloads that take turns with each other, and the bounds on how many wait.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::layout::{Layout, WorkloadId};
use super::series::{EXTRA_ROUNDS, ROUNDS, Series};
use super::workload::{MANY_MESSAGES, Timed, Workload};
use crate::error::{Error, Result};
use crate::job::process::{ShouldStop, Worker};
use crate::job::turn::typical_clock;
use crate::outcome::Measurement;
use crate::plan::JobId;

/// Each has a process and two descriptors.
const MAX_WORKLOADS: usize = 100;
/// Waiting workers hold at most this fraction of the available memory.
const MAX_SHARE_OF_MEMORY: u64 = 4;
/// Rows are saved when their group ends, so this bounds what an interrupted run has to do again.
const MAX_PROOF_SECONDS: f64 = 60.0;
/// No extra round starts once they have taken this share of the usual ones' time. The last of them
/// and its new workers then still fit in as much again.
const MAX_SHARE_OF_EXTRA_ROUNDS: f64 = 0.85;

#[derive(Default)]
struct Proved {
    jobs: Vec<(JobId, Measurement)>,
    worker: Option<Worker>,
    file_bytes: u64,
    peak_bytes: u64,
}

pub struct Group<'a> {
    layout: &'a Layout<'a>,
    available_bytes: u64,
    max_workloads: usize,
    proved: BTreeMap<WorkloadId, Proved>,
    proof_seconds: f64,
    /// None once it takes no more jobs.
    last_started: Option<JobId>,
    /// The typical clock of the first jobs that were timed, at which all of a run's times are given.
    hertz: Option<f64>,
}

impl<'a> Group<'a> {
    /// There are descriptors for `max_workers`.
    pub fn new(layout: &'a Layout<'a>, available_bytes: u64, max_workers: usize) -> Self {
        let max_workloads = max_workers.min(MAX_WORKLOADS);
        let (proved, proof_seconds, last_started, hertz) = Default::default();
        Self { layout, available_bytes, max_workloads, proved, proof_seconds, last_started, hertz }
    }

    pub fn is_empty(&self) -> bool {
        self.proved.is_empty()
    }

    /// Whether `job`, whose proof may need `needed_bytes`, can start before this group is timed.
    pub fn has_room_for(&self, job: JobId, needed_bytes: u64) -> bool {
        let Some(last) = self.last_started.filter(|_| !self.is_empty()) else {
            return self.is_empty();
        };
        let (workload, last_workload) =
            (self.layout.workload_of(job), self.layout.workload_of(last));
        if workload == last_workload {
            return true;
        }
        // A new set of files needs room for all its codecs, which should share their rounds.
        let (workloads, parts) = if workload.set == last_workload.set {
            (1, 1)
        } else {
            (self.layout.plan.specs.len(), 2)
        };
        let held_bytes = self.held_bytes();
        self.layout.plan.input(job).corpus == self.layout.plan.input(last).corpus
            && self.proved.len() + workloads <= self.max_workloads
            && self.proof_seconds < MAX_PROOF_SECONDS / parts as f64
            && held_bytes < self.available_bytes / MAX_SHARE_OF_MEMORY / parts
            && held_bytes.saturating_add(needed_bytes) <= self.available_bytes
    }

    pub fn note_start(&mut self, job: JobId) {
        self.last_started = Some(job);
    }

    /// Makes the next job wait until this group is timed, and its workers are gone.
    pub fn close(&mut self) {
        self.last_started = None;
    }

    /// Adds a proved job. Its worker is kept if the file is timed alone, so that a long compression need
    /// not be made again only to time the decompression.
    pub fn add(&mut self, job: JobId, proof: Measurement, worker: Option<Worker>) {
        self.proof_seconds += proof.seconds();
        let proved = self.proved.entry(self.layout.workload_of(job)).or_default();
        proved.file_bytes += self.layout.plan.input(job).bytes;
        let threads = self.layout.plan.settings().threads.unwrap_or(1) as u64;
        let peaks = proof.usage.map(|usage| usage.peak_bytes);
        proved.peak_bytes =
            proved.peak_bytes.max(peaks.into_iter().flatten().sum::<u64>() * threads);
        let (plan, messages) = (self.layout.plan, proof.messages);
        let is_spread = plan.spec(job).program().is_none() && plan.threads_for(messages) > 1;
        let is_kept =
            self.layout.is_alone_in_its_set(job) && !is_spread && messages < MANY_MESSAGES;
        proved.worker = worker.filter(|_| is_kept);
        proved.worker.iter_mut().for_each(Worker::wait);
        proved.jobs.push((job, proof));
    }

    /// Times its jobs, `at_once` workloads at a time, and is empty afterwards. Before each round
    /// and after the last, `report` gets the jobs that have ended and the next round's number.
    pub fn time(
        &mut self,
        at_once: usize,
        should_stop: ShouldStop<'_>,
        mut report: impl FnMut(Vec<Timed>, Option<u32>) -> Result<()>,
    ) -> Result<()> {
        self.proof_seconds = 0.0;
        let proved = std::mem::take(&mut self.proved).into_values();
        let mut workloads = Vec::from_iter(proved.map(|Proved { mut jobs, worker, .. }| {
            jobs.sort_by_key(|(job, _)| *job);
            Workload::new(self.layout.plan, jobs, worker)
        }));
        let mut ended = Vec::new();
        for round in 1..=ROUNDS + EXTRA_ROUNDS {
            let all = || workloads.iter().flat_map(|one| &one.series);
            let usual: Duration = all().map(Series::usual_time).sum();
            let extra: Duration = all().map(Series::extra_time).sum();
            if round > ROUNDS && extra >= usual.mul_f64(MAX_SHARE_OF_EXTRA_ROUNDS) {
                break;
            }
            report(ended, Some(round.min(ROUNDS)))?;
            ended = take_turns(&mut workloads, round, at_once, should_stop)?;
        }
        let times = workloads.iter().flat_map(|one| &one.series).flat_map(Series::times);
        self.hertz = self.hertz.or(typical_clock(times));
        ended.extend(workloads.into_iter().flat_map(|workload| workload.finish(self.hertz)));
        report(ended, None)
    }

    /// About what its workers hold once they have all taken a turn.
    fn held_bytes(&self) -> u64 {
        self.proved.values().map(|proved| 3 * proved.file_bytes + proved.peak_bytes).sum()
    }
}

/// One round. Returns the jobs that have failed.
fn take_turns(
    workloads: &mut [Workload<'_>],
    round: u32,
    at_once: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<Timed>> {
    let other_threads = at_once.min(workloads.len()).saturating_sub(1);
    let queue = Mutex::new(workloads.iter_mut());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let serve = || -> Result<Vec<Timed>> {
        let mut failed = Vec::new();
        while let Some(workload) = next() {
            failed.extend(workload.take_turn(round, should_stop)?);
        }
        Ok(failed)
    };
    thread::scope(|scope| {
        let threads = (0..other_threads).map(|_| thread::Builder::new().spawn_scoped(scope, serve));
        let threads = threads.collect::<std::io::Result<Vec<_>>>();
        let mut failed = serve()?;
        for thread in threads.map_err(Error::io("start a thread for a job"))? {
            failed.extend(thread.join().map_err(|_| Error::Interrupted)??);
        }
        Ok(failed)
    })
}
