//! The threads that watch over jobs, one for each job that runs at once.

use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use crate::job::{Job, Lane, Outcome};
use crate::{Error, Result, Task};

/// The way to a thread, which ends, with its worker, when the last of these is dropped.
struct Inbox(Sender<(Task, Job, Inbox)>);

type Finished = (Task, Result<Outcome>, Inbox);

pub struct Lanes<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    stop: &'scope AtomicBool,
    idle: Vec<Inbox>,
    running: usize,
    report: Sender<Finished>,
    finished: Receiver<Finished>,
}

impl<'scope, 'env> Lanes<'scope, 'env> {
    pub fn new(scope: &'scope Scope<'scope, 'env>, stop: &'scope AtomicBool) -> Self {
        let (report, finished) = mpsc::channel();
        Self { scope, stop, idle: Vec::new(), running: 0, report, finished }
    }

    pub fn running(&self) -> usize {
        self.running
    }

    pub fn start(&mut self, task: Task, job: Job) -> Result<()> {
        let Inbox(inbox) = self.idle.pop().map_or_else(|| self.open(), Ok)?;
        inbox.send((task, job, Inbox(inbox.clone()))).map_err(|_| Error::Interrupted)?;
        self.running += 1;
        Ok(())
    }

    /// Waits for one of the running jobs.
    pub fn finish_one(&mut self) -> Result<(Task, Outcome)> {
        let (task, outcome, inbox) = self.finished.recv().map_err(|_| Error::Interrupted)?;
        self.idle.push(inbox);
        self.running -= 1;
        Ok((task, outcome?))
    }

    fn open(&self) -> Result<Inbox> {
        let (inbox, jobs) = mpsc::channel();
        let (report, stop) = (self.report.clone(), self.stop);
        let work = move || {
            let mut lane = Lane::default();
            for (task, job, inbox) in jobs {
                drop(report.send((task, lane.measure(job, stop), inbox)));
            }
        };
        let spawned = thread::Builder::new().spawn_scoped(self.scope, work);
        spawned.map(|_| Inbox(inbox)).map_err(Error::io("start a thread for a job"))
    }
}
