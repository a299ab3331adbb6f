//! How a command's outcome becomes an exit status, and messages on standard error.

use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;

use ltcb_files::hide_credentials;
use ltcb_report::printable;

use crate::interrupt;

/// A row failed, a check found a regression, or data is damaged.
const FAILURE: u8 = 1;
/// The command line, or a file that the user wrote, is wrong.
pub const USAGE: u8 = 2;

/// An error that ends the command with status 2.
pub fn usage(message: impl fmt::Display) -> anyhow::Error {
    ltcb_studies::Error::Request(format!("{message:#}")).into()
}

/// Status 0 if all is well, and otherwise 1.
pub fn status(all_is_well: bool) -> ExitCode {
    if all_is_well { ExitCode::SUCCESS } else { ExitCode::from(FAILURE) }
}

/// Prints the error, if there is one, and picks the status.
pub fn finish(outcome: anyhow::Result<ExitCode>) -> ExitCode {
    interrupt::exit_if_signalled();
    interrupt::explain();
    match (outcome, interrupt::exit_status()) {
        (_, Some(interrupted)) => interrupted,
        (Ok(code), None) => code,
        (Err(error), None) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        (Err(error), None) => {
            note(format_args!("error: {error:#}"));
            ExitCode::from(if is_usage(&error) { USAGE } else { FAILURE })
        }
    }
}

fn is_usage(error: &anyhow::Error) -> bool {
    error.is::<ltcb_files::FileError>()
        || error.downcast_ref().is_some_and(ltcb_results::Error::is_usage)
        || error.downcast_ref().is_some_and(ltcb_runner::Error::is_usage)
        || error.downcast_ref().is_some_and(ltcb_studies::Error::is_usage)
        || error.downcast_ref().is_some_and(ltcb_corpus::Error::is_usage)
}

/// Whether the reader of our output has gone, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes to standard error, without credentials, and with control characters made harmless.
pub fn note(message: impl fmt::Display) {
    for line in hide_credentials(&message.to_string()).split('\n') {
        // `eprintln!` would panic if standard error is closed.
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
}

pub fn warn(message: &str) {
    note(format_args!("warning: {message}"));
}
