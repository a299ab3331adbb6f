//! A failure is classified by what happened, and never by what a program printed.

use ltcb_testkit::needs;
use serde_json::Value;

use crate::sandbox::{Sandbox, text};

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

#[test]
fn an_inherited_limit_is_named_and_the_row_is_measured_again() {
    let sandbox = Sandbox::with_text().with("long", text(600_000));
    let is_sample = "cat >f; [ $(wc -c <f) = 65536 ]";
    sandbox.script("spin", &format!("{is_sample} || until [ -e $WORK/free ]; do :; done; cat f"));
    let spin = "text --program p ./spin cat";
    for (index, (limit, what, named)) in [
        ("-t 1", spin, "1 s of CPU time (ulimit -t)"),
        ("-S -t 1", spin, "1 s of CPU time (ulimit -t)"),
        ("-f 100", "long --program p cat cat", "for a file (ulimit -f)"),
        ("-d 100000", "text --codec xz:9", "of memory (ulimit -v or -d)"),
    ]
    .into_iter()
    .enumerate()
    {
        let run = format!("run {what} --size-only --out {index}.json --resume");
        sandbox.under(&format!("-c 0 && ulimit {limit}"), &run).exits(1, named);
        sandbox.write("free", "");
        sandbox.ltcb(&run).ok();
        std::fs::remove_file(sandbox.path("free")).unwrap();
    }
}

#[test]
fn a_built_in_codec_is_not_blamed_for_a_limit_on_cpu_time() {
    let sandbox = Sandbox::new().with("long", ltcb_testkit::noise(1, 16 << 20));
    let ended = sandbox.under("-t 1", "run long --size-only --codec cm --format json");
    assert_eq!(ended.exits(1, "(ulimit -t)").json()["rows"][0]["retry"], true);
}

#[needs(user namespaces)]
#[test]
fn a_full_temporary_folder_is_not_the_programs_fault() {
    for (room, script) in [
        ("1m", "cp $1 $2 2>/dev/null || { rm $2; exit 1; }"),
        ("1m", "cp $1 $2 2>/dev/null; exit 0"),
        ("300k", "cp $1 $2"),
        ("4m", "cat /dev/zero >$TMPDIR/work 2>/dev/null; sleep 1; rm $TMPDIR/work; exit 1"),
    ] {
        let sandbox = Sandbox::new().with("text", text(600_000));
        sandbox.script("mine", script);
        let run = "run text --size-only --format json --program p './mine {in} {out}' cat";
        let mount = format!("mount -t tmpfs -o size={room} tmpfs $TMPDIR");
        let ended = sandbox.shell(&format!("unshare -rm sh -c \"{mount} && exec $0 {run}\""));
        let row = &ended.exits(1, "the temporary folder").json()["rows"][0];
        assert_eq!(row["retry"], true, "{script}");
    }
}
