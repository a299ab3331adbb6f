use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::RunDescription;

use crate::exit::usage;

#[derive(clap::Args)]
pub struct LimitOptions {
    /// End a job if one compression or decompression takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<f64>,
    /// End a job that holds more memory than this, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
    /// Measure this many jobs at once [default: all cores for sizes only, else 1]
    #[arg(long, short, value_name = "N")]
    jobs: Option<usize>,
}

impl LimitOptions {
    /// A description with these limits, and nothing else.
    pub fn description(&self) -> Result<RunDescription> {
        let mut description = RunDescription::default();
        description.settings.timeout_seconds = self.timeout;
        description.settings.memory_limit = self.memory_limit;
        description.jobs = self.jobs;
        description.validate().map_err(usage)?;
        Ok(description)
    }

    /// Like [`description`](Self::description), for a study that takes no times.
    pub fn for_sizes(&self) -> Result<RunDescription> {
        let mut description = self.description()?;
        description.settings.size_only = true;
        Ok(description)
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("write a number of seconds above zero")
}
