//! Submits what is missing, follows the journals, and settles what an ended task still owed.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{fs, mem, thread};

use super::batch::Batch;
use super::folder::TaskFiles;
use super::journal::{Reader, Record};
use super::tools::{self, Entry};
use super::{Slurm, batching};
use crate::job::Failure;
use crate::{Error, Machine, Plan, Progress, Result, Row, Task};

/// The waits between questions to the controller. They grow with the age of the run.
const QUEUE_WAITS: (Duration, Duration) = (Duration::from_secs(2), Duration::from_secs(60));
const AGE_PER_WAIT: u32 = 10;
const JOURNAL_READS_PER_WAIT: u32 = 6;
const TICK: Duration = Duration::from_millis(50);

/// An array task that may still add rows.
struct Open {
    files: TaskFiles,
    journal: Reader,
    /// By place in the batch. None where an earlier run's job is no longer in the plan.
    tasks: Vec<Option<Task>>,
    started: HashSet<Task>,
    has_rows: bool,
    /// Known to have been in the queue during this run, so its failures count.
    is_current: bool,
}

impl Open {
    fn new(files: TaskFiles, tasks: Vec<Option<Task>>, is_current: bool) -> Self {
        let journal = Reader::new(files.journal());
        Self { files, journal, tasks, started: HashSet::new(), has_rows: false, is_current }
    }
}

pub struct Submitter<'a> {
    slurm: &'a Slurm,
    plan: &'a Plan,
    jobs: usize,
    stop: &'a AtomicBool,
    wanted: BTreeSet<Task>,
    open: Vec<Open>,
    /// Jobs that have had the first of their two tries.
    tried: HashSet<Task>,
    /// Jobs that were cut off, and get a task's whole time and memory on their second try.
    alone: HashSet<Task>,
    largest_array: Option<usize>,
    events: Vec<Progress>,
}

impl<'a> Submitter<'a> {
    pub fn new(
        slurm: &'a Slurm,
        plan: &'a Plan,
        tasks: &[Task],
        jobs: usize,
        stop: &'a AtomicBool,
    ) -> Result<Self> {
        let earlier = slurm.folder.batches(plan)?.into_iter();
        Ok(Self {
            slurm,
            plan,
            jobs,
            stop,
            wanted: tasks.iter().copied().collect(),
            open: earlier.map(|(files, tasks)| Open::new(files, tasks, false)).collect(),
            tried: HashSet::new(),
            alone: HashSet::new(),
            largest_array: None,
            events: Vec::new(),
        })
    }

    pub fn run<E: From<Error>>(
        mut self,
        on_progress: &mut impl FnMut(Progress) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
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
            let wait = (start.elapsed() / AGE_PER_WAIT).clamp(QUEUE_WAITS.0, QUEUE_WAITS.1);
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
        for mut open in mem::take(&mut self.open) {
            self.read_journal(&mut open, false)?;
            self.open.push(open);
        }
        Ok(())
    }

    fn read_journal(&mut self, open: &mut Open, has_ended: bool) -> Result<()> {
        for record in open.journal.read_on(has_ended).map_err(self.slurm.folder.unreadable())? {
            let (Record::Started(place) | Record::Finished(place, _)) = record;
            open.has_rows |= matches!(record, Record::Finished(..));
            let task = open.tasks.get(place).copied().flatten();
            let Some(task) = task.filter(|task| self.wanted.contains(task)) else { continue };
            match record {
                Record::Started(_) => {
                    open.started.insert(task);
                    self.events.push(Progress::Started(task));
                }
                Record::Finished(_, row) => {
                    open.started.remove(&task);
                    if !row.retry || (open.is_current && !self.tried.insert(task)) {
                        self.finish(task, row);
                    }
                }
            }
        }
        Ok(())
    }

    fn finish(&mut self, task: Task, row: Box<Row>) {
        self.wanted.remove(&task);
        self.events.push(Progress::Finished(task, row));
    }

    /// Closes the tasks that have left the queue. Their journals are read after it, so no row is missed.
    fn check_queue(&mut self) -> Result<()> {
        let names: BTreeSet<_> =
            self.open.iter().map(|open| open.files.array_name().to_owned()).collect();
        if names.is_empty() {
            return Ok(());
        }
        let queue = match tools::queue(&Vec::from_iter(names), self.stop) {
            // A controller that is restarting says nothing about the tasks, which run on.
            Err(Error::Slurm(cause)) => {
                self.events.push(Progress::Notice(format!("{cause}; asking again later")));
                return Ok(());
            }
            queue => queue?,
        };
        let entries: HashMap<_, _> = queue.iter().map(|e| ((&*e.name, e.index), e)).collect();
        let mut unwanted = Vec::new();
        for mut open in mem::take(&mut self.open) {
            let find = |index| entries.get(&(open.files.array_name(), index)).copied();
            let entry = find(Some(open.files.index)).or_else(|| find(None));
            let active = entry.filter(|entry| entry.is_active());
            open.is_current |= active.is_some();
            self.read_journal(&mut open, active.is_none())?;
            match active {
                Some(entry) if entry.index.is_some() && open.tasks.iter().all(Option::is_none) => {
                    unwanted.push(entry.id.clone());
                }
                Some(_) => self.open.push(open),
                None if open.is_current => self.settle(&open, entry),
                None => {}
            }
        }
        if !unwanted.is_empty() {
            tools::cancel(&unwanted)?;
            let notice =
                format!("cancelled {} Slurm tasks that the plan no longer has", unwanted.len());
            self.events.push(Progress::Notice(notice));
        }
        self.events.extend(describe(&queue).map(Progress::Waiting));
        Ok(())
    }

