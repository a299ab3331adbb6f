//! Keeps jobs that run at once within the machine's memory and the limit on open files.

use std::collections::{HashMap, HashSet};

use crate::os;
use crate::plan::{JobId, Plan};

/// A guess at a job's memory until its codec has shown that it needs more. It covers `xz:9`.
const GUESS_PER_INPUT_BYTE: u64 = 14;
const GUESS_BASE: u64 = 128 << 20;

pub struct MemoryBudget<'a> {
    plan: &'a Plan,
    available: u64,
    reserved: HashMap<JobId, u64>,
    /// By spec.
    largest_peak: HashMap<usize, u64>,
    /// Jobs that get the whole machine.
    isolated: HashSet<JobId>,
}

impl<'a> MemoryBudget<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let (reserved, largest_peak, isolated) = Default::default();
        let available = os::available_bytes().unwrap_or(u64::MAX);
        Self { plan, available, reserved, largest_peak, isolated }
    }

    pub fn available_bytes(&self) -> u64 {
        self.available
    }

    /// Whether `job` may start now. A job on its own always may.
    pub fn try_reserve(&mut self, job: JobId) -> bool {
        let needed = self.estimate(job);
        let total = self.reserved.values().fold(needed, |sum, bytes| sum.saturating_add(*bytes));
        let fits = self.reserved.is_empty() || total <= self.available;
        if fits {
            self.reserved.insert(job, needed);
        }
        fits
    }

    pub fn release(&mut self, job: JobId, peak_bytes: Option<u64>) {
        self.reserved.remove(&job);
        let largest = self.largest_peak.entry(job.spec).or_default();
        *largest = peak_bytes.unwrap_or(0).max(*largest);
    }

    /// Makes `job` run alone from now on. Returns false if it did already.
    pub fn isolate(&mut self, job: JobId) -> bool {
        self.isolated.insert(job)
    }

    /// What `job` may need.
    pub fn estimate(&self, job: JobId) -> u64 {
        if self.isolated.contains(&job) {
            return self.available;
        }
        let bytes = self.plan.input(job).bytes;
        let guess = bytes.saturating_mul(GUESS_PER_INPUT_BYTE).saturating_add(GUESS_BASE);
        let estimate = guess.max(self.largest_peak.get(&job.spec).copied().unwrap_or(0));
        self.plan.settings().memory_limit.map_or(estimate, |limit| estimate.min(limit))
    }
}

/// For the results file, its replacement, and what is read from `/proc`.
const RESERVED: u64 = 8;
/// A worker has two, and six more while it starts.
const PER_RUNNING_JOB: u64 = 10;
const PER_WAITING_WORKER: u64 = 2;

/// How many workers there is room for.
pub struct DescriptorBudget {
    pub at_once: usize,
    /// Timed workers that wait for their turns.
    pub waiting: usize,
}

impl DescriptorBudget {
    pub fn new(at_once: usize, is_timed: bool) -> Self {
        let limit = os::inherited_limits().open_files.unwrap_or(u64::MAX);
        let open = std::fs::read_dir("/dev/fd").map_or(0, Iterator::count);
        let spare = limit.saturating_sub(open as u64 + RESERVED);
        let count = |number: u64| usize::try_from(number).unwrap_or(usize::MAX).max(1);
        let for_running = if is_timed { spare / 2 } else { spare };
        let at_once = at_once.clamp(1, count(for_running / PER_RUNNING_JOB));
        let rest = spare.saturating_sub(at_once as u64 * PER_RUNNING_JOB);
        Self { at_once, waiting: count(rest / PER_WAITING_WORKER) }
    }
}
