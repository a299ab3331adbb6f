//! Without Linux's Landlock and seccomp, a process keeps all its access.

use std::io;
use std::path::Path;

pub fn confine(_: &[&Path], _: Option<&Path>, _: bool) -> io::Result<Vec<&'static str>> {
    Ok(vec!["other files", "sockets"])
}
