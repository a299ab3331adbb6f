//! All that is assumed of `sbatch`, `squeue`, `scancel` and `scontrol`, after their manual pages.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use ltcb_results::{Error, Result};

use super::task_files::{SCRIPT, TaskFiles, array_name};
use crate::os;

const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;

/// The states that a job never leaves. Any other, even one added to Slurm later, is waited for.
const FINAL_STATES: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

/// Options that would hide array tasks from us, or change what they run.
const RESERVED_LONG: [&str; 11] = [
    "array",
    "chdir",
    "clusters",
    "error",
    "help",
    "job-name",
    "output",
    "requeue",
    "test-only",
    "wait",
    "wrap",
];
const RESERVED_SHORT: [char; 9] = ['a', 'D', 'M', 'e', 'h', 'J', 'o', 'V', 'W'];

pub fn check_installed() -> Result<()> {
    match ["sbatch", "squeue", "scancel"].into_iter().find(|tool| which::which(tool).is_err()) {
        Some(tool) => {
            Err(Error::SlurmUsage(format!("Slurm is not installed here: `{tool}` is not on PATH")))
        }
        None => Ok(()),
    }
}

pub fn check_option(option: &str) -> Result<()> {
    let is_reserved = match (option.strip_prefix("--"), option.strip_prefix('-')) {
        (Some(long), _) => {
            // sbatch takes the start of a name for the name.
            let name = long.split('=').next().unwrap_or(long);
            RESERVED_LONG.iter().any(|reserved| reserved.starts_with(name))
        }
        (_, Some(short)) if !short.is_empty() => short.starts_with(RESERVED_SHORT),
        _ => {
            let cause =
                format!("`{option}` is not an sbatch option: write one word, like --qos=long");
            return Err(Error::SlurmUsage(cause));
        }
    };
    if is_reserved {
        return Err(Error::SlurmUsage(format!(
            "sbatch's `{option}` would keep ltcb from following its tasks"
        )));
    }
    Ok(())
}

/// The most array tasks that one array may have.
pub fn largest_array(stop: &AtomicBool) -> Result<usize> {
    let config = match call(command("scontrol").args(["show", "config"]), stop) {
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        // If the controller is down, sbatch is about to say so.
        config => config.unwrap_or_default(),
    };
    match array_limit(&config) {
        0 => Err(Error::Slurm("this cluster allows no job arrays: its MaxArraySize is 0".into())),
        limit => Ok(limit),
    }
}

fn array_limit(config: &str) -> usize {
    let number = |key: &str| {
        let settings = config.split(['\n', ',']).filter_map(|text| text.rsplit_once('='));
        settings
            .filter(|(name, _)| name.trim().ends_with(key))
            .find_map(|(_, n)| n.trim().parse().ok())
    };
    let indices: usize = number("MaxArraySize").unwrap_or(DEFAULT_MAX_ARRAY_SIZE);
    indices.min(number("max_array_tasks").unwrap_or(usize::MAX))
}

/// Submits the array in the folder `array`, and returns its job number.
pub fn submit(
    array: &Path,
    array_tasks: usize,
    executable: &Path,
    options: &[String],
    stop: &AtomicBool,
) -> Result<String> {
    let mut sbatch = command("sbatch");
    sbatch.args(options).args(["--parsable", "--no-requeue", "--job-name", array_name(array)]);
    sbatch.arg(format!("--array=0-{}", array_tasks.saturating_sub(1))).arg("--chdir").arg(array);
    let log = TaskFiles::log_pattern(array);
    sbatch.arg("--output").arg(&log).arg("--error").arg(&log);
    let printed = call(sbatch.arg(array.join(SCRIPT)).arg(executable).arg(array), stop)?;
    // The number, and then perhaps `;` and the cluster's name.
    let last_line = printed.lines().last().unwrap_or_default();
    Ok(last_line.split(';').next().unwrap_or_default().to_owned())
}

