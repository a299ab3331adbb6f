//! Files and pipes named on the command line, where `-` is standard input or output.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ltcb_codec::Error;
use ltcb_files::{Target, TextKind};
use ltcb_report::Format;
use ltcb_results::Results;
use ltcb_studies::NamedResults;

use crate::claims;
use crate::exit::{usage, warn};

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is `-`, or leads to descriptor 0 as `/dev/fd/0` does.
pub fn is_standard_input(path: &Path) -> bool {
    is_standard(path) || leads_to_descriptor(path, 0)
}

/// Whether `path` is `-`, or leads to descriptor 1.
pub fn is_standard_output(path: &Path) -> bool {
    is_standard(path) || leads_to_descriptor(path, 1)
}

fn leads_to_descriptor(path: &Path, number: i32) -> bool {
    Target::descriptor(path).is_some_and(|descriptor| descriptor.own_number() == Some(number))
}

/// How to call an input in a message.
pub fn input_name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    claims::check_input(path)?;
    if path.is_dir() {
        return Err(usage(format_args!("{} is a folder, not a file", path.display())));
    }
    match File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(error) => Err(usage(format_args!("cannot read {}: {error}", path.display()))),
    }
}

/// Reads all of an input. A file over a codec's `limit` is refused unread, under the heading `action`.
pub fn read_within(path: &Path, limit: u64, action: &str) -> Result<Vec<u8>> {
    // A pipe shows its size only by being read.
    let mut source = open(path)?.take(limit.saturating_add(1));
    let file = fs::metadata(path).ok().filter(|found| found.is_file() && !is_standard(path));
    let size = file.map_or(0, |file| file.len());
    let check = |bytes| if bytes > limit { Err(Error::InputTooLarge { limit }) } else { Ok(()) };
    let mut fill = || {
        check(size)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))?;
        source.read_to_end(&mut bytes).map_err(Error::of_reading)?;
        check(bytes.len() as u64).map(|()| bytes)
    };
    fill().with_context(|| action.to_owned())
}

pub fn read_results(path: &Path) -> Result<Results> {
    let name = input_name(path);
    let bytes = TextKind::RESULTS.read_stream(open(path)?, name.as_ref()).map_err(Into::into);
    let results = bytes.and_then(|bytes| Results::parse(&bytes, name.as_ref(), &warn));
    let is_table = Format::from_extension(path).is_some_and(|format| format != Format::Json);
    if results.is_err() && is_table {
        warn("a saved table cannot be read back: only `ltcb run --out RESULTS.json` can");
    }
    Ok(results?)
}

pub fn read_named(path: &Path) -> Result<NamedResults> {
    Ok(NamedResults { name: path.display().to_string(), results: read_results(path)? })
}

pub fn read_all_named(paths: &[PathBuf]) -> Result<Vec<NamedResults>> {
    paths.iter().map(|path| read_named(path)).collect()
}

/// Prints to standard output. If its reader has gone, the command carries on to its usual status.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut stdout = standard_output();
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub fn standard_output() -> impl Write {
    BufWriter::new(io::stdout().lock())
}
