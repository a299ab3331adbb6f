//! Which jobs share an array task.

use crate::{Plan, Task};

/// What a job costs whatever its size, as the bytes that would take about as long.
const SIZE_ONLY_JOB: u64 = 16 << 10;
const TIMED_JOB: u64 = 1 << 20;
/// A small plan is cut into about this many tasks, so that it still spreads over some nodes.
const FEWEST_TASKS: u64 = 8;
/// Less is not worth the scheduler's time. More would keep a slow codec's jobs waiting on each other.
const LEAST_BYTES: u64 = 1 << 20;
const MOST_BYTES: u64 = 16 << 20;

/// Cuts `tasks`, in order, into runs of at most `task_bytes`. A larger job is alone.
pub fn batches(plan: &Plan, tasks: &[Task], task_bytes: Option<u64>) -> Vec<Vec<Task>> {
    let fixed = if plan.settings().size_only { SIZE_ONLY_JOB } else { TIMED_JOB };
    let weight = |task: &Task| plan.input(*task).bytes.saturating_add(fixed);
    let total = tasks.iter().map(weight).fold(0, u64::saturating_add);
    let most = task_bytes.unwrap_or((total / FEWEST_TASKS).clamp(LEAST_BYTES, MOST_BYTES));

    let mut batches: Vec<Vec<Task>> = Vec::new();
    let mut held = 0_u64;
    for task in tasks {
        held = held.saturating_add(weight(task));
        match batches.last_mut() {
            Some(batch) if held <= most => batch.push(*task),
            _ => {
                held = weight(task);
                batches.push(vec![*task]);
            }
        }
    }
    batches
}
