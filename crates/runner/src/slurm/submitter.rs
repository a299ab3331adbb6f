//! Submits what is missing, follows the journals, and retries what an ended array task left
//! unfinished.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{fs, mem, thread};

use ltcb_results::{Machine, Row};

use super::batch::{Assignment, Batch};
use super::batching;
use super::folder::WorkFolder;
use super::journal::{Reader, Record};
use super::task_files::TaskFiles;
use super::tools::{self, Entry, Submission};
use super::waves::Wave;
use crate::error::{Error, Result};
use crate::executor::Progress;
use crate::outcome::Failure;
use crate::plan::{JobId, Plan};

/// The waits between questions to the controller. They grow with the age of the run.
const MIN_WAIT: Duration = Duration::from_secs(2);
const MAX_WAIT: Duration = Duration::from_secs(60);
/// A wait is the age of the run divided by this.
const AGE_PER_WAIT: u32 = 10;
const JOURNAL_READS_PER_WAIT: u32 = 6;
const TICK: Duration = Duration::from_millis(50);

/// How a run's jobs are submitted to Slurm.
#[derive(Clone, Debug)]
pub struct SlurmOptions {
    /// The user's options for `sbatch`.
    pub sbatch: Vec<String>,
    /// About how much input each array task gets, in place of an amount that suits the plan.
    pub task_bytes: Option<u64>,
    /// The most array tasks that may run together, over all of the run's arrays.
    pub tasks_at_once: Option<NonZero<usize>>,
    /// Asked when the run ends early. Unless it says yes, the array tasks run on.
    pub should_cancel: fn() -> bool,
}

/// What every submission of a run has in common.
pub struct Submissions {
    pub options: SlurmOptions,
    pub folder: WorkFolder,
    pub executable: PathBuf,
    pub executable_sha256: String,
}

/// An array task that may still add rows.
struct ArrayTask {
    files: TaskFiles,
    journal: Reader,
    assignment: Assignment,
    started: HashSet<JobId>,
    has_rows: bool,
    /// Known to have been in the queue during this run, so its failures count.
    is_current: bool,
}

impl ArrayTask {
    fn new(files: TaskFiles, assignment: Assignment, is_current: bool) -> Self {
        let journal = Reader::new(files.journal());
        Self { files, journal, assignment, started: HashSet::new(), has_rows: false, is_current }
    }
}

pub struct Submitter<'a> {
    common: &'a Submissions,
    plan: &'a Plan,
    at_once: usize,
    stop: &'a AtomicBool,
    wanted: BTreeSet<JobId>,
    tasks: Vec<ArrayTask>,
    /// Jobs that have had the first of their two tries.
    tried: HashSet<JobId>,
    /// Jobs that were cut off, and get an array task's whole time and memory on their second try.
    alone: HashSet<JobId>,
    largest_array: Option<usize>,
    /// How many of our array tasks the queue held when it last refused more.
    queued_when_full: Option<usize>,
    events: Vec<Progress>,
}

impl<'a> Submitter<'a> {
    pub fn new(
        common: &'a Submissions,
        plan: &'a Plan,
        jobs: &[JobId],
        at_once: usize,
        stop: &'a AtomicBool,
    ) -> Result<Self> {
        let earlier = common.folder.batches(plan)?.into_iter();
        Ok(Self {
            common,
            plan,
            at_once,
            stop,
            wanted: jobs.iter().copied().collect(),
            tasks: earlier.map(|(files, old)| ArrayTask::new(files, old, false)).collect(),
            tried: HashSet::new(),
            alone: HashSet::new(),
            largest_array: None,
            queued_when_full: None,
            events: Vec::new(),
        })
    }

    pub fn run(mut self, on_progress: &mut dyn FnMut(Progress) -> Result<()>) -> Result<()> {
        let start = Instant::now();
        for round in 0_u64.. {
            let stepped = if round % u64::from(JOURNAL_READS_PER_WAIT) == 0 {
                self.check_queue().and_then(|()| self.submit_missing())
            } else {
                self.read_journals()
            };
            self.events.drain(..).try_for_each(&mut *on_progress)?;
            stepped?;
            if self.wanted.is_empty() {
                break;
            }
            let wait = (start.elapsed() / AGE_PER_WAIT).clamp(MIN_WAIT, MAX_WAIT);
            self.sleep(wait / JOURNAL_READS_PER_WAIT)?;
        }
        Ok(())
    }

    fn sleep(&self, time: Duration) -> Result<()> {
        let start = Instant::now();
        while !self.stop.load(Ordering::Relaxed) {
            if start.elapsed() >= time {
                return Ok(());
            }
            thread::sleep(TICK);
        }
        Err(Error::Interrupted)
    }

