//! The files that this command reads and replaces, so that no file is both, or is written twice.

use std::fs;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use ltcb_files::Target;

use crate::exit::usage;

/// Paths with their links resolved.
struct Claims {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
    /// What else is ltcb's own, as it was named.
    own: Vec<PathBuf>,
}

static CLAIMS: Mutex<Claims> =
    Mutex::new(Claims { inputs: Vec::new(), outputs: Vec::new(), own: Vec::new() });

fn claims() -> MutexGuard<'static, Claims> {
    CLAIMS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Holds a path for one output until it is dropped.
pub struct ReservedOutput(PathBuf);

impl ReservedOutput {
    /// Fails if the path is another output's, or a declared input's.
    pub fn new(output: &Path) -> Result<Self> {
        let path = Target::file(output).or_else(|_| path::absolute(output))?;
        let (mut claims, name) = (claims(), output.display());
        if claims.inputs.contains(&path) {
            return Err(usage(format_args!("{name} is both the input and the output")));
        }
        if claims.outputs.contains(&path) {
            return Err(usage(format_args!("two outputs are both called {name}")));
        }
        claims.outputs.push(path.clone());
        Ok(Self(path))
    }
}

impl Drop for ReservedOutput {
    fn drop(&mut self) {
        claims().outputs.retain(|path| *path != self.0);
    }
}

/// Keeps `path` out of the data of any folder that holds it, as a [`ReservedOutput`] is.
pub fn declare_own(path: &Path) {
    claims().own.push(path.into());
}

/// All that is no data when it lies in a folder.
pub fn own_paths() -> Vec<PathBuf> {
    let claims = claims();
    [&*claims.outputs, &claims.own].concat()
}

/// Keeps any later output from replacing `input`. It is for a file that is known from the start.
pub fn declare_input(input: &Path) -> Result<()> {
    check_input(input)?;
    // `-` is standard input, whatever file has that name.
    if input != "-" {
        claims().inputs.extend(fs::canonicalize(input));
    }
    Ok(())
}

/// Fails if an output would replace `input`. Commands open their outputs before they read.
pub fn check_input(input: &Path) -> Result<()> {
    let outputs = &claims().outputs;
    if !outputs.is_empty() && fs::canonicalize(input).is_ok_and(|path| outputs.contains(&path)) {
        return Err(usage(format_args!("{} is both an input and an output", input.display())));
    }
    Ok(())
}
