//! Time for which a run is stopped is nobody's.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::thread::{self, sleep};
use std::time::Duration;

use crate::sandbox::{Run, Sandbox, finish, is_running, number, signal, state_of, wait_until};

const PAUSE: Duration = Duration::from_secs(5);

/// Starts a run whose program waits for the file `go`, and writes down its worker's group first.
fn start(sandbox: &Sandbox, options: &str) -> Child {
    sandbox.script(
        "waits",
        "ps -o pgid= -p $$ >$WORK/new; mv $WORK/new $WORK/group
         until [ -e $WORK/go ]; do sleep 0.02; done; sleep 0.1; exec cat",
    );
    let mut command =
        sandbox.command(&format!("run text --format csv --program p ./waits cat {options}"));
    let run = command.process_group(0).start();
    wait_until(|| sandbox.path("group").exists());
    run
}

fn is_stopped(process: &str) -> bool {
    state_of(process) == Some(b'T')
}

fn program_seconds(run: Child) -> f64 {
    let rows = finish(run).ok().csv();
    number(rows.last().unwrap(), "compress_seconds")
}

#[test]
fn a_pause_neither_times_a_job_out_nor_counts_in_its_time() {
    // Together, so that the tests wait only once.
    thread::scope(|scope| {
        scope.spawn(by_ctrl_z);
        by_stopping_every_process();
    });
}

fn by_ctrl_z() {
    let sandbox = Sandbox::with_text();
    let run = start(&sandbox, "--runs 1 --timeout 4");
    signal(&run, "TSTP");
    wait_until(|| is_stopped(&sandbox.read_text("group")) && is_stopped(&run.id().to_string()));
    sleep(PAUSE);
    sandbox.write("go", "");
    signal(&run, "CONT");
    assert!(program_seconds(run) < PAUSE.as_secs_f64());
}

/// A scheduler sends SIGSTOP, which cannot be caught, to every process.
fn by_stopping_every_process() {
    let sandbox = Sandbox::with_text();
    let run = start(&sandbox, "--runs 1 --timeout 4");
    let groups =
        [run.id().to_string(), sandbox.read_text("group")].map(|id| format!("-{}", id.trim()));
    let send = |name| Command::new("kill").args(["-s", name, "--"]).args(&groups).status().unwrap();
    assert!(send("STOP").success());
    sleep(PAUSE);
    sandbox.write("go", "");
    assert!(send("CONT").success());
    assert!(program_seconds(run) < PAUSE.as_secs_f64());
}

#[test]
fn a_waiting_worker_is_stopped_and_cleans_up_if_the_run_is_killed() {
    let sandbox = Sandbox::with_text();
    sandbox.script("first", "ps -o pgid= -p $$ >$WORK/first-group; exec cat");
    sandbox.write(
        "suite.toml",
        "[[programs]]\nname = 'first'\ncompress = './first'\ndecompress = 'cat'",
    );
    let mut run = start(&sandbox, "--runs 2 --suite suite.toml");
    let waiting = sandbox.read_text("first-group");
    wait_until(|| is_stopped(&waiting));
    run.kill().unwrap();
    run.wait().unwrap();
    wait_until(|| !is_running(&waiting) && sandbox.temporary_files() == 0);
}
