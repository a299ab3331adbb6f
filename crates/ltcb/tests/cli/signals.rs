//! Whatever signal ends a command, and whenever, nothing is lost and nothing is left behind.

use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Instant;

use ltcb_testkit::noise;

use crate::sandbox::{Run, Sandbox, finish, signal, text, wait_until};

const ENDING: [&str; 12] =
    ["HUP", "INT", "QUIT", "TERM", "USR1", "USR2", "ALRM", "VTALRM", "PROF", "XCPU", "PWR", "40"];

/// Runs `command` once whole, and then once for each signal, which comes at a seeded moment.
/// `after` sees what each run has left.
fn interrupt(sandbox: &Sandbox, command: &str, before: impl Fn(), mut after: impl FnMut(bool)) {
    let start = Instant::now();
    sandbox.ltcb(command).ok();
    let (whole_time, mut moments) = (start.elapsed(), fastrand::Rng::with_seed(18));
    for name in ENDING {
        before();
        let mut command = sandbox.command(command);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        sleep(whole_time.mul_f64(moments.f64()));
        signal(&child, name);
        let status = child.wait().unwrap();
        assert!(
            status.signal().is_some() || !matches!(status.code(), Some(1..=128)),
            "{name}: {status}"
        );
        assert_eq!(sandbox.temporary_files(), 0, "{name}");
        assert!(!has_hidden_file(&sandbox.path("..")), "{name}");
        after(status.success());
    }
}

fn has_hidden_file(folder: &Path) -> bool {
    folder.read_dir().unwrap().map(Result::unwrap).any(|entry| {
        entry.file_name().as_encoded_bytes().starts_with(b".")
            || entry.path().is_dir() && has_hidden_file(&entry.path())
    })
}

fn with_files() -> Sandbox {
    let sandbox = Sandbox::new();
    (1..5).for_each(|file| sandbox.write(format!("data/{file}"), text(file * 5000)));
    sandbox
}

#[test]
fn a_run_keeps_every_row_that_it_had() {
    let sandbox = with_files();
    let run = "run data --size-only --codec gzip --out r.json --resume --format csv";
    sandbox.ltcb(run).ok();
    let (earlier, run) = (sandbox.read("r.json"), format!("{run} --program p cat cat"));
    let restore = || sandbox.write("r.json", &earlier);
    interrupt(&sandbox, &run, restore, |_| {
        let rows = sandbox.json("r.json")["rows"].take();
        let rows = rows.as_array().unwrap();
        assert!(rows.len() >= 4 && rows.iter().all(|row| row["status"] == "ok"), "{rows:?}");
    });
    assert_eq!(sandbox.ltcb(&run).ok().column("status"), ["ok"; 8]);
}

#[test]
fn a_check_leaves_each_file_as_it_was_or_whole() {
    let sandbox = with_files();
    let check = "check --baseline b.json --update --path data --history h.jsonl --commit";
    sandbox.ltcb(&format!("{check} first --codec gzip")).ok();
    let earlier = ["b.json", "h.jsonl"].map(|name| (name, sandbox.read(name)));
    let restore = || earlier.iter().for_each(|(name, bytes)| sandbox.write(name, bytes));
    interrupt(&sandbox, &format!("{check} second --program p cat cat"), restore, |is_done| {
        let sizes = sandbox.json("b.json")["sizes"].as_array().unwrap().len();
        let history = sandbox.read_text("h.jsonl");
        assert!(history.as_bytes().starts_with(&earlier[1].1) && history.ends_with("}\n"));
        assert!((sizes, history.lines().count()) == (8, 2) || !is_done && [4, 8].contains(&sizes));
    });
}

#[test]
fn a_fetch_leaves_only_whole_members() {
    let sandbox = Sandbox::new();
    let data = noise(1, 8 << 20);
    sandbox.write("source", &data);
    let (bytes, sha256) = (data.len(), ltcb_files::sha256_hex(&data));
    let member = format!("name = 'a'\nbytes = {bytes}\nsha256 = '{sha256}'\nfile = 'source'");
    sandbox.write("m.toml", format!("[[member]]\n{member}"));
    let member = Path::new(sandbox.ltcb("corpus path m.toml").ok().text().trim()).join("a");
    let forget = || drop(fs::remove_file(&member));
    interrupt(&sandbox, "corpus fetch m.toml", forget, |is_done| {
        assert!(fs::read(&member).map_or(!is_done, |found| found == data));
    });
}

#[test]
fn a_command_that_waits_for_input_leaves_no_partial_output() {
    let sandbox = Sandbox::new();
    let file = sandbox.pipe("compress --codec gzip:1 - -", &noise(1, 1 << 20)).ok().stdout;
    for name in ["INT", "USR1", "XCPU", "KILL"] {
        let mut command = sandbox.command("decompress - out");
        let mut child = command.stdin(Stdio::piped()).start();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&file[..file.len() - 99]).unwrap();
        signal(&child, name);
        let ended = finish(child);
        assert_eq!(ended.stderr.contains("ulimit -t"), name == "XCPU");
        // Only a file system that has files with no name can hide one from `kill -9`.
        assert!(sandbox.names().iter().all(|left| name == "KILL" && left.starts_with(".ltcb-")));
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine", "touch $WORK/began; until [ -e $WORK/go ]; do sleep 0.02; done; cat");
    let run = format!("{} run text --size-only --program p ./mine cat", env!("CARGO_BIN_EXE_ltcb"));
    let child = sandbox.command_by("nohup".as_ref(), &run).start();
    wait_until(|| sandbox.path("began").exists());
    signal(&child, "HUP");
    sandbox.write("go", "");
    finish(child).ok();
}
