//! Without `/proc`, the memory of built-in codecs is unknown, and is reported so.

use std::io::{self, PipeReader};
use std::process::{Child, Command};
use std::time::Duration;

use super::readings::{OwnMemory, Shortages, ThreadUsage};

pub fn this_program() -> io::Result<Command> {
    Ok(Command::new(std::env::current_exe()?))
}

pub fn own_memory() -> Option<OwnMemory> {
    None
}

pub fn continue_when_orphaned() {}

pub fn keep_freed_memory() {}

pub fn use_one_heap() {}

pub fn reset_peak() -> bool {
    false
}

pub fn thread_usage() -> Option<ThreadUsage> {
    None
}

pub fn keep_to_this_core() {}

pub fn move_to_working_core() -> bool {
    false
}

pub fn wait_for_end(child: &mut Child) {
    let _ = child.wait();
}

pub fn move_to_core_of(_child: &Child) {}

pub fn running_and_queued(_child: &Child) -> Option<(Duration, Duration)> {
    None
}

pub fn resident_bytes(_process: u32) -> Option<u64> {
    None
}

pub fn children(_process: u32) -> Vec<u32> {
    Vec::new()
}

pub fn cpu_time_of(_process: u32) -> Option<Duration> {
    None
}

pub fn shortages() -> Shortages {
    Shortages::default()
}

pub fn available_bytes() -> Option<u64> {
    None
}

pub fn installed_bytes() -> Option<u64> {
    None
}

pub fn cpu_name() -> Option<String> {
    std::env::var("PROCESSOR_IDENTIFIER").ok()
}

pub fn distribution() -> Option<String> {
    None
}

pub fn widen_pipe(_pipe: &PipeReader) {}
