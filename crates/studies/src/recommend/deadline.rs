//! Measuring that stops at a given time.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use ltcb_corpus::{Event, Input, Observer};
use ltcb_results::{Results, RunDescription, Status};
use ltcb_runner::{Caller, Harness, JobEvent, Plan, Progress};

use crate::error::Result;

const CHECK_INTERVAL: Duration = Duration::from_millis(50);

pub fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

/// The results of `description` on `inputs`, or None if `deadline` comes first.
pub fn measure_by(
    harness: Harness,
    deadline: Option<Instant>,
    description: &RunDescription,
    inputs: &[Input],
) -> Result<Option<Results>> {
    let specs = harness.specs(description)?;
    let caller = StoppedOnTime { outer: harness.caller, stop: AtomicBool::new(false) };
    let (stop, cancelled) = (&caller.stop, harness.caller.stop());
    let measured = thread::scope(|scope| {
        let (_measuring, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            while ended.recv_timeout(CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if cancelled.load(Ordering::Relaxed) || has_passed(deadline) {
                    stop.store(true, Ordering::Relaxed);
                }
            }
        });
        Harness { caller: &caller, ..harness }.measure(description, inputs.to_vec(), specs)
    });
    harness.fail_if_cancelled()?;
    match measured {
        Err(ltcb_runner::Error::Interrupted) => Ok(None),
        other => Ok(Some(other?)),
    }
}

/// Has a flag of its own, since no study may change its caller's.
struct StoppedOnTime<'a> {
    outer: &'a dyn Caller,
    stop: AtomicBool,
}

impl Observer for StoppedOnTime<'_> {
    fn event(&self, event: Event<'_>) {
        self.outer.event(event);
    }
}

impl Caller for StoppedOnTime<'_> {
    fn stop(&self) -> &AtomicBool {
        &self.stop
    }

    fn begin_stoppable_work(&self) -> Box<dyn std::any::Any> {
        self.outer.begin_stoppable_work()
    }

    /// A search has many short plans, on copies whose names mean nothing to the user.
    fn on_jobs(&self, plan: &Plan, event: JobEvent<'_>) {
        let is_worth_showing = match event {
            JobEvent::Progress(Progress::Finished(_, row)) => row.status == Status::Ok,
            JobEvent::Progress(_) => false,
            _ => true,
        };
        if is_worth_showing {
            self.outer.on_jobs(plan, event);
        }
    }
}
