//! The `glz` command, which has xz's habits.

mod arguments;
mod in_place;
mod progress;

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use ltcb_codec::{DecodeOptions, Error, Result};

use self::arguments::Arguments;
use crate::{RangeReader, compress_file, decompress_file};

/// Runs the command. The status is 1 if any file failed, and 2 if the command line is wrong.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut status = ExitCode::SUCCESS;
    for path in &arguments.files {
        let name = if is_standard(path) { "(stdin)".into() } else { path.to_string_lossy() };
        let message = match run(&arguments, path, &name) {
            Ok(()) => continue,
            Err(Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe => {
                return ExitCode::FAILURE;
            }
            Err(Error::Io(error)) => format!("cannot write its output: {error}"),
            Err(error) => error.to_string(),
        };
        let _ = writeln!(io::stderr(), "glz: {name}: {message}");
        status = ExitCode::FAILURE;
    }
    status
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

fn run(arguments: &Arguments, path: &Path, name: &str) -> Result<()> {
    let convert = |input: &mut dyn Read, output: &mut dyn Write, shows_progress: bool| {
        let is_shown = shows_progress && !arguments.quiet && io::stderr().is_terminal();
        progress::while_running(is_shown.then_some(name), input, output, |input, output| {
            let options = arguments.options();
            match arguments.decodes() {
                true => decompress_file(
                    BufReader::new(input),
                    output,
                    DecodeOptions::new(u64::MAX, options.thread_count()),
                ),
                false => compress_file(input, output, &options),
            }
        })
    };
    if !(arguments.stdout || arguments.test || arguments.range.is_some() || is_standard(path)) {
        return in_place::convert(arguments, path, |input, output| convert(input, output, true));
    }

    let mut output = io::stdout().lock();
    let is_typed = is_standard(path) && io::stdin().is_terminal();
    if output.is_terminal() && !arguments.decodes() {
        return Err(Error::failed("compressed data is not written to a terminal; see --help"));
    } else if is_typed && arguments.decodes() {
        return Err(Error::failed("compressed data is not read from a terminal; see --help"));
    }
    let open = || File::open(path).map_err(Error::failed);
    if let Some(range) = arguments.range.clone() {
        if is_standard(path) {
            return Err(Error::failed("--range needs the name of a file"));
        }
        let mut reader = RangeReader::new(open()?)?;
        let bytes = reader.original_bytes();
        if range.start > bytes {
            return Err(Error::failed(format_args!(
                "the range starts past its end, at {bytes} bytes"
            )));
        }
        reader.read(range, &mut output)?;
    } else {
        let mut input: Box<dyn Read> =
            if is_standard(path) { Box::new(io::stdin()) } else { Box::new(open()?) };
        if arguments.test {
            return convert(&mut input, &mut io::sink(), true);
        }
        // In a pipeline, another program may be using the terminal.
        let shows_progress = !is_standard(path) && !arguments.decodes();
        convert(&mut input, &mut output, shows_progress)?;
    }
    Ok(output.flush()?)
}
