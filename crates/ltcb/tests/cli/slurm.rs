//! `--executor slurm` on a real Slurm of two nodes.
//!
//! The one test starts itself again under `slurm-local`, so that all its stories share a cluster.

use std::collections::BTreeSet;
use std::env;
use std::fs::{self, File};
use std::process::Command;

use ltcb_testkit::{needs, test_data};

use crate::sandbox::{Ended, Run, Sandbox, finish, is_running, signal, wait_until};

const IN_CLUSTER: &str = "LTCB_TEST_IN_CLUSTER";
const SLURM: &str = "--executor slurm --out results.json --format csv";

#[needs(data, Slurm)]
#[test]
fn on_a_real_slurm() {
    if env::var_os(IN_CLUSTER).is_some() {
        // Without this, each task waits up to three seconds for the scheduler.
        let parameters = "batch_sched_delay=0,sched_interval=1,max_array_tasks=3";
        slurm(&format!("echo SchedulerParameters={parameters} >>$SLURM_CONF"));
        slurm("scontrol reconfigure");

        canterbury_survives_a_dead_submitter_and_a_cancelled_task();
        ctrl_c_cancels_the_tasks_and_a_local_run_carries_on();
        rows_of_another_plan_wait_to_be_collected();
        timed_tasks_have_a_node_and_a_yardstick_of_their_own();
        a_rebuilt_executable_measures_nothing();
        a_limited_queue_is_filled_in_waves();
        a_cap_holds_over_all_arrays();
        return;
    }
    // The cluster's ports are fixed, so two test runs on one machine take turns.
    let script = test_data("slurm-local");
    let turn = File::open(&script).unwrap();
    turn.lock().unwrap();
    let mut command = Command::new(script);
    command.arg(env::current_exe().unwrap()).arg("on_a_real_slurm").env(IN_CLUSTER, "1");
    assert!(command.status().unwrap().success());
}

fn slurm(command: &str) -> String {
    Command::new("sh").args(["-c", command.trim()]).ended().ok().text().into()
}

