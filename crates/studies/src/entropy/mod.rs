//! Figure 3 of Arnold and Bell: how near each codec comes to a source's entropy.

pub mod tables;

use std::fs;
use std::path::Path;

use ltcb_corpus::{Input, Manifest, Seed, SourceModel};
use ltcb_files::Temporary;
use ltcb_results::{Results, RunDescription};
use ltcb_runner::{Harness, Spec};

use crate::error::{Error, Result};

/// Measures outputs of `model`, or else the corpus `markov`, from the shortest to the longest.
/// `description` gives the settings.
pub fn measure(
    harness: Harness,
    model: Option<&SourceModel>,
    description: &RunDescription,
    specs: Vec<Spec>,
) -> Result<Results> {
    let markov = Manifest::find("markov")?;
    let folder = Temporary::folder().map_err(Error::io("make a temporary folder"))?;
    let mut inputs = match model {
        None => harness.cache.fetch(&markov, harness.caller)?,
        Some(model) => write_outputs(harness, model, &markov, folder.path())?,
    };
    inputs.sort_by_key(|input| input.bytes);
    Ok(harness.measure(description, inputs, specs)?)
}

/// Outputs of `model` with the sizes of the members of `corpus`.
fn write_outputs(
    harness: Harness,
    model: &SourceModel,
    corpus: &Manifest,
    folder: &Path,
) -> Result<Vec<Input>> {
    let mut paths = Vec::new();
    for bytes in corpus.members().iter().map(|member| member.bytes() as usize) {
        let path = folder.join(format!("model-{bytes}"));
        let output = Vec::from_iter(model.walk(Seed::FIRST).take(bytes));
        fs::write(&path, output).map_err(Error::io("write a temporary file"))?;
        paths.push(path);
    }
    Ok(ltcb_corpus::scan(&paths, harness.caller)?)
}
