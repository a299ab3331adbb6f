//! Finds where a call has put its result.

use std::fs;
use std::path::{Path, PathBuf};

use super::call::{Call, Ended};
use super::command::{INPUT, OUTPUT};
use super::names;
use super::stderr_tail::is_text;

/// Where a result is. A path is relative to the call's folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    Stdout,
    File(PathBuf),
    /// The call printed text and wrote this file, and either may be the data.
    Either(PathBuf),
}

/// The compressed data, or what the compressor did instead, worded to follow its command.
pub fn of_compressor(call: &Call, ended: &Ended, stdout: &[u8]) -> Result<Output, String> {
    let command = call.command;
    if command.mentions(OUTPUT) {
        return named_file(call, ended)
            .map_or_else(|| only_file(call, ended), Ok)
            .map(Output::File);
    }
    let is_given_name =
        command.mentions(INPUT) || command.named.own_names.iter().any(|n| names::is_reserved(n));
    if !is_given_name || !is_text(stdout) {
        return Ok(Output::Stdout);
    }
    let is_mentioned = |name: &str| String::from_utf8_lossy(stdout).contains(name);
    match only_file(call, ended) {
        Ok(file) if stdout.is_empty() && !call.input.is_empty() => Ok(Output::File(file)),
        Ok(file) if file.to_str().is_some_and(|name| name.contains('.') && is_mentioned(name)) => {
            Ok(Output::File(file))
        }
        Ok(file) => Ok(Output::Either(file)),
        Err(several) if stdout.is_empty() && !ended.workspace.new_files().is_empty() => {
            Err(several)
        }
        Err(_) => Ok(Output::Stdout),
    }
}

/// The restored data, which is likely to have one of `lengths`. It is never [`Output::Either`].
pub fn of_decompressor(
    call: &Call,
    ended: &Ended,
    stdout: &[u8],
    lengths: [u64; 2],
) -> Result<Output, String> {
    let has_length = |file: &PathBuf| {
        fs::metadata(ended.workspace.folder().join(file)).is_ok_and(|f| lengths.contains(&f.len()))
    };
    let to_stdout = !call.command.mentions(OUTPUT);
    if to_stdout && lengths.contains(&(stdout.len() as u64)) {
        // An archiver's messages may be just as long as what it extracts.
        let extracted = named_file(call, ended).filter(|file| has_length(file) && is_text(stdout));
        return Ok(extracted.map_or(Output::Stdout, Output::File));
    }
    let likely = || ended.workspace.new_files().into_iter().find(has_length);
    match named_file(call, ended).or_else(likely).map_or_else(|| only_file(call, ended), Ok) {
        Ok(file) if !to_stdout || stdout.is_empty() || has_length(&file) => Ok(Output::File(file)),
        Ok(file) if file == Path::new(call.output_name) => Ok(Output::File(file)),
        Err(cause) if !to_stdout => Err(cause),
        _ => Ok(Output::Stdout),
    }
}

fn named_file(call: &Call, ended: &Ended) -> Option<PathBuf> {
    ended.workspace.folder().join(call.output_name).is_file().then(|| call.output_name.into())
}

/// The one file that the call made or, failing that, its input if it rewrote that.
fn only_file(call: &Call, ended: &Ended) -> Result<PathBuf, String> {
    let mut files = ended.workspace.new_files();
    let mut rewritten = ended.workspace.rewritten_files();
    rewritten.retain(|file| file != call.input_name);
    // Many programs give their output the time of their input.
    let input = ended.workspace.folder().join(call.input_name);
    let is_input_rewritten = || fs::read(&input).is_ok_and(|bytes| bytes != call.input);
    // A log may lie beside a file that is named after the output or the input.
    for start in [call.output_name, call.input_name] {
        let is_named_after = |file: &PathBuf| file.to_string_lossy().starts_with(start);
        if files.iter().any(is_named_after) {
            files.retain(is_named_after);
        }
    }
    match (&files[..], &rewritten[..]) {
        ([only], _) => Ok(only.clone()),
        ([], _) if is_input_rewritten() => Ok(call.input_name.into()),
        ([], [users, ..]) => Err(format!(
            "wrote to `{}`, which is also a file in your folder; write {OUTPUT} in its place",
            users.display()
        )),
        ([], []) => Err(format!("left no file at {OUTPUT}")),
        _ => Err(format!(
            "left several files ({}), and only one can be its output: name that {OUTPUT}, or pack \
             them with tar",
            listed(&files)
        )),
    }
}

/// The first few of `files`, for a message.
pub fn listed(files: &[PathBuf]) -> String {
    let names = files.iter().take(4).map(|file| file.to_string_lossy().escape_debug().to_string());
    let more = (files.len() > 4).then(|| "...".to_owned());
    Vec::from_iter(names.map(|name| format!("`{name:.60}`")).chain(more)).join(", ")
}
