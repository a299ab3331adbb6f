use std::process::{Child, Command, Stdio};

use crate::sandbox::{Sandbox, is_running, wait_until};

const RUN: &str =
    "run data --size-only --jobs 1 --program p ./count cat --out results.json --format csv";

/// Three files, and a program that notes each call and hangs on the file `b` while `hang` exists.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "c"] {
        sandbox.write(format!("data/{name}"), name);
    }
    sandbox.script(
        "count",
        "name=$(cat); printf $name >>$WORK/calls; printf $name
         if [ $name = b ] && [ -e $WORK/hang ]; then echo $$ >$WORK/pid; exec sleep 600; fi",
    );
    sandbox
}

fn start_hanging(sandbox: &Sandbox) -> Child {
    sandbox.write("hang", "");
    let child = sandbox.command(RUN).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| sandbox.path("pid").exists() && !sandbox.read("pid").is_empty());
    std::fs::remove_file(sandbox.path("hang")).unwrap();
    child
}

fn assert_nothing_is_left(sandbox: &Sandbox) {
    wait_until(|| !is_running(&sandbox.read_text("pid")) && sandbox.temporary_files() == 0);
}

#[test]
fn ctrl_c_cleans_up_and_prints_the_command_that_carries_on() {
    let sandbox = sandbox();
    let child = start_hanging(&sandbox);
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_nothing_is_left(&sandbox);

    let stderr = String::from_utf8(output.stderr).unwrap();
    let (_, arguments) = stderr.lines().last().unwrap().trim().split_once(" run ").unwrap();
    assert_eq!(sandbox.ltcb(&format!("run {arguments}")).ok().column("file"), ["a", "b", "c"]);
    assert_eq!(sandbox.read("calls"), b"abbc");
}

#[test]
fn a_killed_run_leaves_no_process_and_loses_no_row() {
    let sandbox = sandbox();
    let mut child = start_hanging(&sandbox);
    for flag in ["--resume", "--force"] {
        sandbox.ltcb(&format!("{RUN} {flag}")).exits(1, "another run is writing");
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_nothing_is_left(&sandbox);
    assert_eq!(sandbox.ltcb(&format!("{RUN} --resume")).ok().column("status"), ["ok"; 3]);
    assert_eq!(sandbox.read("calls"), b"abbc");
}

#[test]
fn a_row_is_reused_only_if_nothing_behind_it_changed() {
    let sandbox = sandbox();
    let calls = |options: &str, message: &str| {
        sandbox.write("calls", "");
        sandbox.ltcb(&format!("{RUN} --resume {options}")).exits(0, message);
        sandbox.read_text("calls")
    };
    assert_eq!(calls("", ""), "abc");
    assert_eq!(calls("--codec store", ""), "");
    assert_eq!(calls("", ""), "");
    assert_eq!(sandbox.json("results.json")["rows"].as_array().unwrap().len(), 6);

    sandbox.write("data/c", "z");
    assert_eq!(calls("", "2 rows are not reused"), "z");
    assert_eq!(sandbox.json("results.json.old")["rows"].as_array().unwrap().len(), 6);
    sandbox.script("count", "tee -a $WORK/calls");
    assert_eq!(calls("", "results.json.old2"), "abz");
    assert_eq!(calls("--block-size 1K", "not reused"), "abz");

    let whole = sandbox.read("results.json");
    sandbox.write("results.json", &whole[..whole.len() - 20]);
    assert_eq!(calls("--block-size 1K", "half-written"), "z");
}

#[test]
fn resuming_leaves_a_file_that_is_not_results_alone() {
    let sandbox = sandbox();
    sandbox.write("results.json", "{\"precious\": true}");
    sandbox.ltcb(&format!("{RUN} --resume")).exits(2, "not a results file");
    assert_eq!(sandbox.json("results.json")["precious"], true);
}