/// A program that stores, notes each call but the sample's, and on a file of `bytes` waits while `hang` exists.
fn add_gate(sandbox: &Sandbox, bytes: usize) {
    sandbox.write("hang", "");
    let script = format!(
        "size=$(wc -c <$1); [ $size = 65536 ] || echo $size >>$WORK/calls
         if [ $size = {bytes} ] && [ -e $WORK/hang ]; then
           echo $$ >$WORK/pid; echo ${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID >$WORK/task
           while [ -e $WORK/hang ]; do sleep 0.1; done
         fi
         cat $1"
    );
    sandbox.script("gate", &script);
}

/// The task that has reached the gate.
fn task_at_gate(sandbox: &Sandbox) -> String {
    wait_until(|| sandbox.path("task").exists() && sandbox.read("task").ends_with(b"\n"));
    let task = sandbox.read_text("task");
    fs::remove_file(sandbox.path("task")).unwrap();
    task
}

fn canterbury_survives_a_dead_submitter_and_a_cancelled_task() {
    const CP_HTML: usize = 24_603;
    let sandbox = Sandbox::new();
    let run = format!(
        "run --corpus canterbury --mirror '{}' --size-only --codec gzip --codec compress \
         --program gate './gate {{in}}' cat",
        test_data("mirror").display()
    );
    let sizes =
        |ended: &Ended| ["file", "codec", "compressed_bytes"].map(|name| ended.column(name));
    let nodes = |ended: &Ended| BTreeSet::from_iter(ended.column("node"));
    add_gate(&sandbox, CP_HTML);
    let on_slurm =
        format!("{run} {SLURM} --task-size 3M --partition main --time 7 --sbatch=--comment=hi");

    let mut submitter = sandbox.command(&on_slurm).start();
    let task = task_at_gate(&sandbox);
    assert_eq!(slurm(&format!("squeue -h -o '%P %l %k' -j {task}")), "main 7:00 hi\n");
    wait_until(|| slurm("squeue -h -r -t all").lines().count() > 3);
    submitter.kill().unwrap();
    submitter.wait().unwrap();
    sandbox.ltcb(&format!("{run} --out results.json --resume")).exits(2, "still has tasks");

    // The resumed run must pick the waiting task up, and submit again only once it is cancelled.
    let mut resume = sandbox.command(&format!("{on_slurm} --resume"));
    let resumed = resume.env("SQUEUE_PARTITION", "another").start();
    wait_until(|| slurm("squeue -h -r").lines().count() == 1);
    slurm(&format!("scancel {task}"));
    assert_ne!(task_at_gate(&sandbox), task);
    fs::remove_file(sandbox.path("hang")).unwrap();
    let resumed = finish(resumed).exits(0, "ended as CANCELLED");
    assert_eq!(sandbox.read_text("calls").lines().count(), 11 + 1);
    assert_eq!(nodes(&resumed), ["n1", "n2"].map(String::from).into());
    assert!(!sandbox.path("results.json.slurm").exists());
    assert_eq!(sandbox.temporary_files(), 0);

    let local = sandbox.ltcb(&format!("{run} --format csv")).ok();
    assert_eq!(local.csv().len(), 33);
    assert_eq!(sizes(&resumed), sizes(&local));
    let unbroken = sandbox.ltcb(&format!("{on_slurm} --force")).exits(0, "in 3 tasks");
    assert_eq!(sizes(&unbroken), sizes(&local));
    assert_eq!(nodes(&unbroken), nodes(&resumed));
}

fn ctrl_c_cancels_the_tasks_and_a_local_run_carries_on() {
    let sandbox = Sandbox::new();
    for (name, text) in [("a", "1"), ("b", "22"), ("c", "333")] {
        sandbox.write(format!("data/{name}"), text);
    }
    add_gate(&sandbox, 2);
    let run = "run data --size-only --program gate './gate {in}' cat";
    sandbox.ltcb(&format!("{run} {SLURM} --partition nowhere")).exits(1, "invalid partition");

    let submitter = sandbox.command(&format!("{run} {SLURM} --resume")).start();
    task_at_gate(&sandbox);
    signal(&submitter, "INT");
    finish(submitter).exits(130, "2 jobs left");
    wait_until(|| !is_running(&sandbox.read_text("pid")) && sandbox.temporary_files() == 0);
    assert_eq!(slurm("squeue -h -t pending,running"), "");
    assert!(!sandbox.path("results.json.slurm").exists());

    fs::remove_file(sandbox.path("hang")).unwrap();
    let nodes = sandbox
        .ltcb(&format!("{run} --out results.json --format csv --resume"))
        .ok()
        .column("node");
    assert!(["n1", "n2"].contains(&&*nodes[0]) && nodes[1] != nodes[0], "{nodes:?}");
}

fn rows_of_another_plan_wait_to_be_collected() {
    let sandbox = Sandbox::with_text();
    add_gate(&sandbox, 20_000);
    let run = "run text --size-only --program gate './gate {in}' cat";
    let submitter = sandbox.command(&format!("{run} {SLURM}")).start();
    task_at_gate(&sandbox);
    signal(&submitter, "TERM");
    finish(submitter).exits(143, "run on");
    fs::remove_file(sandbox.path("hang")).unwrap();
    wait_until(|| slurm("squeue -h").is_empty());

    let resume = "--out results.json --format csv --resume";
    sandbox.ltcb(&format!("run text --size-only --codec store {resume}")).exits(0, "is kept");
    assert_eq!(sandbox.ltcb(&format!("{run} {resume}")).ok().column("codec"), ["gate", "store"]);
    assert_eq!(sandbox.read_text("calls").lines().count(), 1);
    assert!(!sandbox.path("results.json.slurm").exists());
}

fn timed_tasks_have_a_node_and_a_yardstick_of_their_own() {
    let sandbox = Sandbox::with_text();
    let local = sandbox.times("text --codec store --out results.json").ok();
    let resumed = sandbox
        .ltcb(&format!("run text --runs 3 --codec gzip {SLURM} --resume"))
        .exits(0, "1 jobs");
    assert!(local.csv().iter().all(|row| resumed.csv().contains(row)));
    let results = sandbox.json("results.json");
    let gzip =
        results["rows"].as_array().unwrap().iter().find(|row| row["codec"] == "gzip").unwrap();
    assert!(gzip["node"] == "n1" || gzip["node"] == "n2");
    assert!(gzip["compress"]["relative"].is_f64() && gzip["compress_peak_bytes"].is_u64());
    let sharing = slurm("squeue -h -t all -S i -o %h");
    assert_eq!(sharing.lines().last(), Some("NO"));

    // In a log's path, Slurm takes `%` for a pattern, and a backslash as the end of all patterns.
    let run = "run text --size-only --codec store --executor slurm";
    for folder in ["odd %j", "odd \\ %j"] {
        sandbox.write(format!("{folder}/text"), "x");
        let ended = sandbox.ltcb(&format!("{run} --sbatch=--quiet --out '{folder}/r.json'")).ok();
        let (_, number) = ended.stderr.split_once("submitted Slurm job ").unwrap();
        assert!(number.starts_with(char::is_numeric), "{number}");
    }
    sandbox.ltcb(&format!("{run} --sbatch=--version --out r.json")).exits(1, "no job number");
}

fn a_rebuilt_executable_measures_nothing() {
    let sandbox = Sandbox::with_text();
    let rebuild = |mark| sandbox.shell(&format!("cp $0 new; echo {mark} >>new; mv new ltcb")).ok();
    rebuild("first");
    let arguments = format!("run text --size-only --codec store {SLURM} --sbatch=--hold");
    let submitter = sandbox.command_by(&sandbox.path("ltcb"), &arguments).start();
    let held = || slurm("squeue -h -t pending -o %F");
    wait_until(|| !held().is_empty());
    rebuild("second");
    slurm(&format!("scontrol release {}", held()));
    let ended = finish(submitter);
    assert!(ended.exits(1, "has changed since the submission").csv().is_empty());
}

/// Four files, each of which gets an array task.
fn four_tasks() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    (1..=4).for_each(|file| sandbox.write(format!("data/{file}"), file.to_string()));
    (sandbox, format!("run data --size-only --task-size 1 {SLURM}"))
}

