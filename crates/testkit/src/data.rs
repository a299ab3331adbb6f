//! The files in the folder that `LTCB_TEST_DATA` names.

use std::path::PathBuf;
use std::{env, fs};

use crate::tool::Tool;

/// The full path of a file or folder of the test data, such as `mirror`. Panics if it is missing.
#[track_caller]
pub fn test_data(name: &str) -> PathBuf {
    let Some(folder) = env::var_os("LTCB_TEST_DATA").filter(|folder| !folder.is_empty()) else {
        panic!("LTCB_TEST_DATA is not set: set it, or mark this test `#[needs(data)]`");
    };
    let path = PathBuf::from(folder).join(name);
    match fs::canonicalize(&path) {
        Ok(path) => path,
        Err(error) => panic!("LTCB_TEST_DATA lacks {}: {error}", path.display()),
    }
}

/// The names and contents of the files in `mirror/ARCHIVE.tar.gz`, such as `cantrbry`.
///
/// Panics if the archive, `gzip` or `tar` is missing.
#[track_caller]
pub fn corpus(archive: &str) -> Vec<(String, Vec<u8>)> {
    let path = test_data(&format!("mirror/{archive}.tar.gz"));
    let packed = fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let unpacked = Tool::find("gzip").pipe(&["-dc"], &packed);
    let tar = Tool::find("tar");
    let listing = String::from_utf8(tar.pipe(&["-tf", "-"], &unpacked)).unwrap();
    let files: Vec<_> = listing
        .lines()
        .filter(|name| !name.ends_with('/'))
        .map(|name| (name.to_owned(), tar.pipe(&["-xOf", "-", name], &unpacked)))
        .collect();
    assert!(!files.is_empty(), "{} holds no file", path.display());
    files
}
