//! Without process groups only the job itself is ended, and CPU time is unknown.

use std::fs::Metadata;
use std::process::Command;
use std::time::Duration;

pub fn lead_group(_command: &mut Command) {}

pub fn kill_group(_leader: u32, _strays: &[u32]) {}

pub fn start_small(_command: &mut Command) {}

pub fn cpu_time() -> Duration {
    Duration::ZERO
}

pub fn children_usage() -> (Duration, Option<u64>) {
    (Duration::ZERO, None)
}

pub fn host_name() -> Option<String> {
    std::env::var("COMPUTERNAME").ok()
}

pub fn kernel() -> Option<String> {
    None
}

pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    a.created().ok() == b.created().ok()
}
