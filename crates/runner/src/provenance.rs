//! Describes this build and this machine, for the results.

use std::env::consts::{ARCH, OS};
use std::thread;
use std::time::{SystemTime, UNIX_EPOCH};

use ltcb_results::{Machine, Run, Settings};

use crate::os;

pub fn run_starting_now(command: Vec<String>, settings: Settings) -> Run {
    Run {
        ltcb: env!("CARGO_PKG_VERSION").to_owned(),
        compiler: ltcb_codec::COMPILER.to_owned(),
        date: humantime::format_rfc3339_seconds(SystemTime::now().max(UNIX_EPOCH)).to_string(),
        command,
        machine: this_machine(),
        settings,
        sampled_in_rounds: true,
        ..Run::default()
    }
}

pub fn this_machine() -> Machine {
    let kernel = os::kernel().unwrap_or_else(|| OS.to_owned());
    Machine {
        node: os::host_name().unwrap_or_else(|| "localhost".to_owned()),
        cpu: os::cpu_name().unwrap_or_else(|| ARCH.to_owned()),
        cores: thread::available_parallelism().map_or(1, usize::from),
        memory_bytes: os::installed_bytes(),
        os: os::distribution().map_or(kernel.clone(), |name| format!("{name}, {kernel}")),
    }
}
