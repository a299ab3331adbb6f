//! What a supervisor asks of workers only for a shared library.

use std::time::Duration;

use ltcb_results::Settings;

use super::process::{Limits, ShouldStop, Worker};
use super::protocol::{Job, Reply, Request};
use crate::error::{Error, Result};
use crate::library::Description;
use crate::outcome::{Cause, Failure};
use crate::resource::Resource;

/// A library that takes longer than this to load has hung.
const LOADING_SECONDS: f64 = 60.0;

/// What the library says of itself, or why it cannot be used.
pub fn describe(file: &Resource) -> Result<std::result::Result<Description, String>> {
    let mut settings = Settings::default();
    settings.timeout_seconds = Some(LOADING_SECONDS);
    let limits = Limits { settings: &settings, own_bytes: 0, usual_time: Some(Duration::ZERO) };
    let request = Request::Describe(file.path().into());
    Ok(match Worker::for_codecs_in_memory()?.ask(&request, &limits, &|| false)? {
        Reply::Described(description) => description,
        other => Err(format!("loading it failed: {}", other.into_fault().failure.reason)),
    })
}

/// Decompresses what `prover` compressed, in a process that has never compressed. A library that
/// keeps the data in a static variable then has none.
pub(super) fn restore_afresh(
    prover: &mut Worker,
    job: &Job,
    should_stop: ShouldStop<'_>,
) -> Result<std::result::Result<(), Failure>> {
    let file = tempfile::Builder::new().prefix("ltcb-").tempfile();
    let file = file.map_err(Error::io("make a temporary file"))?;
    let limits =
        Limits { settings: &job.settings, own_bytes: 3 * job.file.bytes, usual_time: None };
    match prover.ask(&Request::Export(file.path().into()), &limits, should_stop)? {
        Reply::Done => {}
        other => return Ok(Err(other.into_fault().failure)),
    }
    let request = Request::Restore(Box::new(job.clone()), file.path().into());
    let mut failure = match Worker::for_codecs_in_memory()?.ask(&request, &limits, should_stop)? {
        Reply::Done => return Ok(Ok(())),
        other => other.into_fault().failure,
    };
    if failure.cause == Cause::Codec {
        failure.reason = format!(
            "it decompresses only in the process that compressed, so it may keep data in a static \
             variable. In a fresh process: {}",
            failure.reason
        );
    }
    Ok(Err(failure))
}
