//! The files that this command is going to replace, so that it never also reads one, or writes one twice.

use std::fs;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use crate::exit::usage;

static CLAIMED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn claimed() -> MutexGuard<'static, Vec<PathBuf>> {
    CLAIMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Holds a path for one output until it is dropped.
pub struct Claim(PathBuf);

impl Claim {
    pub fn new(output: &Path) -> Result<Self> {
        let path = fs::canonicalize(output).or_else(|_| path::absolute(output))?;
        if claimed().contains(&path) {
            return Err(usage(format_args!("two outputs are both called {}", output.display())));
        }
        claimed().push(path.clone());
        Ok(Self(path))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        claimed().retain(|path| *path != self.0);
    }
}

/// Fails if an output would replace `input`. Commands open their outputs before they read.
pub fn check_input(input: &Path) -> Result<()> {
    let claimed = claimed();
    if !claimed.is_empty() && fs::canonicalize(input).is_ok_and(|path| claimed.contains(&path)) {
        return Err(usage(format_args!("{} is both an input and an output", input.display())));
    }
    Ok(())
}
