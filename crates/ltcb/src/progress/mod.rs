//! Progress on standard error: a bar on a terminal, and otherwise a plain line now and then.

mod call;
mod estimate;
mod jobs;
mod transfers;

use std::any::Any;
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use call::showing_progress;
use ltcb_corpus::{Event, Observer};
use ltcb_runner::{Caller, JobEvent, Plan};
pub use transfers::Transfers;

use self::jobs::Jobs;
use crate::{claims, interrupt};

/// The caller of every study: it shows progress on standard error, and cancels at Ctrl-C.
#[derive(Default)]
pub struct Console {
    transfers: Transfers,
    stop: Arc<AtomicBool>,
    running: RefCell<Option<Jobs>>,
}

impl Observer for Console {
    fn event(&self, event: Event<'_>) {
        self.transfers.event(event);
    }
}

impl Caller for Console {
    fn stop(&self) -> &AtomicBool {
        &self.stop
    }

    fn outputs(&self) -> Vec<PathBuf> {
        claims::own_paths()
    }

    fn begin_stoppable_work(&self) -> Box<dyn Any> {
        // If signals cannot be caught, one ends this process, and the jobs then end themselves.
        Box::new(interrupt::catch_signals(&self.stop).ok())
    }

    fn on_jobs(&self, plan: &Plan, event: JobEvent<'_>) {
        let mut running = self.running.borrow_mut();
        match (event, running.as_mut()) {
            (JobEvent::Began { jobs, at_once }, _) => {
                *running = Some(Jobs::new(plan, jobs, at_once))
            }
            (JobEvent::Progress(progress), Some(jobs)) => jobs.update(plan, progress),
            (JobEvent::Ended, _) => *running = None,
            _ => {}
        }
    }
}
