//! All that is assumed of `sbatch`, `squeue`, `scancel` and `scontrol`, after their manual pages.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use super::task_files::{SCRIPT, TaskFiles, array_name};
use crate::error::{Error, Result};
use crate::os;

const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;

/// The states that a job never leaves. Any other, even one added to Slurm later, is waited for.
const FINAL_STATES: &str =
    "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT";

/// Options that would hide array tasks from us, or change what they run.
const RESERVED_LONG: &str =
    "array chdir clusters error help job-name output requeue test-only wait wrap";
const RESERVED_SHORT: [char; 9] = ['a', 'D', 'M', 'e', 'h', 'J', 'o', 'V', 'W'];

/// What sbatch says before it spends two minutes offering the same array to a full queue.
const RETRYING: &str = "sleeping and retrying";

/// What came of offering an array.
#[derive(Debug, PartialEq, Eq)]
pub enum Submission {
    /// With this job number.
    Queued(String),
    /// A limit on queued jobs has been reached, which eases as jobs end.
    QueueIsFull(String),
    /// For any other reason. A site's own limit may be among them.
    Refused(String),
}

pub fn check_installed() -> Result<()> {
    let missing = ["sbatch", "squeue", "scancel"].into_iter().find(|t| which::which(t).is_err());
    let Some(tool) = missing else { return Ok(()) };
    Err(Error::SlurmUsage(format!("Slurm is not installed here: `{tool}` is not on PATH")))
}

pub fn check_option(option: &str) -> Result<()> {
    let is_reserved = match option.strip_prefix("--").and_then(|long| long.split('=').next()) {
        // sbatch takes the start of a name for the name.
        Some(name) => RESERVED_LONG.split(' ').any(|reserved| reserved.starts_with(name)),
        None => option.strip_prefix('-').is_some_and(|short| short.starts_with(RESERVED_SHORT)),
    };
    Err(Error::SlurmUsage(if !option.starts_with('-') || option == "-" {
        format!("`{option}` is not an sbatch option: write one word, like --qos=long")
    } else if is_reserved {
        format!("sbatch's `{option}` would keep ltcb from following its tasks")
    } else {
        return Ok(());
    }))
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
    ["max_array_tasks", "MaxJobCount"].into_iter().filter_map(number).fold(indices, usize::min)
}

/// Offers the array in the folder `array`, of which at most `most_at_once` tasks may run together.
pub fn submit(
    array: &Path,
    array_tasks: usize,
    most_at_once: Option<usize>,
    executable: &Path,
    options: &[String],
    stop: &AtomicBool,
) -> Result<Submission> {
    let name = array_name(array);
    let throttle = most_at_once.map_or(String::new(), |most| format!("%{most}"));
    let mut sbatch = command("sbatch");
    sbatch.args(options).args(["--parsable", "--no-requeue", "--job-name", name]);
    sbatch.arg(format!("--array=0-{}{throttle}", array_tasks.saturating_sub(1)));
    let log = TaskFiles::log_pattern(array).unwrap_or_else(|| "/dev/null".into());
    sbatch.arg("--chdir").arg(array).arg("--output").arg(&log).arg("--error").arg(&log);
    let printed = match call(sbatch.arg(array.join(SCRIPT)).arg(executable).arg(array), stop) {
        Err(Error::Slurm(cause)) => return refusal(cause),
        printed => printed?,
    };
    // With `--quiet` it prints nothing, and a site's wrapper may print anything.
    let number = match job_number(&printed) {
        Some(number) => Some(number.to_owned()),
        None => queue(&[name.into()], stop)?
            .first()
            .and_then(|task| Some(task.id.split('_').next()?.into())),
    };
    number.map(Submission::Queued).ok_or_else(|| {
        let printed = printed.trim().replace('\n', "; ");
        Error::Slurm(format!("sbatch printed no job number, and queued nothing: `{printed:.200}`"))
    })
}

/// The number stands alone on its line, or with `;` and the cluster's name.
fn job_number(printed: &str) -> Option<&str> {
    let mut numbers = printed.lines().filter_map(|line| line.trim().split(';').next());
    numbers.rfind(|number| number.parse::<u64>().is_ok())
}

fn refusal(cause: String) -> Result<Submission> {
    // The names of limits, such as `AssocMaxSubmitJobLimit`, and what `MaxJobCount` leads to.
    let full = ["MaxSubmit", "GrpSubmit", "too many jobs", "temporarily unavailable", RETRYING];
    // A smaller array would only wait as long again.
    let unanswered = ["Unable to contact", "timed out"];
    if full.iter().any(|sign| cause.contains(sign)) {
        Ok(Submission::QueueIsFull(cause))
    } else if unanswered.iter().any(|sign| cause.contains(sign)) {
        Err(Error::Slurm(cause))
    } else {
        Ok(Submission::Refused(cause))
    }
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
        !FINAL_STATES.split(' ').any(|state| state == self.state)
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
    let mut child = command.spawn().map_err(cannot_run())?;
    let (process, stderr) = (child.id(), child.stderr.take());
    let listen = move || {
        let lines = stderr.into_iter().flat_map(|stderr| BufReader::new(stderr).split(b'\n'));
        let lines = lines.map_while(|line| Some(String::from_utf8_lossy(&line.ok()?).into_owned()));
        Vec::from_iter(lines.inspect(|line| {
            if line.contains(RETRYING) {
                os::kill_group(process, &[]);
            }
        }))
    };
    let listener = thread::Builder::new().spawn(listen).map_err(cannot_run())?;
    let (sender, ended) = mpsc::channel();
    let wait = move || {
        let output = child.wait_with_output();
        drop(sender.send(output.map(|output| (output, listener.join().unwrap_or_default()))));
    };
    thread::Builder::new().spawn(wait).map_err(cannot_run())?;
    let (output, said) = loop {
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
        let said = said.join("; ");
        return Err(Error::Slurm(match said.contains(RETRYING) {
            true => said,
            false => format!("{tool} ended with {}: {said}", output.status),
        }));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_limit_on_an_array_holds() {
        assert_eq!(array_limit(""), 1001);
        assert_eq!(array_limit("MaxArraySize            = 40\nMaxJobCount = 70\n"), 40);
        assert_eq!(array_limit("MaxArraySize = 40\nMaxJobCount = 7\n"), 7);
        for parameters in ["max_array_tasks=9,defer", "bf_interval=3,max_array_tasks=9"] {
            let config = format!("MaxArraySize = 40\nSchedulerParameters = {parameters}");
            assert_eq!(array_limit(&config), 9);
        }
    }

    #[test]
    fn a_job_number_is_found_among_other_lines() {
        assert_eq!(job_number("Welcome\n812;west\nYou have 3 hours left\n"), Some("812"));
        assert_eq!(job_number("slurm 22.05.8\n\n"), None);
    }

    #[test]
    fn only_a_limit_on_queued_jobs_is_waited_for() {
        let policy =
            "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
        let is_full =
            |limit| matches!(refusal(format!("{limit}; {policy}")), Ok(Submission::QueueIsFull(_)));
        assert!(is_full("AssocMaxSubmitJobLimit") && is_full("QOSMaxSubmitJobPerUserLimit"));
        assert!(!is_full("QOSMaxWallDurationPerJobLimit"));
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
