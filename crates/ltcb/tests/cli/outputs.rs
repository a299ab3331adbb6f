//! Descriptors, links, modes and locks. No test names a link in `/dev`, which a fault could replace.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use ltcb_testkit::needs;

use crate::sandbox::{Run, Sandbox, finish, wait_until};

const RUN: &str = "run text --size-only --codec gzip";
const UPDATE: &str = "check --baseline b.json --update --path text --codec gzip";

fn mode(sandbox: &Sandbox, name: &str) -> u32 {
    sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777
}

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode)).unwrap();
}

#[test]
fn a_descriptor_is_written_through_whatever_is_behind_it() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb(UPDATE).ok();
    for (link, to) in
        [("one", "/dev/fd/1"), ("five.json", "/proc/self/fd/5"), ("5.csv", "five.json")]
    {
        symlink(to, sandbox.path(link)).unwrap();
    }
    let check = "check --baseline b.json";
    for (command, expected) in [
        (format!("{check} --summary /dev/fd/1"), "### "),
        (format!("{check} --summary one"), "### "),
        (format!("{check} --summary /dev/fd/5 >/dev/null"), "### "),
        (format!("{check} --commit c --history one"), "ltcb-history"),
        (format!("{RUN} --out /dev/fd/1"), "ltcb-results"),
        (format!("{RUN} --out five.json"), "ltcb-results"),
        (format!("{RUN} --out 5.csv"), ",ok,20000,"),
    ] {
        for redirection in [">", ">>"] {
            let steps = format!("echo before; \"$0\" {command}; echo after");
            sandbox.shell(&format!("rm -f log; {{ {steps}; }} {redirection}log 5>&1")).ok();
            let log = sandbox.read_text("log");
            assert!(log.starts_with("before\n") && log.ends_with("after\n"), "{command}: {log}");
            assert!(log.contains(expected), "{command}: {log}");
        }
    }
    assert!(["one", "five.json", "5.csv"].iter().all(|link| sandbox.path(link).is_symlink()));
}

#[test]
fn a_descriptor_that_cannot_take_output_is_refused() {
    let sandbox = Sandbox::with_text();
    let compress = "\"$0\" compress --codec gzip --force text";
    // ltcb has one of its own by this number.
    sandbox.shell(&format!("{compress} /dev/fd/3 3>&-")).exits(2, "descriptor 3 is not open");
    sandbox.write("kept", "kept");
    sandbox.shell(&format!("{compress} /dev/fd/3 3<kept")).exits(2, "only for reading");
    symlink("/dev/fd/3", sandbox.path("r.json")).unwrap();
    sandbox.shell(&format!("\"$0\" {RUN} --out r.json --resume 3>>kept")).exits(2, "regular file");
    assert_eq!(sandbox.read("kept"), b"kept");
}

#[test]
fn a_named_pipe_gets_the_results_once() {
    let sandbox = Sandbox::with_text();
    let run = format!("\"$0\" {RUN} --codec lz4 --out p.csv");
    sandbox.shell(&format!("mkfifo p.csv; cat p.csv >got & {run}; wait")).ok();
    assert_eq!(sandbox.read_text("got").lines().count(), 3);
}

#[test]
fn a_link_to_nothing_stays_a_link() {
    let sandbox = Sandbox::with_text();
    symlink("real.json", sandbox.path("r.json")).unwrap();
    sandbox.ltcb(&format!("{RUN} --out r.json --resume")).ok();
    assert!(sandbox.path("r.json").is_symlink());
    assert_eq!(sandbox.json("real.json")["rows"][0]["status"], "ok");
}

#[test]
fn an_input_may_be_a_descriptor() {
    let sandbox = Sandbox::with_text();
    fs::create_dir(sandbox.path("folder")).unwrap();
    symlink("/proc/self/fd/0", sandbox.path("folder/link")).unwrap();
    let run = "timeout 60 \"$0\" run --size-only --codec gzip --format csv";
    for script in [
        format!("{run} /dev/fd/0 <text"),
        format!("cat text | {run} folder/link"),
        format!("{run} folder <text"),
        format!("{run} /dev/fd/7 7<text"),
    ] {
        assert_eq!(sandbox.shell(&script).ok().column("original_bytes"), ["20000"], "{script}");
    }
}

#[test]
fn a_replaced_file_keeps_its_mode_and_a_read_only_one_is_refused() {
    let sandbox = Sandbox::with_text();
    for (name, command) in [
        ("r.json", format!("{RUN} --out r.json --resume")),
        ("r.csv", format!("{RUN} --out r.csv --force")),
        ("b.json", UPDATE.into()),
        ("h.jsonl", "check --baseline b.json --history h.jsonl --commit c".into()),
        ("t.gz", "compress --codec gzip text t.gz --force".into()),
    ] {
        sandbox.ltcb(&command).ok();
        set_mode(&sandbox, name, 0o620);
        sandbox.ltcb(&command).ok();
        assert_eq!(mode(&sandbox, name), 0o620, "{name}");

        set_mode(&sandbox, name, 0o444);
        let before = sandbox.read(name);
        sandbox.ltcb(&command).exits(2, &format!("cannot write {name}: it is read-only"));
        assert_eq!(sandbox.read(name), before);
    }
}

/// A program that waits for the file `go` if `WAIT` is set.
fn with_waiting_program() -> Sandbox {
    let sandbox = Sandbox::with_text();
    let wait = "touch $WORK/waiting; until [ -e $WORK/go ]; do sleep 0.02; done";
    let is_not_sample = "cat >f; [ $(wc -c <f) != 65536 ]";
    sandbox.script("mine", &format!("if {is_not_sample} && [ \"$WAIT\" ]; then {wait}; fi; cat f"));
    sandbox
}

#[test]
fn two_checks_that_share_a_history_both_get_their_line() {
    let sandbox = with_waiting_program();
    sandbox.ltcb("check --baseline b.json --update --path text --program p ./mine cat").ok();
    let check = "check --baseline b.json --history h.jsonl --commit";
    let mut slow = sandbox.command(&format!("{check} slow"));
    let slow = slow.env("WAIT", "1").start();
    wait_until(|| sandbox.path("waiting").exists());
    sandbox.ltcb(&format!("{check} quick")).ok();
    sandbox.write("go", "");
    finish(slow).ok();
    let history = sandbox.read_text("h.jsonl");
    assert!(history.contains("\"quick\"") && history.contains("\"slow\""), "{history}");
}

#[needs(cc)]
#[test]
fn without_flock_a_run_still_works_and_still_has_its_file_to_itself() {
    for cause in ["ENOSYS", "ENOLCK"] {
        let sandbox = with_waiting_program();
        let flock = format!("int flock(int file, int how) {{ errno = {cause}; return -1; }}");
        sandbox.write("shim.c", format!("#include <errno.h>\n{flock}\n"));
        sandbox.shell("cc -shared -fPIC -o shim.so shim.c").ok();
        let run = || {
            let run =
                "run --corpus sample --size-only --program p ./mine cat --out r.json --resume";
            let mut command = sandbox.command(run);
            command.env("LD_PRELOAD", sandbox.path("shim.so"));
            command
        };
        let mut first = run().env("WAIT", "1").stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| sandbox.path("waiting").exists());
        run().ended().exits(1, "another run is writing");
        first.kill().unwrap();
        first.wait().unwrap();
        assert!(sandbox.path("r.json.lock").exists());
        run().ended().ok();
        assert!(!sandbox.path("r.json.lock").exists());
    }
}