    fn read_journals(&mut self) -> Result<()> {
        for mut task in mem::take(&mut self.tasks) {
            self.read_journal(&mut task, false)?;
            self.tasks.push(task);
        }
        Ok(())
    }

    fn read_journal(&mut self, task: &mut ArrayTask, has_ended: bool) -> Result<()> {
        let records = task.journal.read_new(has_ended);
        for record in records.map_err(self.common.folder.unreadable())? {
            let (Record::Started(place) | Record::Proved(place) | Record::Finished(place, _)) =
                record;
            task.has_rows |= matches!(record, Record::Finished(..));
            let job = task.assignment.job(place);
            let Some(job) = job.filter(|job| self.wanted.contains(job)) else { continue };
            match record {
                Record::Started(_) => {
                    task.started.insert(job);
                    self.events.push(Progress::Started(job));
                }
                Record::Proved(_) => drop(task.started.remove(&job)),
                Record::Finished(_, row) => {
                    let Some(row) = task.assignment.checked(self.plan, job, row) else {
                        continue;
                    };
                    task.started.remove(&job);
                    if !row.retry || (task.is_current && !self.tried.insert(job)) {
                        self.finish(job, row);
                    }
                }
            }
        }
        Ok(())
    }

    fn notify(&mut self, notice: String) {
        self.events.push(Progress::Notice(notice));
    }

    fn finish(&mut self, job: JobId, row: Box<Row>) {
        self.wanted.remove(&job);
        self.events.push(Progress::Finished(job, row));
    }

    /// Forgets the array tasks that have left the queue. Their journals are read after it, so no
    /// row is missed.
    fn check_queue(&mut self) -> Result<()> {
        let names =
            BTreeSet::from_iter(self.tasks.iter().map(|task| task.files.array_name().into()));
        if names.is_empty() {
            return Ok(());
        }
        let queue = match tools::queue(&Vec::from_iter(names), self.stop) {
            // A controller that is restarting says nothing about the array tasks, which run on.
            Err(Error::Slurm(cause)) => {
                self.notify(format!("{cause}; asking again later"));
                return Ok(());
            }
            queue => queue?,
        };
        let entries: HashMap<_, _> = queue.iter().map(|e| ((&*e.name, e.index), e)).collect();
        let mut unwanted = Vec::new();
        for mut task in mem::take(&mut self.tasks) {
            let find = |index| entries.get(&(task.files.array_name(), index)).copied();
            let entry = find(Some(task.files.index)).or_else(|| find(None));
            let active = entry.filter(|entry| entry.is_active());
            task.is_current |= active.is_some();
            self.read_journal(&mut task, active.is_none())?;
            match active {
                Some(entry)
                    if entry.index.is_some()
                        && task.assignment.jobs.iter().all(Option::is_none) =>
                {
                    unwanted.push(entry.id.clone());
                }
                Some(_) => self.tasks.push(task),
                None if task.is_current => self.retry_or_fail(&task, entry),
                None => {}
            }
        }
        if !unwanted.is_empty() {
            tools::cancel(&unwanted)?;
            self.notify(format!(
                "cancelled {} Slurm tasks that the plan no longer has",
                unwanted.len()
            ));
        }
        self.events.extend(reason_for_waiting(&queue).map(Progress::Waiting));
        Ok(())
    }

    /// Deals with the jobs that `task` left unfinished. A job that it was running has used one
    /// of its two tries, and so has every job if it did nothing at all. The others are simply
    /// submitted again.
    fn retry_or_fail(&mut self, task: &ArrayTask, entry: Option<&Entry>) {
        let did_nothing = !task.has_rows && task.started.is_empty();
        let was_tried = |job: &JobId| did_nothing || task.started.contains(job);
        let mut failed = Vec::from_iter(task.assignment.jobs.iter().flatten().copied());
        failed.retain(|job| self.wanted.contains(job) && was_tried(job));
        if failed.is_empty() {
            return;
        }
        let ending = entry.map_or("left the queue".to_owned(), |e| format!("ended as {}", e.state));
        let log = task.files.last_log_line().map_or(String::new(), |line| format!(": {line}"));
        if failed.iter().any(|job| !self.tried.contains(job)) {
            self.notify(format!("a Slurm task {ending}{log}; submitting its jobs again"));
        }
        self.alone.extend(&task.started);
        for job in failed {
            if !self.tried.insert(job) {
                let failure = Failure::transient(format!("its Slurm task {ending}{log}"));
                let row = self.plan.row(job, &Machine::default(), Err(failure));
                self.finish(job, Box::new(row));
            }
        }
    }

