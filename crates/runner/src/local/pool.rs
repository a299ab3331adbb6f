//! The threads that supervise jobs, one for each job that runs at once.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use ltcb_results::Direction;

use crate::error::{Error, Result};
use crate::job::process::ShouldStop;
use crate::job::protocol::Job;
use crate::job::supervisor::{Proof, WorkerSlot};
use crate::plan::JobId;
use crate::rounds::WorkloadId;

/// Sends jobs to one thread. The thread and its worker end when the last of these is dropped.
struct ThreadHandle(Sender<(JobId, WorkloadId, Job, ThreadHandle)>);

enum Report {
    Advanced(Direction, f64),
    /// A thread returns its handle with each proof, to show that it is idle.
    Finished(Box<Result<Proof>>, ThreadHandle),
}

pub struct Pool<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    pub should_stop: ShouldStop<'scope>,
    idle: Vec<ThreadHandle>,
    pub running: usize,
    report: Sender<(JobId, Report)>,
    finished: Receiver<(JobId, Report)>,
}

impl<'scope, 'env> Pool<'scope, 'env> {
    pub fn new(scope: &'scope Scope<'scope, 'env>, should_stop: ShouldStop<'scope>) -> Self {
        let (report, finished) = mpsc::channel();
        Self { scope, should_stop, idle: Vec::new(), running: 0, report, finished }
    }

    pub fn start(&mut self, id: JobId, workload: WorkloadId, job: Job) -> Result<()> {
        let ThreadHandle(sender) = self.idle.pop().map_or_else(|| self.spawn(), Ok)?;
        sender
            .send((id, workload, job, ThreadHandle(sender.clone())))
            .map_err(|_| Error::Interrupted)?;
        self.running += 1;
        Ok(())
    }

    /// Waits for one of the running jobs. Meanwhile `advanced` hears how far any has got.
    pub fn finish_one(
        &mut self,
        mut advanced: impl FnMut(JobId, Direction, f64) -> Result<()>,
    ) -> Result<(JobId, Proof)> {
        loop {
            match self.finished.recv().map_err(|_| Error::Interrupted)? {
                (id, Report::Advanced(direction, fraction)) => advanced(id, direction, fraction)?,
                (id, Report::Finished(proof, handle)) => {
                    self.idle.push(handle);
                    self.running -= 1;
                    return Ok((id, (*proof)?));
                }
            }
        }
    }

    fn spawn(&self) -> Result<ThreadHandle> {
        let (sender, jobs) = mpsc::channel();
        let (report, should_stop) = (self.report.clone(), self.should_stop);
        let work = move || {
            let mut slot = WorkerSlot::new();
            for (id, workload, job, handle) in jobs {
                let advanced = |direction, fraction| {
                    drop(report.send((id, Report::Advanced(direction, fraction))))
                };
                let proof = slot.prove(job, workload, should_stop, &advanced);
                drop(report.send((id, Report::Finished(Box::new(proof), handle))));
            }
        };
        let spawned = thread::Builder::new().spawn_scoped(self.scope, work);
        spawned.map(|_| ThreadHandle(sender)).map_err(Error::io("start a thread for a job"))
    }
}
