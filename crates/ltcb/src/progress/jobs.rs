use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar};
use ltcb_report::printable;
use ltcb_results::{Row, Timing};
use ltcb_runner::{JobId, Plan, Progress};
use ltcb_studies::counted;

use super::call::Pace;
use super::estimate::{Estimate, START_SECONDS, Work};
use super::transfers::{LINE_INTERVAL, new_bar};
use crate::exit::note;

/// A job on a file this large always gets a line, since it may be the last for a long while.
const LARGE_FILE: u64 = 10_000_000;

/// Shows the jobs done, the current job and the time left.
pub struct Jobs {
    at_once: usize,
    /// A job is two steps, so that it moves while many are proved and none has its times yet.
    bar: ProgressBar,
    done: usize,
    all: usize,
    estimate: Estimate,
    started: HashMap<JobId, Instant>,
    /// By direction, for the slow proofs.
    paces: HashMap<JobId, [Pace; 2]>,
    /// Timed jobs that are proved and have no row yet.
    taking_turns: HashSet<JobId>,
    /// The estimate counts from here.
    last_row: Instant,
    last_line: Option<Instant>,
}

impl Jobs {
    pub fn new(plan: &Plan, jobs: &[JobId], at_once: usize) -> Self {
        let mut estimate = Estimate::default();
        for job in jobs {
            estimate.expect(work(plan, *job));
        }
        let bar = new_bar(2 * jobs.len() as u64, "[{bar:20}] {prefix} {elapsed} {wide_msg}");
        bar.set_prefix(format!("0/{}", jobs.len()));
        if !bar.is_hidden() {
            // Or a long job that follows a burst of short ones would never be drawn.
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        let (started, paces, taking_turns, last_line) = Default::default();
        Self {
            at_once,
            bar,
            done: 0,
            all: jobs.len(),
            estimate,
            started,
            paces,
            taking_turns,
            last_row: Instant::now(),
            last_line,
        }
    }

    pub fn update(&mut self, plan: &Plan, progress: &Progress) {
        match progress {
            Progress::Started(job) => self.started(plan, *job),
            Progress::Advanced(job, direction, fraction) => {
                let done = self.paces.entry(*job).or_default()[*direction].describe(*fraction);
                let state = format!("{}: {direction}ing, {done}", name(plan, *job));
                self.show(false, |_| state);
            }
            Progress::Proved(job) => {
                self.started.remove(job);
                self.taking_turns.insert(*job);
                self.move_bar();
            }
            Progress::Round { number, of } => self.show(false, |jobs| {
                let timed = counted(jobs.taking_turns.len(), "job");
                format!("timing {timed}, round {number} of {of}{}", jobs.time_left())
            }),
            Progress::Finished(job, row) => self.finished(plan, *job, row),
            Progress::Notice(message) => self.bar.suspend(|| note(message)),
            Progress::Waiting(reason) => self.show(false, |_| printable(reason).into_owned()),
        }
    }

    fn started(&mut self, plan: &Plan, job: JobId) {
        self.started.insert(job, Instant::now());
        self.at_once = self.at_once.max(self.started.len());
        self.show(plan.input(job).bytes >= LARGE_FILE, |jobs| name(plan, job) + &jobs.time_left());
    }

    fn show(&mut self, needs_line: bool, state: impl FnOnce(&Self) -> String) {
        let is_due = self.last_line.is_none_or(|last| last.elapsed() >= LINE_INTERVAL);
        if !self.bar.is_hidden() {
            self.bar.set_message(state(self));
        } else if is_due || needs_line {
            self.last_line = Some(Instant::now());
            let proved = match self.taking_turns.len() {
                0 => String::new(),
                proved => format!(", {proved} more proved"),
            };
            note(format_args!("{}/{} jobs done{proved}; {}", self.done, self.all, state(self)));
        }
    }

    fn finished(&mut self, plan: &Plan, job: JobId, row: &Row) {
        let seconds = self.started.remove(&job).map_or(0.0, |start| start.elapsed().as_secs_f64());
        let all_passes = |timing: &Timing| timing.seconds * timing.passes.unwrap_or(1) as f64;
        let timed_seconds = row.timings().map(all_passes).reduce(|sum, more| sum + more);
        self.estimate.finished(work(plan, job), timed_seconds.unwrap_or(seconds - START_SECONDS));
        self.taking_turns.remove(&job);
        self.last_row = Instant::now();
        self.done += 1;
        self.move_bar();
        if let Some(reason) = &row.reason {
            let Row { corpus, file, codec, status, .. } = row;
            let line = format!("{status}: {codec} on {corpus}/{file}: {reason}");
            self.bar.suspend(|| note(printable(&line)));
        }
    }

    fn move_bar(&self) {
        self.bar.set_position((2 * self.done + self.taking_turns.len()) as u64);
        self.bar.set_prefix(format!("{}/{}", self.done, self.all));
    }

    /// The end of a line, if there is an estimate.
    fn time_left(&self) -> String {
        let seconds = self.estimate.seconds_left().map(|seconds| seconds / self.at_once as f64);
        let left = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let left = left.and_then(|left| left.checked_sub(self.last_row.elapsed()));
        left.map_or(String::new(), |left| format!("; about {} left", HumanDuration(left)))
    }
}

fn name(plan: &Plan, job: JobId) -> String {
    let (codec, input) = (plan.spec(job).label(), plan.input(job));
    printable(&format!("{codec} on {}/{}", input.corpus, input.name)).into_owned()
}

fn work(plan: &Plan, job: JobId) -> Work<'_> {
    let (codec, bytes) = (plan.spec(job).label(), plan.input(job).bytes);
    Work { codec, bytes, min_seconds: plan.min_time_seconds(job) }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