    fn submit_missing(&mut self) -> Result<()> {
        let assigned = self.tasks.iter().flat_map(|task| &task.assignment.jobs);
        let covered: HashSet<_> = assigned.flatten().collect();
        let missing = self.wanted.iter().filter(|job| !covered.contains(job));
        let (alone, together): (Vec<JobId>, Vec<JobId>) =
            missing.partition(|job| self.alone.contains(job));
        let mut batches = batching::batches(self.plan, &together, self.common.options.task_bytes);
        batches.extend(alone.into_iter().map(|job| vec![job]));
        if batches.is_empty() {
            return Ok(());
        }
        let largest = self.largest_array.map_or_else(|| tools::largest_array(self.stop), Ok)?;
        self.largest_array = Some(largest);
        match self.submit_wave(&batches, largest) {
            Err(Error::Slurm(cause)) if !self.tasks.is_empty() => {
                self.notify(format!("{cause}; trying again later"));
                Ok(())
            }
            submitted => submitted,
        }
    }

    /// Submits as many of `batches` as the queue takes.
    fn submit_wave(&mut self, mut batches: &[Vec<JobId>], largest_array: usize) -> Result<()> {
        let room = self.queued_when_full.map(|full| full.saturating_sub(self.tasks.len()));
        let mut wave = Wave::new(largest_array, room);
        while let offered @ 1.. = wave.offer(batches.len().min(self.room_under_cap())) {
            let (array, rest) = batches.split_at(offered);
            match self.submit(array)? {
                Submission::Queued(_) => {
                    wave.accepted();
                    batches = rest;
                }
                _ if wave.refused() => {}
                Submission::Refused(cause) if self.tasks.is_empty() => {
                    return Err(Error::Slurm(cause));
                }
                Submission::Refused(cause) | Submission::QueueIsFull(cause) => {
                    if self.queued_when_full.replace(self.tasks.len()).is_none() {
                        self.notify(format!(
                            "{cause}; submitting the rest as the queue makes room"
                        ));
                    }
                    let is_idle = self.tasks.is_empty();
                    self.events
                        .extend(is_idle.then(|| Progress::Waiting("Slurm's queue is full".into())));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Slurm holds only one array to `tasks_at_once`, so any other must fit beside what is queued.
    fn room_under_cap(&self) -> usize {
        match (self.common.options.tasks_at_once, self.tasks.len()) {
            (Some(most), queued @ 1..) => most.get().saturating_sub(queued),
            _ => usize::MAX,
        }
    }

    fn submit(&mut self, batches: &[Vec<JobId>]) -> Result<Submission> {
        let Submissions { folder, executable, executable_sha256, .. } = self.common;
        if !ltcb_files::sha256_file(executable).is_ok_and(|now| now == *executable_sha256) {
            let cause = std::io::Error::other("it was rebuilt or removed during the run");
            return Err(Error::io(format!("submit {}", executable.display()))(cause));
        }
        let batch =
            |jobs: &Vec<JobId>| Batch::new(self.plan, jobs, self.at_once, executable_sha256);
        let (array, files) = folder.add_array(batches.iter().map(batch))?;

        // The user's options come after these, and so override them.
        let settings = self.plan.settings();
        let cpus = self.at_once * settings.threads.unwrap_or(1);
        let mut options = vec!["--nodes=1".to_owned(), format!("--cpus-per-task={cpus}")];
        options.extend((!settings.size_only && !settings.overlapped).then(|| "--exclusive".into()));
        options.extend_from_slice(&self.common.options.sbatch);
        let at_once = self.common.options.tasks_at_once.map(|most| most.get().min(files.len()));
        let submitted =
            tools::submit(&array, files.len(), at_once, executable, &options, self.stop);
        let Ok(Submission::Queued(number)) = &submitted else {
            if matches!(submitted, Ok(_) | Err(Error::Slurm(_))) {
                // Should it have reached the queue after all, its array tasks will find nothing to do.
                let _ = fs::remove_dir_all(&array);
            }
            return submitted;
        };
        let count: usize = batches.iter().map(Vec::len).sum();
        self.notify(format!("submitted Slurm job {number}: {count} jobs in {} tasks", files.len()));
        for (files, jobs) in files.into_iter().zip(batches) {
            let jobs = jobs.iter().copied().map(Some).collect();
            let assignment = Assignment { jobs, settings: settings.clone() };
            self.tasks.push(ArrayTask::new(files, assignment, true));
        }
        submitted
    }
}

/// Why nothing is running, if that is so.
fn reason_for_waiting(queue: &[Entry]) -> Option<String> {
    let active: Vec<_> = queue.iter().filter(|entry| entry.is_active()).collect();
    let reason = &active.first()?.reason;
    let all_wait = active.iter().all(|entry| entry.state == "PENDING");
    all_wait.then(|| format!("{} Slurm tasks are pending ({reason})", active.len()))
}
