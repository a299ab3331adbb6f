use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{env, thread};

use crate::data::{VARIABLE, folder, say_skipped};

/// An installed program to test against.
#[derive(Clone, Debug)]
pub struct Tool(PathBuf);

impl Tool {
    /// Looks on `PATH`. A missing tool skips the test, or fails it if `LTCB_TEST_DATA` is set.
    pub fn find(name: &str) -> Option<Self> {
        let paths = env::var_os("PATH").unwrap_or_default();
        let found =
            env::split_paths(&paths).map(|path| path.join(name)).find(|path| path.is_file());
        if found.is_none() {
            assert!(folder().is_none(), "{VARIABLE} is set, but `{name}` is not installed");
            say_skipped(&format!("`{name}` is not installed"));
        }
        found.map(Self)
    }

    /// What the tool writes when given `input`. It must succeed.
    pub fn pipe(&self, arguments: &[&str], input: &[u8]) -> Vec<u8> {
        let Output { status, stdout, stderr } = self.run(arguments, input);
        let message = String::from_utf8_lossy(&stderr);
        assert!(status.success(), "{} {arguments:?}: {status}: {message}", self.0.display());
        stdout
    }

    /// Like [`pipe`](Self::pipe), but the caller judges the exit status.
    pub fn run(&self, arguments: &[&str], input: &[u8]) -> Output {
        let mut command = Command::new(&self.0);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // A tool may stop reading early. Its status and output tell whether that was right.
            scope.spawn(move || drop(stdin.write_all(input)));
            child.wait_with_output().unwrap()
        })
    }
}
