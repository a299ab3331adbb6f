//! Where the jobs run, and what becomes of the Slurm tasks of this and earlier runs.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_runner::{Existing, Plan, Results, Row, Slurm, WorkFolder};

use super::Args;
use crate::exit::{note, usage, warn};
use crate::{interrupt, measure, streams};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    Local,
    Slurm,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ExecutorOptions {
    /// Run the jobs on this machine, or as Slurm job arrays
    #[arg(long, value_enum, default_value = "local")]
    executor: Kind,
    /// The partition to submit to
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
    /// The time limit of each task, as sbatch writes it, such as 90 or 2-12:00:00
    #[arg(long, value_name = "TIME")]
    time: Option<String>,
    /// The memory of each task, as sbatch writes it, such as 16G
    #[arg(long, value_name = "SIZE")]
    mem: Option<String>,
    /// Any other option of sbatch, as one word, such as --sbatch=--qos=long. May be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Batch small jobs into tasks of about this much input [default: 1M to 16M, to suit the plan]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    task_size: Option<u64>,
}

impl ExecutorOptions {
    fn for_sbatch(&self) -> Vec<String> {
        let named = [
            ("partition", &self.partition),
            ("account", &self.account),
            ("time", &self.time),
            ("mem", &self.mem),
        ];
        let named = named
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        named.chain(self.sbatch.iter().cloned()).collect()
    }
}

pub struct Executor {
    slurm: Option<Slurm>,
    jobs: usize,
    /// A local run has one too, since it may follow a run on Slurm.
    folder: Option<WorkFolder>,
    existing: Existing,
    was_cancelled: bool,
}

impl Executor {
    /// Finds every mistake that it can before anything is downloaded, and writes nothing.
    pub fn new(args: &Args, out: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let (options, existing) = (&args.executor, args.existing());
        let folder = out.map(WorkFolder::beside).transpose()?;
        if let Some(folder) = &folder
            && existing == Existing::Refuse
            && folder.path().exists()
        {
            return Err(ltcb_runner::Error::ResultsExist(folder.path().into()).into());
        }
        let (slurm, jobs) = match (options.executor, &folder) {
            (Kind::Local, _) if options.for_sbatch().is_empty() && options.task_size.is_none() => {
                (None, args.limits.jobs(args.size_only))
            }
            (Kind::Local, _) => {
                return Err(usage(
                    "--partition, --account, --time, --mem, --sbatch and --task-size need --executor slurm",
                ));
            }
            (Kind::Slurm, _) if inputs.iter().any(|path| streams::is_standard(path)) => {
                return Err(usage(
                    "the nodes cannot read standard input: save it in a shared folder",
                ));
            }
            (Kind::Slurm, _) if args.dry_run => (None, 1),
            (Kind::Slurm, None) => {
                // If Slurm is missing, that is the first thing to say.
                Slurm::new(WorkFolder::beside(Path::new("."))?, options.for_sbatch())?;
                return Err(usage(
                    "--executor slurm needs --out with a .json file, in a folder that the nodes share",
                ));
            }
            (Kind::Slurm, Some(folder)) => {
                let slurm = Slurm::new(folder.clone(), options.for_sbatch())?;
                (Some(slurm.with_task_bytes(options.task_size)), args.limits.jobs_in_slurm_task())
            }
        };
        Ok(Self { slurm, jobs, folder, existing, was_cancelled: false })
    }

    /// Deals with an earlier run's tasks. The results file must be ours by now.
    pub fn take_over(&self, stop: &AtomicBool) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        if self.existing != Existing::Resume {
            folder.cancel()?;
            folder.remove()?;
        } else if self.slurm.is_none()
            && let Some(name) = folder.queued_arrays(stop)?.first()
        {
            return Err(usage(format_args!(
                "this run still has tasks in Slurm's queue: add --executor slurm to pick them up, \
                 or end them with scancel --name {name}"
            )));
        }
        Ok(())
    }

    /// The rows that Slurm tasks have finished and `results` lacks.
    pub fn uncollected_rows(&self, plan: &Plan, results: &Results) -> Result<Vec<Row>> {
        match &self.folder {
            Some(folder) if self.existing == Existing::Resume => {
                Self::collect(folder, plan, results)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn collect(folder: &WorkFolder, plan: &Plan, results: &Results) -> Result<Vec<Row>> {
        if !folder.path().exists() {
            return Ok(Vec::new());
        }
        Ok(folder.finished_rows(plan, &plan.missing(results))?)
    }

    /// Like [`measure::complete`]. Ctrl-C cancels the Slurm tasks, and any other ending leaves them.
    pub fn complete(
        &mut self,
        plan: &Plan,
        results: &mut Results,
        mut on_row: impl FnMut(&Results) -> Result<()>,
    ) -> Result<()> {
        for row in self.uncollected_rows(plan, results)? {
            results.rows.push(row);
            on_row(results)?;
        }
        let measured = measure::complete(plan, results, self.slurm.as_ref(), self.jobs, on_row);
        if let Some(folder) = self.folder.as_ref().filter(|_| self.slurm.is_some())
            && measured.is_err()
            && interrupt::was_ctrl_c()
        {
            let cancelled = folder.cancel().map_err(Into::into);
            match cancelled.and_then(|()| Self::collect(folder, plan, results)) {
                Ok(rows) => {
                    results.rows.extend(rows);
                    results.sort();
                    self.was_cancelled = true;
                }
                Err(error) => warn(&format!("{error:#}")),
            }
        }
        measured
    }

    /// Removes the work folder, once no task needs it and all its rows are safe in the results file.
    pub fn tidy(&self, plan: &Plan, is_complete: bool, is_saved: bool) {
        let Some(folder) = &self.folder else { return };
        if is_saved && (is_complete || self.was_cancelled) {
            let removed = folder.has_rows_outside(plan).and_then(|has_others| {
                if has_others {
                    let path = folder.path().display();
                    warn(&format!(
                        "{path} is kept: resume with the earlier command to collect its other rows"
                    ));
                    return Ok(());
                }
                folder.remove()
            });
            if let Err(error) = removed {
                warn(&error.to_string());
            }
        } else if self.slurm.is_some()
            && !self.was_cancelled
            && folder.path().read_dir().is_ok_and(|mut entries| entries.next().is_some())
        {
            note("Any tasks in Slurm's queue run on, and --resume picks them up.");
        } else {
            // Only if it is empty, as after a refused submission.
            let _ = std::fs::remove_dir(folder.path());
        }
    }
}
