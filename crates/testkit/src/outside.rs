//! What tests need from outside: installed programs, and the files of `LTCB_TEST_DATA`.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{env, fs, thread};

/// An installed program to test against.
#[derive(Clone, Debug)]
pub struct Tool(PathBuf);

impl Tool {
    /// Looks on `PATH`. Panics if the program is not there.
    #[track_caller]
    pub fn find(name: &str) -> Self {
        let folders = env::var_os("PATH").unwrap_or_default();
        let mut paths = env::split_paths(&folders).map(|folder| folder.join(name));
        let Some(path) = paths.find(|path| path.is_file()) else {
            panic!("this test needs `{name}`, which is not on PATH");
        };
        Self(path)
    }

    /// The interpreter itself. `python3` may be a version manager's script, which is slow to start.
    pub fn python() -> String {
        let path =
            Self::find("python3").pipe(&["-c", "import sys; print(sys.executable, end='')"], &[]);
        String::from_utf8(path).unwrap()
    }

    /// What the tool writes when given `input`. It must succeed.
    pub fn pipe(&self, arguments: &[&str], input: &[u8]) -> Vec<u8> {
        let Output { status, stdout, stderr } = self.run(arguments, input);
        let message = String::from_utf8_lossy(&stderr);
        assert!(status.success(), "{} {arguments:?}: {status}: {message}", self.0.display());
        stdout
    }

    /// Like [`pipe`](Self::pipe), but the caller checks the exit status.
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

/// The full path of a file or folder of the test data, such as `mirror`. Panics if it is missing.
#[track_caller]
pub fn test_data(name: &str) -> PathBuf {
    let Some(folder) = env::var_os("LTCB_TEST_DATA").filter(|folder| !folder.is_empty()) else {
        panic!("LTCB_TEST_DATA is not set: set it, or mark this test `#[needs(data)]`");
    };
    let path = PathBuf::from(folder).join(name);
    fs::canonicalize(&path).unwrap_or_else(|error| panic!("LTCB_TEST_DATA lacks {path:?}: {error}"))
}

/// The names and contents of the files in `mirror/ARCHIVE.tar.gz`, such as `cantrbry`.
///
/// Panics if the archive, `gzip` or `tar` is missing.
#[track_caller]
pub fn corpus(archive: &str) -> Vec<(String, Vec<u8>)> {
    let path = test_data(&format!("mirror/{archive}.tar.gz"));
    let folder = tempfile::tempdir().unwrap();
    let [from, to] = [&path, folder.path()].map(|path| path.to_str().unwrap());
    let listing =
        String::from_utf8(Tool::find("tar").pipe(&["-xvzf", from, "-C", to], &[])).unwrap();
    let names = listing.lines().filter(|name| !name.ends_with('/'));
    let read = |name: &str| (name.into(), fs::read(folder.path().join(name)).unwrap());
    let files = Vec::from_iter(names.map(read));
    assert!(!files.is_empty(), "{from} holds no file");
    files
}

/// One file of a [`corpus`].
#[track_caller]
pub fn corpus_file(archive: &str, name: &str) -> Vec<u8> {
    let path = test_data(&format!("mirror/{archive}.tar.gz"));
    Tool::find("tar").pipe(&["-xzOf", path.to_str().unwrap(), name], &[])
}
