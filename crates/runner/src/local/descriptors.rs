//! Keeps a run within its limit on open files.

use crate::os;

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
