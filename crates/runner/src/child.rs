//! The entry point of every process that the harness starts from its own executable.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::job::{protocol, worker};
use crate::program::launcher;
use crate::slurm::{array_task, task_files};
use crate::spec::Registry;

/// If the harness started this process, does its work and returns the status to exit with.
///
/// `registry` must give the same codecs as in the parent.
pub fn serve_if_child(registry: impl FnOnce() -> Registry) -> Option<ExitCode> {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let served = match arguments.split_first()? {
        (role, scratch @ ([] | [_])) if role == protocol::ROLE => {
            worker::serve(&registry(), scratch.first().map(PathBuf::from), true)
        }
        (role, []) if role == protocol::COUNTED_ROLE => worker::serve(&registry(), None, false),
        (role, rest) if role == launcher::ROLE => launcher::serve(rest),
        (role, [array, index]) if role == task_files::ROLE => array_task::serve(array, index),
        _ => return None,
    };
    Some(if served.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
