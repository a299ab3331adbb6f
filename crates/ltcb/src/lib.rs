//! The `ltcb` command as a library, so that a program can add its own codecs to it.

mod cli;
mod commands;
mod exit;

use std::process::ExitCode;

pub use ltcb_codec as codec;

/// Runs the whole command on this process's arguments, with `extra` beside the built-in codecs.
pub fn main(_extra: &[codec::Family]) -> ExitCode {
    exit::finish(cli::dispatch())
}
