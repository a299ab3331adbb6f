//! The options that say where the jobs run.

use std::num::NonZero;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::RunDescription;
use ltcb_runner::SlurmOptions;

use crate::exit::usage;
use crate::{interrupt, streams};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    Local,
    Slurm,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ClusterOptions {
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

impl ClusterOptions {
    /// None for a local run.
    pub fn slurm(&self, description: &RunDescription) -> Result<Option<SlurmOptions>> {
        let Self { task_size: task_bytes, tasks_at_once, .. } = *self;
        let (is_slurm, sbatch) = (self.executor == Kind::Slurm, self.for_sbatch());
        if !is_slurm && (!sbatch.is_empty() || task_bytes.is_some() || tasks_at_once.is_some()) {
            return Err(usage(
                "--partition, --account, --time, --mem, --sbatch, --task-size and --tasks-at-once need \
                 --executor slurm",
            ));
        }
        if is_slurm && description.paths.iter().any(|path| streams::is_standard_input(path)) {
            return Err(usage("the nodes cannot read standard input: save it in a shared folder"));
        }
        // Any other ending leaves the array tasks for `--resume`.
        let should_cancel = interrupt::was_ctrl_c;
        Ok(is_slurm.then_some(SlurmOptions { sbatch, task_bytes, tasks_at_once, should_cancel }))
    }

    fn for_sbatch(&self) -> Vec<String> {
        let values = [&self.partition, &self.account, &self.time, &self.mem];
        let named = ["partition", "account", "time", "mem"].into_iter().zip(values);
        let named = named.filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        named.chain(self.sbatch.iter().cloned()).collect()
    }
}
