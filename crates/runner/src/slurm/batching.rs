//! Which jobs share an array task.

use std::collections::BTreeMap;

use crate::plan::{JobId, Plan};
use crate::rounds::Layout;

/// What a job costs whatever its size, as the bytes that would take about as long.
const BYTES_PER_JOB: u64 = 16 << 10;
/// A small plan is cut into about this many array tasks, so that it still spreads over some nodes.
const MIN_ARRAY_TASKS: u64 = 8;
/// Less is not worth the scheduler's time. More would keep a slow codec's jobs waiting on each other.
const MIN_BYTES: u64 = 1 << 20;
const MAX_BYTES: u64 = 16 << 20;

/// Cuts `jobs` into batches of at most `task_bytes`. A larger job is alone.
pub fn batches(plan: &Plan, jobs: &[JobId], task_bytes: Option<u64>) -> Vec<Vec<JobId>> {
    let weight = |jobs: &[JobId]| {
        let each = jobs.iter().map(|job| plan.input(*job).bytes.saturating_add(BYTES_PER_JOB));
        each.fold(0, u64::saturating_add)
    };
    let usual = (weight(jobs) / MIN_ARRAY_TASKS).clamp(MIN_BYTES, MAX_BYTES);
    let most = task_bytes.unwrap_or(usual);

    // Jobs that would take turns on one machine stay together, unless they are too much for a task.
    let mut parts = Vec::new();
    for together in taking_turns(plan, jobs) {
        if weight(&together) <= task_bytes.unwrap_or(MAX_BYTES) {
            parts.push(together);
        } else {
            parts.extend(together.into_iter().map(|job| vec![job]));
        }
    }

    let mut batches: Vec<Vec<JobId>> = Vec::new();
    let mut held = 0_u64;
    for part in parts {
        held = held.saturating_add(weight(&part));
        match batches.last_mut() {
            Some(batch) if held <= most => batch.extend(part),
            _ => {
                held = weight(&part);
                batches.push(part);
            }
        }
    }
    batches
}

/// The jobs of each set of files that are timed together, file by file. Untimed jobs are alone.
fn taking_turns(plan: &Plan, jobs: &[JobId]) -> Vec<Vec<JobId>> {
    if plan.settings().size_only {
        return jobs.iter().map(|job| vec![*job]).collect();
    }
    let layout = Layout::new(plan, jobs);
    let mut by_set = BTreeMap::<_, Vec<_>>::new();
    for job in jobs {
        by_set.entry(layout.workload_of(*job).set).or_default().push(*job);
    }
    by_set.into_values().collect()
}
