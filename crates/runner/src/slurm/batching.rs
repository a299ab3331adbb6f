//! Which jobs share an array task.

use crate::plan::{JobId, Plan};

/// What a job costs whatever its size, as the bytes that would take about as long.
const SIZE_ONLY_JOB: u64 = 16 << 10;
const TIMED_JOB: u64 = 1 << 20;
/// A small plan is cut into about this many array tasks, so that it still spreads over some nodes.
const FEWEST_ARRAY_TASKS: u64 = 8;
/// Less is not worth the scheduler's time. More would keep a slow codec's jobs waiting on each other.
const LEAST_BYTES: u64 = 1 << 20;
const MOST_BYTES: u64 = 16 << 20;

/// Cuts `jobs`, in order, into batches of at most `task_bytes`. A larger job is alone.
pub fn batches(plan: &Plan, jobs: &[JobId], task_bytes: Option<u64>) -> Vec<Vec<JobId>> {
    let fixed = if plan.settings().size_only { SIZE_ONLY_JOB } else { TIMED_JOB };
    let weight = |job: &JobId| plan.input(*job).bytes.saturating_add(fixed);
    let total = jobs.iter().map(weight).fold(0, u64::saturating_add);
    let most = task_bytes.unwrap_or((total / FEWEST_ARRAY_TASKS).clamp(LEAST_BYTES, MOST_BYTES));

    let mut batches: Vec<Vec<JobId>> = Vec::new();
    let mut held = 0_u64;
    for job in jobs {
        held = held.saturating_add(weight(job));
        match batches.last_mut() {
            Some(batch) if held <= most => batch.push(*job),
            _ => {
                held = weight(job);
                batches.push(vec![*job]);
            }
        }
    }
    batches
}
