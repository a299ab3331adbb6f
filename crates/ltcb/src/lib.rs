//! The `ltcb` command as a library, so that a program can add its own codecs to it.

mod claims;
mod cli;
mod commands;
mod exit;
mod inputs;
mod interrupt;
#[cfg(feature = "lm")]
mod models;
mod options;
mod output;
mod progress;
mod reading;
mod registry;
mod streams;

use std::process::ExitCode;

pub use ltcb_codec as codec;
pub use registry::built_in;

/// Runs the whole command on this process's arguments, with `extra` beside the built-in codecs.
///
/// Call it first thing in `main`: each job is measured by starting the same executable again.
pub fn main(extra: &[codec::Family]) -> ExitCode {
    ltcb_runner::serve_if_child(|| registry::with(extra))
        .unwrap_or_else(|| exit::finish(run_command(extra)))
}

fn run_command(extra: &[codec::Family]) -> anyhow::Result<ExitCode> {
    interrupt::handle_signals()?;
    ltcb_runner::pause_jobs_on_ctrl_z()?;
    cli::dispatch(registry::checked(extra)?)
}