/// `MaxSubmitJobs` needs an accounting database, so a script in front of sbatch plays its part.
fn a_limited_queue_is_filled_in_waves() {
    let (sandbox, run) = four_tasks();
    fs::create_dir(sandbox.path("bin")).unwrap();
    sandbox.script(
        "bin/sbatch",
        "for word; do case $word in --array=*) last=${word#*-*-*-};; esac; done
         if [ ! -e $WORK/refused ] && [ $last = 0 ]; then
           touch $WORK/refused; echo 'Slurm job queue full, sleeping and retrying' >&2; exec sleep 600
         elif [ ! -e $WORK/refused ] || [ $(($(squeue -h -r | wc -l) + last)) -ge 2 ]; then
           echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1
         fi
         PATH=${PATH#*:} exec sbatch \"$@\"",
    );
    let mut command = sandbox.command(&format!("{run} --codec store"));
    command.env("PATH", format!("{}:{}", sandbox.path("bin").display(), env::var("PATH").unwrap()));
    let ended = command.ended().exits(0, "as the queue makes room");
    assert_eq!(ended.column("status"), ["ok"; 4]);
    assert!(!sandbox.path("results.json.slurm").exists());
}

fn a_cap_holds_over_all_arrays() {
    let (sandbox, run) = four_tasks();
    sandbox.script("alone", "mkdir $WORK/running && sleep 0.3 && rmdir $WORK/running && cat");
    let ended = sandbox.ltcb(&format!("{run} --tasks-at-once 1 --program p ./alone cat")).ok();
    assert_eq!(ended.column("status"), ["ok"; 4]);
}
