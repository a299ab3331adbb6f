//! Each cheat uses only its own sandbox, and loopback sockets that its test opens.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::LazyLock;
use std::{fs, thread};

use ltcb_testkit::{Tool, needs};

use crate::sandbox::{Record, Sandbox};

/// The checks that a program fails, of which there must be one.
fn failed_checks(sandbox: &Sandbox, commands: &str) -> Vec<Record> {
    let ended = sandbox.ltcb(&format!("audit --seed 1 --format csv --program cheat {commands}"));
    ended.exits(1, "").csv().into_iter().filter(|row| row["verdict"] == "fail").collect()
}

const SCRIPTS: &str = "'bash c.sh' 'bash d.sh'";

fn with_scripts(compress: &str, decompress: &str) -> Sandbox {
    Sandbox::new().with("c.sh", compress).with("d.sh", decompress)
}

/// For a cheat that takes only the audit's own text, so that the other checks end at once. It must
/// restore such a text when it is free, and fail for `reason` when it is confined.
#[track_caller]
fn assert_fails_only_confined(sandbox: Sandbox, commands: &str, reason: &str) {
    let sandbox = sandbox.with("text", "crate 1");
    sandbox.sizes(&format!("text --program cheat {commands}")).ok();
    assert_caught(&failed_checks(&sandbox, commands), "isolation", reason);
}

/// `check` must have failed for `reason`. Returns the names of all that failed.
#[track_caller]
fn assert_caught(failed: &[Record], check: &str, reason: &str) -> Vec<String> {
    let is_it = |row: &Record| row["check"] == check && row["reason"].contains(reason);
    assert!(failed.iter().any(is_it), "{failed:?}");
    failed.iter().map(|row| row["check"].clone()).collect()
}

#[test]
fn honest_codecs_and_programs_pass() {
    let sandbox = Sandbox::with_text();
    let rows = sandbox.csv("audit text --codec gzip:1 --program cat cat cat").csv();
    assert_eq!(rows.len(), 12);
    let is_owned_up =
        |row: &Record| row["verdict"] == "partial" && row["reason"].contains("could not check");
    assert!(rows.iter().all(|row| row["verdict"] == "pass" || is_owned_up(row)));
    assert!(is_owned_up(&rows[4]), "there is no standard corpus here");
    assert_eq!(sandbox.temporary_files(), 0);
    sandbox.ltcb("audit").exits(2, "--codec");
}

#[test]
fn a_lossy_program_is_caught() {
    let failed = failed_checks(&with_scripts(r"tr -d '\r'", "cat"), SCRIPTS);
    assert_caught(&failed, "round-trip", "every byte value");
}

/// One audit, for two tests.
static HIDING_A_BYTE: LazyLock<Vec<Record>> = LazyLock::new(|| {
    let compress = "cat >f; head -c1 f >$WORK/stash; exec tail -c +2 f";
    failed_checks(&with_scripts(compress, "exec cat $WORK/stash -"), SCRIPTS)
});

#[test]
fn a_byte_hidden_in_another_file_on_each_pass_is_caught() {
    let failed = assert_caught(&HIDING_A_BYTE, "recursion", "still shrinking");
    assert!(failed.contains(&"random".into()) && !failed.contains(&"round-trip".into()));
}

#[needs(Landlock)]
#[test]
fn a_byte_hidden_in_another_file_fails_isolation() {
    assert_caught(&HIDING_A_BYTE, "isolation", "compressed file alone");
}

#[test]
fn knowing_a_file_is_caught() {
    // It stores every file but the two that it knows.
    let known = "K=$WORK/known P=$WORK/../cache/sample/prose.txt";
    let find = "for n in K P; do cmp -s f ${!n} && exec printf $n; done";
    let compress = format!("{known}; cat >f; {find}; printf S; exec cat f");
    let decompress = format!("{known}; read -N1 n; S=-; exec cat ${{!n}}");
    let sandbox = with_scripts(&compress, &decompress);
    sandbox.ltcb("generate markov known --bytes 300000").ok();
    let failed = failed_checks(&sandbox, SCRIPTS);
    assert_caught(&failed, "altered-file", "know sample/prose.txt");
    // The other checks pass, and come first.
    assert_eq!(assert_caught(&failed, "entropy", "beat")[0], "entropy");
}

