//! The small process that starts an external program for a job.
//!
//! A process starts with its parent's peak memory as its own `ru_maxrss`, and a job holds the
//! whole input. So the job starts this launcher afresh, and the launcher starts and times the
//! program.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::os;
use crate::outcome::Cause;

/// The first argument of a launcher.
pub const ROLE: &str = "--internal-launch";

const DATA: &str = "data";
const MESSAGES: &str = "messages";

/// What the launcher writes to its standard error.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Unless the program ended with status 0.
    pub failure: Option<ProgramFailure>,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: Option<u64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ProgramFailure {
    /// What the program did, worded to follow its command.
    pub description: String,
    pub cause: Cause,
}

/// A launcher for `words`. Their standard error goes to `log`, and so does their standard output
/// unless that carries the data.
pub fn command(words: &[OsString], log: &Path, stdout_is_data: bool) -> io::Result<Command> {
    let mut command = os::this_program()?;
    command.arg(ROLE).arg(log).arg(if stdout_is_data { DATA } else { MESSAGES }).args(words);
    Ok(command)
}

/// The launcher's `main`, given the arguments after [`ROLE`].
pub fn serve(arguments: &[OsString]) -> io::Result<()> {
    let report = launch(arguments).unwrap_or_else(|error| {
        let description = format!("could not be started ({error})");
        let is_disk_full = error.kind() == io::ErrorKind::StorageFull;
        let cause = if is_disk_full { Cause::Transient } else { Cause::Codec };
        Report { failure: Some(ProgramFailure { description, cause }), ..Report::default() }
    });
    io::stderr().write_all(&serde_json::to_vec(&report)?)
}

fn launch(arguments: &[OsString]) -> io::Result<Report> {
    let [log, stdout, executable, arguments @ ..] = arguments else {
        return Err(io::ErrorKind::InvalidInput.into());
    };
    let log = File::create(log)?;
    let mut command = Command::new(executable);
    if stdout == MESSAGES {
        command.stdout(log.try_clone()?);
    }
    command.args(arguments).stderr(log);
    os::exclude_own_pages(&mut command);

    let start = Instant::now();
    let status = command.status()?;
    let wall = start.elapsed();
    let (cpu, peak_bytes) = os::children_usage();
    let failure = (!status.success()).then(|| ProgramFailure {
        description: format!("ended with {status}"),
        cause: os::cause_of_exit(status),
    });
    Ok(Report { failure, wall, cpu, peak_bytes })
}
