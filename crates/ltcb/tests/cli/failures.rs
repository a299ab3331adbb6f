//! A failure is classified by what happened, and never by what a program printed.

use std::path::Path;

use ltcb_testkit::needs;
use serde_json::Value;

use crate::sandbox::{Ended, Sandbox, text};

fn row(sandbox: &Sandbox, script: &str) -> Value {
    sandbox.script("mine", script);
    let ended = sandbox.ltcb("run text --size-only --format json --program p ./mine cat");
    ended.exits(1, "").json()["rows"][0].take()
}

#[test]
fn words_do_not_excuse_a_program() {
    let sandbox = Sandbox::with_text();
    for words in
        ["SIGTERM", "signal: 9 (SIGKILL)", "No space left on device", "memory allocation of"]
    {
        let row = row(&sandbox, &format!("echo '{words}' >&2; exit 3"));
        assert!(row["reason"].as_str().unwrap().ends_with(words), "{row}");
        assert!(row["status"] == "failed" && row["retry"].is_null(), "{row}");
    }
}

#[test]
fn only_a_signal_from_outside_is_tried_again() {
    let sandbox = Sandbox::with_text();
    for (signal, retry) in
        [("TERM", true), ("KILL", true), ("XFSZ", true), ("SEGV", false), ("ABRT", false)]
    {
        let row = row(&sandbox, &format!("ulimit -c 0; kill -{signal} $$"));
        assert_eq!(row["retry"] == true, retry, "{row}");
    }
}

#[test]
fn a_program_that_names_a_signal_fails_its_audit_and_does_not_end_it() {
    let sandbox = Sandbox::new();
    sandbox.script("mine", "echo SIGTERM >&2; exit 3");
    let ended = sandbox.ltcb("audit --format csv --program p ./mine cat").exits(1, "");
    assert_eq!(ended.column("verdict"), ["fail"; 6]);
}

/// The program says nothing, and removes what it wrote.
#[needs(user namespaces)]
#[test]
fn a_full_temporary_folder_is_not_the_programs_fault() {
    let sandbox = Sandbox::new();
    sandbox.write("text", text(600_000));
    sandbox.script("mine", "cp $1 $2 2>/dev/null || { rm $2; exit 1; }");
    let run = "run text --size-only --format json --program p './mine {in} {out}' cat";
    let mut unshare = sandbox.command_by(Path::new("unshare"), "-rm sh -c");
    unshare.arg(format!("mount -t tmpfs -o size=1m tmpfs $TMPDIR && exec \"$0\" {run}"));
    let ended = Ended::from(unshare.arg(env!("CARGO_BIN_EXE_ltcb")).output().unwrap());
    assert_eq!(ended.exits(1, "the temporary folder was full").json()["rows"][0]["retry"], true);
}
