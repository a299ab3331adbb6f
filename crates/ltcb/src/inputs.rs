//! The files of a run, where `-` or a path such as `/dev/fd/0` is standard input.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ltcb_corpus::{Input, Manifest};
use ltcb_files::Temporary;
use ltcb_files::pipe::{self, CopyError};
use ltcb_results::RunDescription;
use ltcb_runner::Harness;

use crate::{claims, streams};

/// Files that are ready to measure for as long as this exists.
pub struct Inputs {
    pub files: Vec<Input>,
    /// Holds standard input as a file, which each job must be able to read.
    _stdin: Option<Temporary>,
}

/// Every file of `description`, fetched and verified.
pub fn fetch(harness: Harness, description: &RunDescription) -> Result<Inputs> {
    gather(harness, description, |description| harness.inputs(description))
}

/// Like [`fetch`], with nothing downloaded.
pub fn preview(harness: Harness, description: &RunDescription) -> Result<Inputs> {
    gather(harness, description, |description| harness.preview_inputs(description))
}

fn gather(
    harness: Harness,
    description: &RunDescription,
    find: impl FnOnce(&RunDescription) -> ltcb_runner::Result<Vec<Input>>,
) -> Result<Inputs> {
    let mut description = description.clone();
    let mut stdin = None;
    if description.paths.iter().any(|path| streams::is_standard_input(path)) {
        // A mistyped corpus is reported before we wait for the input.
        description.corpora.iter().try_for_each(|name| Manifest::find(name).map(drop))?;
        let (folder, copy) = copy_stdin().context("standard input")?;
        description.paths.retain(|path| !streams::is_standard_input(path));
        description.paths.push(copy);
        stdin = Some(folder);
    }
    ltcb_studies::run::refuse_oversized_files(harness, &description)?;
    let files = find(&description)?;
    files.iter().try_for_each(|input| claims::check_input(&input.path))?;
    Ok(Inputs { files, _stdin: stdin })
}

fn copy_stdin() -> Result<(Temporary, PathBuf), CopyError> {
    let folder = Temporary::folder().map_err(CopyError::Write)?;
    let path = folder.path().join("stdin");
    pipe::copy(&mut io::stdin(), &mut File::create(&path).map_err(CopyError::Write)?)?;
    Ok((folder, path))
}
