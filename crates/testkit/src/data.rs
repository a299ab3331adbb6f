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
    let folder = tempfile::tempdir().unwrap();
    let [from, to] = [&path, folder.path()].map(|path| path.to_str().unwrap());
    let listing =
        String::from_utf8(Tool::find("tar").pipe(&["-xvzf", from, "-C", to], &[])).unwrap();
    let names = listing.lines().filter(|name| !name.ends_with('/'));
    let files = Vec::from_iter(
        names.map(|name| (name.into(), fs::read(folder.path().join(name)).unwrap())),
    );
    assert!(!files.is_empty(), "{from} holds no file");
    files
}

/// One file of a [`corpus`].
#[track_caller]
pub fn corpus_file(archive: &str, name: &str) -> Vec<u8> {
    let path = test_data(&format!("mirror/{archive}.tar.gz"));
    Tool::find("tar").pipe(&["-xzOf", path.to_str().unwrap(), name], &[])
}
