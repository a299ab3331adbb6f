//! Replaces the downloader when the `download` feature is off.

use std::path::Path;
use std::time::Duration;

use url::Url;

use crate::downloaded::Downloaded;
use crate::error::Failure;
use crate::observer::Observer;

#[derive(Debug)]
pub(crate) struct Downloader;

impl Downloader {
    pub(crate) fn new(_stall_timeout: Duration, _first_back_off: Duration) -> Downloader {
        Downloader
    }

    /// Fails as an unreachable server would, so the remaining sources are still tried.
    pub(crate) fn download(
        &self,
        _url: &Url,
        _path: &Path,
        _limit: u64,
        _observer: &dyn Observer,
    ) -> Result<Downloaded, Failure> {
        let cause = "not downloaded, because ltcb-corpus was built without its `download` feature";
        Err(Failure::Source(cause.into()))
    }
}
