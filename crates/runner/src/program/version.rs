//! Asks a program for its version.

use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use super::command::{CommandLine, INPUT, OUTPUT};
use super::last_words::readable_lines;
use super::search_paths;

const TIMEOUT: Duration = Duration::from_secs(10);

/// Runs the command `text` in `base` and returns the lines that it prints, of which there is at
/// least one. Its exit status is ignored, since many programs show their version only above a
/// usage message.
pub fn printed_lines(text: &str, base: &Path) -> Result<Vec<String>, String> {
    let (command, _) = CommandLine::parse(text, base)?;
    let printed = printed(&command).map_err(|error| format!("cannot run `{text}`: {error}"))?;
    Some(readable_lines(&printed))
        .filter(|lines| !lines.is_empty())
        .ok_or_else(|| format!("`{text}` printed no version"))
}

fn printed(command: &CommandLine) -> io::Result<Vec<u8>> {
    let words = command.words(INPUT, OUTPUT);
    let mut log = tempfile::tempfile()?;
    let mut child = Command::new(&words[0])
        .args(&words[1..])
        .current_dir(&command.base)
        .envs(search_paths::for_another_folder())
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?)
        .spawn()?;
    let start = Instant::now();
    while child.try_wait()?.is_none() {
        if start.elapsed() > TIMEOUT {
            child.kill()?;
            child.wait()?;
            return Err(io::ErrorKind::TimedOut.into());
        }
        thread::sleep(Duration::from_millis(2));
    }
    let mut printed = Vec::new();
    log.rewind()?;
    log.take(4096).read_to_end(&mut printed)?;
    Ok(printed)
}
