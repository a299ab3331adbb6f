//! Only Linux tells which core a thread is on, and how long it has waited for one.

use std::process::Child;
use std::time::Duration;

pub fn thread_usage() -> Option<super::ThreadUsage> {
    None
}

pub fn keep_to_this_core() {}

pub fn move_to_working_core() -> bool {
    false
}

pub fn follow_to_end(child: &mut Child) -> (std::time::Instant, Option<(Duration, Duration)>) {
    let _ = child.wait();
    (std::time::Instant::now(), None)
}