    /// Charges a try to the jobs that `open` was running or, if it did nothing at all, to every one.
    /// The others never began, and are simply submitted again.
    fn settle(&mut self, open: &Open, entry: Option<&Entry>) {
        let did_nothing = !open.has_rows && open.started.is_empty();
        let is_charged = |task: &Task| did_nothing || open.started.contains(task);
        let owed = open.tasks.iter().flatten().copied().filter(|task| self.wanted.contains(task));
        let charged: Vec<Task> = owed.filter(is_charged).collect();
        if charged.is_empty() {
            return;
        }
        let ending = entry.map_or("left the queue".to_owned(), |e| format!("ended as {}", e.state));
        let words = open.files.last_words().map_or(String::new(), |words| format!(": {words}"));
        if charged.iter().any(|task| !self.tried.contains(task)) {
            let notice = format!("a Slurm task {ending}{words}; submitting its jobs again");
            self.events.push(Progress::Notice(notice));
        }
        self.alone.extend(&open.started);
        for task in charged {
            if !self.tried.insert(task) {
                let failure = Failure::of_circumstance(format!("its Slurm task {ending}{words}"));
                let (input, spec) = (self.plan.input(task), self.plan.spec(task));
                self.finish(
                    task,
                    Box::new(Row::new(input, spec, &Machine::unknown(), Err(failure))),
                );
            }
        }
    }

    fn submit_missing(&mut self) -> Result<()> {
        let covered: HashSet<_> = self.open.iter().flat_map(|open| &open.tasks).flatten().collect();
        let missing = self.wanted.iter().filter(|task| !covered.contains(task));
        let (alone, together): (Vec<Task>, Vec<Task>) =
            missing.partition(|task| self.alone.contains(task));
        let mut batches = batching::batches(self.plan, &together, self.slurm.task_bytes);
        batches.extend(alone.into_iter().map(|task| vec![task]));
        if batches.is_empty() {
            return Ok(());
        }
        let largest = self.largest_array.map_or_else(|| tools::largest_array(self.stop), Ok)?;
        self.largest_array = Some(largest);
        match batches.chunks(largest).try_for_each(|array| self.submit(array)) {
            // Probably a limit on queued jobs, which eases as ours finish.
            Err(Error::Slurm(cause)) if !self.open.is_empty() => {
                self.events.push(Progress::Notice(format!("{cause}; trying again later")));
                Ok(())
            }
            submitted => submitted,
        }
    }

    fn submit(&mut self, batches: &[Vec<Task>]) -> Result<()> {
        let Slurm { folder, executable, executable_sha256, .. } = self.slurm;
        if !ltcb_corpus::sha256_file(executable).is_ok_and(|now| now == *executable_sha256) {
            let cause = std::io::Error::other("it was rebuilt or removed during the run");
            return Err(Error::io(format!("submit {}", executable.display()))(cause));
        }
        let batch = |tasks: &Vec<Task>| Batch::new(self.plan, tasks, self.jobs, executable_sha256);
        let (array, files) = folder.add_array(batches.iter().map(batch))?;

        // The user's options come after these, and so override them.
        let mut options = vec!["--nodes=1".to_owned(), format!("--cpus-per-task={}", self.jobs)];
        let settings = self.plan.settings();
        options.extend((!settings.size_only && !settings.overlapped).then(|| "--exclusive".into()));
        options.extend_from_slice(&self.slurm.options);
        let submitted = tools::submit(&array, files.len(), executable, &options, self.stop);
        if let Err(Error::Slurm(_)) = submitted {
            // Should it have reached the queue after all, its tasks will find nothing to do.
            let _ = fs::remove_dir_all(&array);
        }
        let jobs: usize = batches.iter().map(Vec::len).sum();
        let notice =
            format!("submitted Slurm job {}: {jobs} jobs in {} tasks", submitted?, files.len());
        self.events.push(Progress::Notice(notice));
        for (files, tasks) in files.into_iter().zip(batches) {
            self.open.push(Open::new(files, tasks.iter().copied().map(Some).collect(), true));
        }
        Ok(())
    }
}

/// Why nothing is running, if that is so.
fn describe(queue: &[Entry]) -> Option<String> {
    let active: Vec<_> = queue.iter().filter(|entry| entry.is_active()).collect();
    let reason = &active.first()?.reason;
    let all_wait = active.iter().all(|entry| entry.state == "PENDING");
    all_wait.then(|| format!("{} Slurm tasks are pending ({reason})", active.len()))
}
