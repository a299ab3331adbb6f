//! The text of the manifests that are compiled into the program.

use ltcb_codec::did_you_mean;

use crate::{Error, Result};

/// The name and text of each file in `corpora/`, sorted by name.
const MANIFESTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/manifests.rs"));

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    MANIFESTS.iter().map(|(name, _)| *name)
}

/// The exact name and the text of a manifest. `typed` may be in any case.
pub(super) fn find(typed: &str) -> Result<(&'static str, &'static str)> {
    let found = MANIFESTS.iter().copied().find(|(name, _)| name.eq_ignore_ascii_case(typed));
    found.ok_or_else(|| {
        let mut hint = did_you_mean(typed, names());
        if hint.is_empty() {
            let names = Vec::from_iter(names()).join(", ");
            hint = format!("; give a manifest's path or one of {names}");
        }
        Error::UnknownCorpus { name: typed.to_owned(), hint }
    })
}
