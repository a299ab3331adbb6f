//! Programs that write without end, leave helpers, want a terminal or print more than words.

use ltcb_testkit::needs;

use super::{assert_ok, reason, row};
use crate::sandbox::{Sandbox, is_running};

#[test]
fn a_program_that_writes_without_end_is_stopped() {
    let sandbox = Sandbox::with_text();
    // Each would end by itself, at 1 GiB.
    let writes = "for n in $(seq 64); do head -c 16777216 /dev/zero; sleep 0.02; done";
    for (compress, decompress) in
        [(&*format!("{writes} >{{out}}"), "cat"), ("cat", &format!("{writes} >own-name"))]
    {
        assert!(reason(&sandbox, compress, decompress).contains("was stopped with its"));
    }
}

#[test]
fn a_call_ends_with_its_program_and_leaves_no_helper() {
    let sandbox = Sandbox::with_text();
    let daemon = "sh -c 'echo $$ >$WORK/daemon; exec sleep 600'";
    let start = format!("sleep 600 & echo $! >$WORK/helper\n(setsid {daemon} &)");
    sandbox
        .script("mine", &format!("{start}\nuntil [ -s $WORK/daemon ]; do sleep 0.01; done; cat"));
    assert_eq!(row(&sandbox, "./mine", "cat", "--size-only --timeout 60")["status"], "ok");
    assert!(!is_running(&sandbox.read_text("helper")) && !is_running(&sandbox.read_text("daemon")));
}

#[needs(script, stty, timeout)]
#[test]
fn a_program_is_not_stopped_for_touching_the_terminal() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "{ stty -echo </dev/tty; } 2>/dev/null; cat");
    let run = "run text --size-only --timeout 20 --program p ./mine cat";
    sandbox.shell(&format!("script -qec \"$0 {run}\" /dev/null")).ok();
}

#[needs(unshare, UserNamespaces)]
#[test]
fn a_program_starts_where_no_group_is_mapped() {
    Sandbox::with_text().shell("unshare -U $0 run text --size-only --program p cat cat").ok();
}

#[test]
fn a_shell_does_not_hide_a_signal() {
    let sandbox = Sandbox::with_text();
    sandbox.script("crash", "kill -$1 $$");
    assert!(reason(&sandbox, "sh -c './crash SEGV; exit $?'", "cat").contains("SIGSEGV"));
    assert!(reason(&sandbox, "./crash SEGV | cat", "cat").contains("Segmentation fault"));

    let run = "run text --size-only --format json --program p 'cat | ./crash TERM' cat";
    assert_eq!(sandbox.ltcb(run).json()["rows"][0]["retry"], true);
    assert_ok(&sandbox, "./crash TERM; cat", "cat");
}

#[test]
fn a_reason_has_the_last_words_as_a_terminal_shows_them() {
    let sandbox = Sandbox::with_text();
    let bar = r"for n in 1 2 3; do printf '\r\033[K\033[1m%s%%\033[0m' $n; done";
    sandbox.script("mine", &format!("gzip <$1; echo; {bar}; echo; echo table full; exit 3"));
    for command in ["./mine {in} {out}", "./mine {in}"] {
        let reason = reason(&sandbox, command, "cat");
        assert!(reason.ends_with("exit status: 3: 3% table full"), "{reason}");
    }
}
