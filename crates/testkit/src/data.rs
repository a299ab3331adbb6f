use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs, thread};

use crate::Tool;

pub(crate) const VARIABLE: &str = "LTCB_TEST_DATA";

/// The folder that `LTCB_TEST_DATA` names. If there is none, says that the test is skipped.
pub fn test_data() -> Option<PathBuf> {
    let folder = folder();
    if folder.is_none() {
        say_skipped(&format!("{VARIABLE} is not set"));
    }
    folder
}

/// The names and contents of the files in `mirror/ARCHIVE.tar.gz`, such as `cantrbry`.
pub fn corpus(archive: &str) -> Option<Vec<(String, Vec<u8>)>> {
    let path = test_data()?.join(format!("mirror/{archive}.tar.gz"));
    let packed = fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let unpacked = Tool::find("gzip")?.pipe(&["-dc"], &packed);
    let tar = Tool::find("tar")?;
    let listing = String::from_utf8(tar.pipe(&["-tf", "-"], &unpacked)).unwrap();
    let files: Vec<_> = listing
        .lines()
        .filter(|name| !name.ends_with('/'))
        .map(|name| (name.to_owned(), tar.pipe(&["-xOf", "-", name], &unpacked)))
        .collect();
    assert!(!files.is_empty(), "{} holds no file", path.display());
    Some(files)
}

pub(crate) fn folder() -> Option<PathBuf> {
    env::var_os(VARIABLE).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub(crate) fn say_skipped(reason: &str) {
    // Unlike `eprintln!`, this is not hidden when the test passes.
    let _ = writeln!(
        io::stderr(),
        "skipped {}: {reason}",
        thread::current().name().unwrap_or("a test")
    );
}
