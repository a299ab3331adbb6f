use std::num::NonZero;
use std::thread;

use ltcb_codec::parse_size;
use ltcb_runner::Settings;

#[derive(clap::Args)]
pub struct LimitOptions {
    /// End a job if one compression or decompression takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<f64>,
    /// End a job that holds more memory than this, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    memory_limit: Option<u64>,
    /// Measure this many jobs at once [default: all cores for sizes only, else 1]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<usize>,
}

impl LimitOptions {
    pub fn settings(&self, size_only: bool) -> Settings {
        let mut settings = Settings::default();
        settings.size_only = size_only;
        settings.timeout_seconds = self.timeout;
        settings.memory_limit = self.memory_limit;
        settings.overlapped = !size_only && self.jobs(size_only) > 1;
        settings
    }

    /// How many cores a task has is for the cluster to say, so none are assumed.
    pub fn jobs_in_slurm_task(&self) -> usize {
        self.jobs.unwrap_or(1)
    }

    pub fn jobs(&self, size_only: bool) -> usize {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        self.jobs.unwrap_or_else(|| if size_only { cores() } else { 1 })
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("write a number of seconds above zero")
}

fn jobs(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|jobs| (1..=4096).contains(jobs))
        .ok_or("write a number from 1 to 4096")
}

fn memory(text: &str) -> Result<u64, String> {
    match parse_size(text).map_err(|error| error.to_string())? {
        bytes if bytes < 1 << 20 => Err(format!("no process fits in {bytes} bytes: add M or G")),
        bytes => Ok(bytes),
    }
}