/// A line of the queue.
#[derive(Debug)]
pub struct Entry {
    pub name: String,
    /// What `scancel` calls it.
    pub id: String,
    /// None if the line stands for several array tasks.
    pub index: Option<usize>,
    pub state: String,
    /// Why it is pending.
    pub reason: String,
}

impl Entry {
    pub fn is_active(&self) -> bool {
        !FINAL_STATES.contains(&&*self.state)
    }
}

/// The array tasks of the arrays with these names, including those that ended in the last few
/// minutes.
///
/// Asking by name works before a number is known, and is no error once Slurm has forgotten a job.
pub fn queue(names: &[String], stop: &AtomicBool) -> Result<Vec<Entry>> {
    let mut squeue = command("squeue");
    squeue.args(["--me", "--all", "--array", "--noheader", "--states=all"]);
    squeue.args(["--format=%j|%i|%K|%T|%r", "--name", &names.join(",")]);
    let entry = |line: &str| {
        let mut fields = line.trim().splitn(5, '|').map(str::to_owned);
        let (name, id, index) = (fields.next()?, fields.next()?, fields.next()?.parse().ok());
        Some(Entry { name, id, index, state: fields.next()?, reason: fields.next()? })
    };
    Ok(call(&mut squeue, stop)?.lines().filter_map(entry).collect())
}

/// Cancels array tasks by number or by `--name`. It runs after Ctrl-C, so nothing interrupts it.
pub fn cancel(which: &[String]) -> Result<()> {
    call(command("scancel").arg("--quiet").args(which), &AtomicBool::new(false)).map(drop)
}

fn command(tool: &str) -> Command {
    let mut command = Command::new(tool);
    // These would filter the queue, ask questions, or make sbatch block or submit elsewhere.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if ["SQUEUE_", "SCANCEL_"].iter().any(|prefix| text.starts_with(prefix))
            || ["SBATCH_WAIT", "SBATCH_CLUSTERS", "SLURM_CLUSTERS"].contains(&&*text)
        {
            command.env_remove(&name);
        }
    }
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // In a process group of its own, so that a second Ctrl-C cannot end scancel.
    os::lead_group(&mut command);
    command
}

/// What the tool prints. With the controller down that can take minutes, so it checks `stop`.
fn call(command: &mut Command, stop: &AtomicBool) -> Result<String> {
    let tool = command.get_program().display().to_string();
    let cannot_run = || Error::io(format!("run {tool}"));
    let child = command.spawn().map_err(cannot_run())?;
    let process = child.id();
    let (sender, ended) = mpsc::channel();
    let wait = move || drop(sender.send(child.wait_with_output()));
    thread::Builder::new().spawn(wait).map_err(cannot_run())?;
    let output = loop {
        match ended.recv_timeout(Duration::from_millis(500)) {
            Ok(output) => break output.map_err(cannot_run())?,
            Err(RecvTimeoutError::Timeout) if !stop.load(Ordering::Relaxed) => {}
            Err(_) => {
                os::kill_group(process, &[]);
                return Err(Error::Interrupted);
            }
        }
    };
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr).trim().replace('\n', "; ");
        return Err(Error::Slurm(format!("{tool} ended with {}: {said}", output.status)));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smaller_of_the_two_limits_on_an_array_holds() {
        assert_eq!(array_limit(""), 1001);
        assert_eq!(array_limit("MaxArraySize            = 40\nMaxJobCount = 7\n"), 40);
        for parameters in ["max_array_tasks=9,defer", "bf_interval=3,max_array_tasks=9"] {
            assert_eq!(
                array_limit(&format!("MaxArraySize = 40\nSchedulerParameters = {parameters}")),
                9
            );
        }
    }

    #[test]
    fn only_options_that_would_lose_the_tasks_are_refused() {
        for option in ["--qos=long", "-Cavx2", "--wait-all-nodes=1", "--exclusive=user", "--time=5"]
        {
            assert!(check_option(option).is_ok(), "{option}");
        }
        for option in ["--array=1-3", "--job=x", "-Jx", "--wait", "--", "-", "", "long"] {
            assert!(check_option(option).is_err(), "{option}");
        }
    }
}
