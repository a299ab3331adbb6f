//! Source models and their seeds, as the command line names them.

use std::path::Path;

use anyhow::Result;
use ltcb_corpus::{Entropy, Seed, SourceModel};

use crate::streams;

/// A model's file, `-`, or `markov` for the built-in one unless a file has that name.
pub fn read_model(path: &Path) -> Result<SourceModel> {
    Ok(if streams::is_standard(path) {
        SourceModel::parse(&streams::read(path)?, Path::new("standard input"))?
    } else if path.as_os_str().eq_ignore_ascii_case("markov") && !path.is_file() {
        SourceModel::markov()?
    } else {
        SourceModel::read(path)?
    })
}

pub fn seed(text: &str) -> Result<Seed, String> {
    let seed = text.parse().ok().and_then(Seed::new);
    seed.ok_or_else(|| format!("write a number from 1 to {}", Seed::PERIOD))
}

/// A sentence that gives the entropy, and one for each reason to doubt it.
pub fn describe_entropy(entropy: &Entropy) -> String {
    let bpc = entropy.bpc;
    let mut text = if entropy.is_upper_bound {
        format!(
            "The entropy is at most {bpc:.3} bpc. This is an upper bound, because the output does \
             not identify the path through the states."
        )
    } else {
        format!("The entropy is {bpc:.3} bpc.")
    };
    if entropy.is_average {
        text += " It is an average over seeds: each output stays in just one part of the model.";
    }
    text
}
