//! The options that say where the jobs run.

use std::num::NonZero;
use std::path::Path;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::RunDescription;
use ltcb_runner::{Executor, Local, Slurm, WorkFolder};

use crate::exit::usage;
use crate::streams;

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
    /// The time limit of each array task, as sbatch writes it, such as 90 or 2-12:00:00
    #[arg(long, value_name = "TIME")]
    time: Option<String>,
    /// The memory of each array task, as sbatch writes it, such as 16G
    #[arg(long, value_name = "SIZE")]
    mem: Option<String>,
    /// Any other option of sbatch, as one word, such as --sbatch=--qos=long. May be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Batch small jobs into array tasks of about this much input [default: 1M to 16M, to suit the plan]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    task_size: Option<u64>,
    /// Run at most this many array tasks together [default: as many as Slurm allows]
    #[arg(long, value_name = "N")]
    tasks_at_once: Option<NonZero<usize>>,
}

impl ExecutorOptions {
    pub fn is_slurm(&self) -> bool {
        self.executor == Kind::Slurm
    }

    /// Finds the mistakes that need no cluster.
    pub fn validate(&self, description: &RunDescription) -> Result<()> {
        let shapes_tasks = self.task_size.is_some() || self.tasks_at_once.is_some();
        if !self.is_slurm() && (!self.for_sbatch().is_empty() || shapes_tasks) {
            return Err(usage(
                "--partition, --account, --time, --mem, --sbatch, --task-size and --tasks-at-once need \
                 --executor slurm",
            ));
        }
        if self.is_slurm() && description.paths.iter().any(|path| streams::is_standard_input(path))
        {
            return Err(usage("the nodes cannot read standard input: save it in a shared folder"));
        }
        Ok(())
    }

    /// The executor of a run whose results file is `out`. It writes nothing.
    pub fn executor(&self, out: Option<&Path>) -> Result<Box<dyn Executor>> {
        if !self.is_slurm() {
            return Ok(Box::new(Local));
        }
        // If Slurm is missing, that is the first thing to say.
        let slurm =
            Slurm::new(WorkFolder::beside(out.unwrap_or(Path::new(".")))?, self.for_sbatch())?;
        if out.is_none() {
            return Err(usage(
                "--executor slurm needs --out with a .json file, in a folder that the nodes share",
            ));
        }
        Ok(Box::new(slurm.with_task_bytes(self.task_size).with_tasks_at_once(self.tasks_at_once)))
    }

    pub fn jobs_at_once(&self, description: &RunDescription) -> usize {
        // How many cores an array task has is for the cluster to say, so only one is assumed.
        if self.is_slurm() { description.jobs.unwrap_or(1) } else { description.jobs_at_once() }
    }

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
