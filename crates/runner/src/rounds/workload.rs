//! One codec on a set of files, from their proofs to their times.

use std::time::Duration;

use ltcb_results::{Direction, Status, Timing};

use super::series::Series;
use crate::error::Result;
use crate::job::process::{Limits, ShouldStop, Worker};
use crate::job::protocol::{Load, Reply, Request, Turn};
use crate::job::turn::{COSTLY_PASS, Effort, LONG_PASS, Sample};
use crate::outcome::{Failure, FileFailure, Measurement};
use crate::plan::{JobId, Plan};

/// An unlucky memory layout can slow every pass of a process by a few percent. So a
/// worker is replaced after this many rounds, once it has compressed both cold and warm.
const ROUNDS_PER_WORKER: u32 = 5;
const COMPRESSIONS_PER_WORKER: u64 = 2;
/// Announcing a call of this many seconds disturbs it too little to matter.
const MIN_ANNOUNCED_CALL: f64 = 0.01;
/// A turn with unannounced calls has hung if it takes this many times its usual time, and a second
/// and the timeout more.
const MAX_DELAY: u32 = 10;
/// A worker with this many messages ends after its turn, so that only one holds the file at a time.
/// Its passes are long enough to need no warm process.
pub const MANY_MESSAGES: u64 = 500_000;

/// How a timed job ended.
pub struct Timed {
    pub job: JobId,
    pub outcome: Result<(Measurement, [Timing; 2]), Failure>,
}

struct ActiveWorker {
    worker: Worker,
    first_round: u32,
    compressions: u64,
}

pub struct Workload<'a> {
    plan: &'a Plan,
    /// All of one spec, with their proofs. A job that fails leaves.
    jobs: Vec<(JobId, Measurement)>,
    /// By direction.
    pub series: [Series; 2],
    worker: Option<ActiveWorker>,
    /// A failure on an unknown file. Calls are announced from then on, to see where it comes again.
    unplaced_failure: Option<Failure>,
    announces_calls: bool,
    /// How many threads its passes are spread over.
    threads: usize,
    /// Whether its worker is kept between turns.
    waits: bool,
}

impl<'a> Workload<'a> {
    /// `worker` is the one that proved the only job, if its file is timed alone and it was kept.
    pub fn new(plan: &'a Plan, jobs: Vec<(JobId, Measurement)>, worker: Option<Worker>) -> Self {
        let share = jobs.iter().map(|(job, _)| plan.shares[job.input]).sum();
        let is_program = jobs.iter().any(|(job, _)| plan.spec(*job).program().is_some());
        // Small files are proved one by one, which is a pass through them only for a program.
        let messages = jobs.iter().map(|(_, proof)| proof.messages).sum();
        let threads = if is_program { 1 } else { plan.threads_for(messages) };
        let waits = messages < MANY_MESSAGES;
        let proofs_are_a_pass =
            is_program || worker.is_some() || (jobs.len() == 1 && threads == 1 && !waits);
        let mut series = Direction::BOTH.map(|direction| {
            let proof = proofs_as_sample(&jobs, direction);
            let mut series = Series::new(plan.settings(), share, proof.spent.as_secs_f64());
            let shortest = if proof.was_paused { COSTLY_PASS } else { LONG_PASS };
            if proofs_are_a_pass && proof.spent >= shortest {
                series.add(0, proof);
            }
            series
        });
        // A new worker must compress first, so a turn in either direction may cost both.
        let turn_seconds = series.iter().map(Series::pass_seconds).sum();
        series.iter_mut().for_each(|one| one.reloaded_seconds = (!waits).then_some(turn_seconds));
        let worker = worker.map(|worker| ActiveWorker { worker, first_round: 0, compressions: 0 });
        let (unplaced_failure, announces_calls) = (None, is_program);
        Self { plan, jobs, series, worker, unplaced_failure, announces_calls, threads, waits }
    }

    /// Takes its turn of `round`, if it is due for one, and returns the jobs that have failed.
    pub fn take_turn(&mut self, round: u32, should_stop: ShouldStop<'_>) -> Result<Vec<Timed>> {
        let mut failed = Vec::new();
        while let Some(turn) = self.due_turn(round) {
            match self.ask_for(turn, round, should_stop)? {
                Reply::Sampled([compress, decompress]) => {
                    if let Some(active) = &mut self.worker {
                        active.compressions += compress.as_ref().map_or(0, |sample| sample.passes);
                        active.worker.wait();
                    }
                    self.worker.take_if(|_| !self.waits);
                    // A new worker must compress, but one short pass would make a poor sample.
                    let is_due = self.series[Direction::Compress].due(round).is_some();
                    let compress = compress.filter(|pass| is_due || pass.spent >= 2 * LONG_PASS);
                    for (series, sample) in self.series.iter_mut().zip([compress, decompress]) {
                        sample.into_iter().for_each(|sample| series.add(round, sample));
                    }
                    break;
                }
                other => failed.extend(self.place_failure(other.into_failure())),
            }
        }
        Ok(failed)
    }

