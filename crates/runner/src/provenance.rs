//! Describes this build and this machine, for the results.

use std::env::consts::{ARCH, OS};
use std::thread;

use ltcb_results::{Machine, Run, Settings};

use crate::os;

pub fn run_starting_now(command: Vec<String>, settings: Settings) -> Run {
    let mut run = Run::default();
    run.ltcb = env!("CARGO_PKG_VERSION").to_owned();
    run.compiler = env!("LTCB_COMPILER").to_owned();
    run.date = format!("{:.0}", jiff::Timestamp::now());
    run.command = command;
    run.machine = this_machine();
    run.settings = settings;
    run.sampled_in_rounds = true;
    run
}

pub fn this_machine() -> Machine {
    let kernel = os::kernel().unwrap_or_else(|| OS.to_owned());
    let mut machine = Machine::default();
    machine.node = os::host_name().unwrap_or_else(|| "localhost".to_owned());
    machine.cpu = os::cpu_name().unwrap_or_else(|| ARCH.to_owned());
    machine.cores = thread::available_parallelism().map_or(1, usize::from);
    machine.memory_bytes = os::installed_bytes();
    machine.os = os::distribution().map_or(kernel.clone(), |name| format!("{name}, {kernel}"));
    machine
}
