//! A folder of its own for each test, with no way out to the network.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub type Record = BTreeMap<String, String>;

pub struct Sandbox {
    root: TempDir,
}

pub struct Ended {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let root = tempfile::tempdir().unwrap();
        for folder in ["work", "tmp", "mirror"] {
            fs::create_dir(root.path().join(folder)).unwrap();
        }
        Self { root }
    }

    /// A sandbox with some text in the file `text`.
    pub fn with_text() -> Self {
        Self::new().with("text", text(20_000))
    }

    /// The same, with one more file.
    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.write(name, bytes);
        self
    }

    pub fn path(&self, name: impl AsRef<OsStr>) -> PathBuf {
        self.root.path().join("work").join(name.as_ref())
    }

    pub fn write(&self, name: impl AsRef<OsStr>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn script(&self, name: &str, body: &str) {
        // Made by a child, so that no other test's fork can inherit it open for writing.
        self.write("script.txt", format!("#!/bin/sh\n{body}\n"));
        self.command_by("install".as_ref(), "-m 755 script.txt").arg(name).ended().ok();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn read_text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// The names in the working folder.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    pub fn temporary_files(&self) -> usize {
        fs::read_dir(self.root.path().join("tmp")).unwrap().count()
    }

    /// `ltcb` with these arguments, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        self.command_by(env!("CARGO_BIN_EXE_ltcb").as_ref(), arguments)
    }

    pub fn command_by(&self, program: &Path, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.path(""))
            .env("LTCB_CACHE", self.root.path().join("cache"))
            .env("LTCB_MIRROR", self.root.path().join("mirror"))
            .env("TMPDIR", self.root.path().join("tmp"))
            .env("HF_HUB_OFFLINE", "1")
            .env_remove("COLUMNS")
            .env_remove("CLICOLOR_FORCE")
            .env("WORK", self.path(""));
        command
    }

    pub fn ltcb(&self, arguments: &str) -> Ended {
        self.pipe(arguments, b"")
    }

    /// A run that takes no times, and prints CSV.
    pub fn sizes(&self, arguments: &str) -> Ended {
        self.ltcb(&format!("run {arguments} --size-only --format csv"))
    }

    /// A timed run of three passes, which prints CSV.
    pub fn times(&self, arguments: &str) -> Ended {
        self.ltcb(&format!("run {arguments} --runs 3 --format csv"))
    }

    /// A check against the baseline `b.json`, which prints CSV.
    pub fn check(&self, arguments: &str) -> Ended {
        self.ltcb(&format!("check --baseline b.json --format csv {arguments}"))
    }

    /// In `script`, `$0` is ltcb.
    pub fn shell(&self, script: &str) -> Ended {
        self.command_by("sh".as_ref(), "-ec").arg(script).arg(env!("CARGO_BIN_EXE_ltcb")).ended()
    }

    /// `arguments` go through the shell, so they may redirect.
    pub fn under(&self, ulimit: &str, arguments: &str) -> Ended {
        self.shell(&format!("ulimit {ulimit} && exec \"$0\" {arguments}"))
    }

    pub fn saved_rows(&self, name: &str) -> Vec<Value> {
        self.json(name)["rows"].as_array().unwrap().clone()
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Ended {
        let mut child = self.command(arguments).stdin(Stdio::piped()).start();
        let (mut stdin, id) = (child.stdin.take().unwrap(), child.id());
        let (has_ended, ending) = mpsc::channel::<()>();
        thread::scope(|scope| {
            // It need not read all of its input.
            scope.spawn(move || stdin.write_all(input).ok());
            scope.spawn(move || {
                if ending.recv_timeout(Duration::from_secs(300)).is_err() {
                    signal_id(id, "KILL");
                }
            });
            let ended = finish(child);
            has_ended.send(()).ok();
            ended
        })
    }
}

pub trait Run {
    /// With its output piped.
    fn start(&mut self) -> Child;
    fn ended(&mut self) -> Ended;
}

impl Run for Command {
    fn start(&mut self) -> Child {
        self.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn ended(&mut self) -> Ended {
        self.output().unwrap().into()
    }
}

pub fn finish(child: Child) -> Ended {
    child.wait_with_output().unwrap().into()
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { code: output.status.code(), stdout: output.stdout, stderr }
    }
}

impl Ended {
    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0, "")
    }

    #[track_caller]
    pub fn exits(self, code: i32, message: &str) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(message), "no `{message}` in: {}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        // A sentence may be wrapped at any space.
        let unwrapped = self.text().replace("\n  ", " ").replace('\n', " ");
        assert!(
            self.text().contains(text) || unwrapped.contains(text),
            "no `{text}` in: {}",
            self.text()
        );
        self
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    pub fn csv(&self) -> Vec<Record> {
        csv::Reader::from_reader(&*self.stdout).deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str) -> Vec<String> {
        self.csv().iter().map(|record| record[name].clone()).collect()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

pub fn number(record: &Record, column: &str) -> f64 {
    record[column].parse().unwrap()
}

/// Compressible text that is the same every time.
pub fn text(bytes: usize) -> Vec<u8> {
    let lines = (0_u64..).flat_map(|n| format!("line {n} has the square {}\n", n * n).into_bytes());
    lines.take(bytes).collect()
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn wait_until(mut happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !happened() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        sleep(Duration::from_millis(10));
    }
}

pub fn signal(child: &Child, name: &str) {
    signal_id(child.id(), name);
}

fn signal_id(id: u32, name: &str) {
    Command::new("kill").args(["-s", name, &id.to_string()]).ended().ok();
}

/// Whether the process whose number is written in `text` is still running.
pub fn is_running(text: &str) -> bool {
    !matches!(state_of(text), None | Some(b'Z'))
}

pub fn state_of(process: &str) -> Option<u8> {
    let listed = Command::new("ps").args(["-o", "stat=", "-p", process.trim()]).ended();
    listed.stdout.trim_ascii().first().copied()
}