    /// Ends its worker, and gives the times of the jobs that are left, with steady ones at `hertz`.
    pub fn finish(mut self, hertz: Option<f64>) -> Vec<Timed> {
        let mut timed = Vec::new();
        // A delay or a signal may come from outside, but a crash must cost a row.
        let is_codecs_own = |f: &Failure| !f.is_transient() && f.status != Status::Timeout;
        if let Some(mut failure) = self.unplaced_failure.take().filter(is_codecs_own) {
            let others = self.jobs.len() - 1;
            failure.reason += &format!(" (once, on this file or one of {others} timed with it)");
            timed.push(self.fail(0, failure));
        }
        for (file, (job, mut proof)) in self.jobs.into_iter().enumerate() {
            let both = self.series.each_ref();
            let size_varies =
                both.iter().any(|series| series.has_other_size(file, proof.compressed_bytes));
            proof.compressed_bytes =
                both[Direction::Compress].timed_size(file).unwrap_or(proof.compressed_bytes);
            let mut timings = both.map(|series| series.timing(file, proof.compressed_bytes, hertz));
            for (timing, direction) in timings.iter_mut().zip(Direction::BOTH) {
                timing.size_varies = size_varies;
                timing.call_nanoseconds = both[direction].call_nanoseconds(file, proof.messages);
                timing.threads = proof.usage[direction].threads.map(|own| own * self.threads);
            }
            timed.push(Timed { job, outcome: Ok((proof, timings)) });
        }
        timed
    }

    /// The turn that is due, if any. It ends the worker if that is due to be replaced.
    fn due_turn(&mut self, round: u32) -> Option<Turn> {
        let [compress, decompress] = self.series.each_ref().map(|series| series.due(round));
        if self.jobs.is_empty() || compress.or(decompress).is_none() {
            return None;
        }
        self.worker.take_if(|active| {
            compress.is_some()
                && round - active.first_round >= ROUNDS_PER_WORKER
                && active.compressions >= COMPRESSIONS_PER_WORKER
        });
        let call_seconds = |series: &Series| series.pass_seconds() / self.jobs.len() as f64;
        let are_long = self.series.iter().all(|series| call_seconds(series) >= MIN_ANNOUNCED_CALL);
        let has_timeout = self.plan.settings().timeout_seconds.is_some();
        Some(Turn {
            efforts: [compress.or(self.worker.is_none().then_some(Effort::ONE_PASS)), decompress],
            announces_calls: self.announces_calls || (has_timeout && are_long),
        })
    }

    fn ask_for(&mut self, turn: Turn, round: u32, should_stop: ShouldStop<'_>) -> Result<Reply> {
        let settings = self.plan.settings();
        let mut limits = Limits { settings, own_bytes: self.own_bytes(), usual_time: None };
        let usual_time = (!turn.announces_calls).then(|| self.usual_time(turn));
        let active = match &mut self.worker {
            Some(active) => active,
            None => {
                let files = self.jobs.iter().map(|(job, _)| self.plan.input(*job).clone());
                let checksums = self.jobs.iter().map(|(_, proof)| proof.checksum).collect();
                let spec = self.plan.spec_for_worker(self.jobs[0].0);
                let mut worker = Worker::start(&spec, false)?;
                let (threads, settings) = (self.threads, settings.clone());
                let load = Load { files: files.collect(), checksums, spec, threads, settings };
                match worker.ask(&Request::Load(Box::new(load)), &limits, should_stop)? {
                    Reply::Done => {}
                    other => return Ok(other),
                }
                self.worker.insert(ActiveWorker { worker, first_round: round, compressions: 0 })
            }
        };
        limits.usual_time = usual_time;
        active.worker.ask(&Request::Turn(turn), &limits, should_stop)
    }

    /// What a worker holds now that a proof did not: every file three times, and both directions.
    fn own_bytes(&self) -> u64 {
        let bytes: u64 = self.jobs.iter().map(|(job, _)| self.plan.input(*job).bytes).sum();
        let usages = self.jobs.iter().map(|(_, proof)| proof.usage[Direction::Decompress]);
        3 * bytes + usages.filter_map(|usage| usage.working_bytes).max().unwrap_or(0)
    }

    /// The most that `turn` may take unless a call has hung.
    fn usual_time(&self, turn: Turn) -> Duration {
        let time = |effort: Effort, series: &Series| {
            let passes = f64::from(effort.passes + 1) * series.pass_seconds();
            effort.time + Duration::try_from_secs_f64(passes).unwrap_or_default()
        };
        let both = turn.efforts.into_iter().zip(&self.series);
        let times = both.filter_map(|(effort, series)| Some(time(effort?, series)));
        times.sum::<Duration>() * MAX_DELAY + Duration::from_secs(1)
    }

    /// Ends the worker, and fails the job that `fault` belongs to if that is known.
    fn place_failure(&mut self, FileFailure { file, failure }: FileFailure) -> Option<Timed> {
        self.worker = None;
        if file.is_none() && self.jobs.len() > 1 && !self.announces_calls {
            (self.unplaced_failure, self.announces_calls) = (Some(failure), true);
            return None;
        }
        self.unplaced_failure = None;
        Some(self.fail(file.filter(|file| *file < self.jobs.len()).unwrap_or(0), failure))
    }

    fn fail(&mut self, file: usize, failure: Failure) -> Timed {
        self.series.iter_mut().for_each(|series| series.remove(file));
        Timed { job: self.jobs.remove(file).0, outcome: Err(failure) }
    }
}

fn proofs_as_sample(jobs: &[(JobId, Measurement)], direction: Direction) -> Sample {
    let usages = || jobs.iter().map(|(_, proof)| proof.usage[direction]);
    let seconds = usages().map(|usage| usage.seconds.wall).sum();
    Sample {
        times: usages().map(|usage| usage.seconds).collect(),
        call_nanoseconds: jobs
            .iter()
            .map(|(_, proof)| proof.call_nanoseconds[direction].clone())
            .collect(),
        passes: 1,
        calls: 1,
        spent: Duration::try_from_secs_f64(seconds).unwrap_or_default(),
        was_paused: usages().any(|usage| usage.was_paused),
    }
}
