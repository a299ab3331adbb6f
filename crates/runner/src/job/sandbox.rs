use std::ffi::OsString;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::os;

/// All that a confined call may use, apart from its own folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sandbox {
    pub readable: Vec<OsString>,
    pub may_filter_calls: bool,
}

impl Sandbox {
    /// Confines this thread, and returns what the kernel leaves within reach.
    pub fn enter(&self, scratch: Option<&Path>) -> io::Result<Vec<&'static str>> {
        let readable: Vec<&Path> = self.readable.iter().map(Path::new).collect();
        os::confine(&readable, scratch, self.may_filter_calls)
    }
}
