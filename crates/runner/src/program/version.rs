//! Asks a program for its version.

use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use super::command::{CommandLine, INPUT, OUTPUT};
use super::definition::Program;
use super::stderr_tail::readable_lines;

const TIMEOUT: Duration = Duration::from_secs(10);

impl Program {
    /// Runs the command `text` in `base`, and takes the first line that it prints and that begins
    /// with `start` as the version. Its exit status is ignored, since many programs show their
    /// version only above a usage message.
    pub fn ask_version(&mut self, text: &str, base: &Path, start: &str) -> Result<(), String> {
        let (_, printed) = self.run_briefly(text, base)?;
        let line = readable_lines(&printed).into_iter().find(|line| line.starts_with(start));
        self.version = Some(line.ok_or_else(|| format!("`{text}` printed no version"))?);
        Ok(())
    }

    /// The exit status of the command `text`, and the start of what it prints.
    pub(super) fn run_briefly(
        &self,
        text: &str,
        base: &Path,
    ) -> Result<(ExitStatus, Vec<u8>), String> {
        let line = CommandLine::parse(text, "", base)?;
        let words = line.words(INPUT, OUTPUT);
        let mut command = Command::new(&words[0]);
        self.set_environment(command.args(&words[1..]).current_dir(&line.base));
        output_of(command).map_err(|error| format!("cannot run `{text}`: {error}"))
    }
}

fn output_of(mut command: Command) -> io::Result<(ExitStatus, Vec<u8>)> {
    let mut log = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let (mut child, start) = (command.spawn()?, Instant::now());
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
    Ok((child.wait()?, printed))
}
