//! Traces an error back to the line of the baseline that caused it.

use std::path::Path;

use ltcb_corpus::text_file;

/// Gives `error` the line of `baseline` that names what it is about, if there is one.
pub fn locate(error: anyhow::Error, baseline: &Path) -> anyhow::Error {
    let line = || {
        let (key, name) = subject(&error)?;
        let text = text_file::read(baseline).ok()?;
        let list = text.find(&format!("\"{key}\""))?;
        let entry = list + text[list..].find(&serde_json::to_string(name).ok()?)?;
        Some(1 + text[..entry].matches('\n').count())
    };
    match line() {
        Some(line) => text_file::error_at(baseline, line, &error).into(),
        None => error,
    }
}

/// The baseline's list that the error may be about, and the entry in it.
fn subject(error: &anyhow::Error) -> Option<(&'static str, &str)> {
    match (error.downcast_ref(), error.downcast_ref()) {
        (Some(ltcb_runner::Error::Spec { spec, .. }), _) => Some(("codecs", spec)),
        (Some(ltcb_runner::Error::Program { name, .. }), _) => Some(("programs", name)),
        (_, Some(ltcb_corpus::Error::UnknownCorpus { name, .. })) => Some(("corpora", name)),
        _ => None,
    }
}