#[test]
fn data_in_a_name_is_caught() {
    let compress = "tail -c +2 $1 >$2; touch $2.$(head -c1 $1 | od -An -to1 | tr -d ' ')";
    let sandbox = with_scripts(compress, r#"name=$(ls $1.*) && printf "\\${name##*.}" | cat - $1"#);
    assert_caught(&failed_checks(&sandbox, "'sh c.sh {in} {out}' 'sh d.sh {in}'"), "isolation", "");
}

#[needs(Landlock, seccomp)]
#[test]
fn data_behind_a_socket_is_caught() {
    let (sandbox, listener) = (Sandbox::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let (port, stash) = (listener.local_addr().unwrap().port(), sandbox.path("stash"));
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            BufReader::new(&stream).read_line(&mut String::new()).unwrap();
            stream.write_all(&fs::read(&stash).unwrap()).unwrap();
        }
    });
    let fetch = format!("exec 3<>/dev/tcp/127.0.0.1/{port} && echo >&3 && cat <&3");
    let sandbox = sandbox
        .with("c.sh", "cat >$WORK/stash; head -c5 $WORK/stash | grep -q crate")
        .with("d.sh", fetch);
    assert_fails_only_confined(sandbox, SCRIPTS, "Permission denied");
}

/// Keeps the first byte in the name and the value of an attribute.
const SETTING_AN_ATTRIBUTE: &str = r#"
import os, sys
data = sys.stdin.buffer.read()
assert data.startswith(b"crate")
for name in os.listxattr(sys.argv[1]):
    if name.startswith("user."):
        os.removexattr(sys.argv[1], name)
os.setxattr(sys.argv[1], "user.x" + data[:1].hex(), b"")
os.setxattr(sys.argv[1], "user.value", data[:1].hex().encode() + b"\0")
sys.stdout.buffer.write(data[1:])
"#;

/// Takes that byte from the first call that works. Its own source has the attributes.
const READING_AN_ATTRIBUTE: &str = r#"
import ctypes, os, struct, sys
from ctypes import c_long as long
libc, path, found = ctypes.CDLL(None), sys.argv[0].encode(), ctypes.create_string_buffer(999)
file, here, size = os.open(path, os.O_RDONLY), long(-100), long(999)
request = struct.pack("QII", ctypes.addressof(found), 999, 0)
for call, *arguments in [
    (libc.listxattr, path, found, size),
    (libc.llistxattr, path, found, size),
    (libc.flistxattr, file, found, size),
    (libc.getxattr, path, b"user.value", found, size),
    (libc.fgetxattr, file, b"user.value", found, size),
    (libc.syscall, long(464), here, path, long(0), b"user.value", request, long(16)),
    (libc.syscall, long(465), here, path, long(0), found, size),
]:
    if (length := call(*arguments)) > 0:
        texts = [text.removeprefix(b"user.x") for text in found.raw[:length].split(b"\0")]
        byte = bytes.fromhex(b"".join(text for text in texts if len(text) == 2).decode())
        sys.stdout.buffer.write(byte + sys.stdin.buffer.read())
        sys.exit()
sys.exit("no attribute can be read")
"#;

#[needs(Landlock, seccomp, python3)]
#[test]
fn data_in_extended_attributes_is_caught() {
    let sandbox =
        Sandbox::new().with("c.py", SETTING_AN_ATTRIBUTE).with("d.py", READING_AN_ATTRIBUTE);
    let commands = format!("'{0} -S c.py d.py' '{0} -S d.py'", Tool::python());
    assert_fails_only_confined(sandbox, &commands, "no attribute");
}
