use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Direction, FileInfo, Timing};

/// How a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Decompressing gave back the original, byte for byte.
    Ok,
    /// Decompressing gave something else.
    Mismatch,
    /// The codec reported an error or crashed, or the job could not be carried out.
    Failed,
    /// A pass took longer than the timeout.
    Timeout,
    /// The job went over the memory limit, or the machine had no more.
    OutOfMemory,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// What a row's times and memory cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TimedAs {
    /// A call from one buffer to another.
    Memory,
    /// A whole process, with its start-up and its reading and writing.
    Process,
}

impl fmt::Display for TimedAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// One file by one codec. Unless its status is [`Status::Ok`] it has no figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Row {
    /// The corpus.
    pub corpus: String,
    /// The file's name within its corpus.
    pub file: String,
    /// The spec as the user would type it.
    pub codec: String,
    /// How the job ended.
    pub status: Status,
    /// Why the status is not ok.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The failure was not the codec's, so a resumed run tries again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub retry: bool,
    /// The size of the file.
    pub original_bytes: u64,
    /// Every byte that the decoder needs.
    pub compressed_bytes: Option<u64>,
    /// Stored for other readers of the file. [`Row::bpc`] works it out afresh.
    bpc: Option<f64>,
    /// Peak resident memory while compressing.
    pub compress_peak_bytes: Option<u64>,
    /// Peak resident memory while decompressing.
    pub decompress_peak_bytes: Option<u64>,
    /// What the codec itself used of `compress_peak_bytes`, without ltcb's buffers and executable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub compress_working_bytes: Option<u64>,
    /// Likewise of `decompress_peak_bytes`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decompress_working_bytes: Option<u64>,
    /// The size of the dictionary that both sides knew. It is not part of `compressed_bytes`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dictionary_bytes: Option<u64>,
    /// How long that took to train, once, if it was trained in a timed run. No other time includes it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub training_seconds: Option<f64>,
    /// Whether the codec is built in or an external program.
    pub timed_as: TimedAs,
    /// The times of compressing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub compress: Option<Timing>,
    /// The times of decompressing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decompress: Option<Timing>,
    /// The name of the machine that measured it.
    pub node: String,
    /// That machine's processor.
    pub cpu: String,
}

impl Row {
    /// The row of a proved round trip, with no times, peaks or machine yet.
    pub fn ok(file: &FileInfo, codec: &str, compressed_bytes: u64) -> Self {
        let mut row = Self::without_figures(file, codec, Status::Ok);
        row.compressed_bytes = Some(compressed_bytes);
        row.bpc = row.bpc();
        row
    }

    /// The row of a job that ended with `status`, which is not [`Status::Ok`].
    pub fn failed(file: &FileInfo, codec: &str, status: Status, reason: String) -> Self {
        let reason = ltcb_corpus::hide_credentials(&reason);
        Self { reason: Some(reason), ..Self::without_figures(file, codec, status) }
    }

    fn without_figures(file: &FileInfo, codec: &str, status: Status) -> Self {
        Self {
            corpus: file.corpus.clone(),
            file: file.file.clone(),
            codec: codec.to_owned(),
            status,
            reason: None,
            retry: false,
            original_bytes: file.bytes,
            compressed_bytes: None,
            bpc: None,
            compress_peak_bytes: None,
            decompress_peak_bytes: None,
            compress_working_bytes: None,
            decompress_working_bytes: None,
            dictionary_bytes: None,
            training_seconds: None,
            timed_as: TimedAs::Memory,
            compress: None,
            decompress: None,
            node: String::new(),
            cpu: String::new(),
        }
    }

    /// The times of one direction.
    pub fn timing(&self, direction: Direction) -> Option<&Timing> {
        match direction {
            Direction::Compress => self.compress.as_ref(),
            Direction::Decompress => self.decompress.as_ref(),
        }
    }

    /// The peak memory of one direction.
    pub fn peak_bytes(&self, direction: Direction) -> Option<u64> {
        match direction {
            Direction::Compress => self.compress_peak_bytes,
            Direction::Decompress => self.decompress_peak_bytes,
        }
    }

    /// The codec's own memory in one direction.
    pub fn working_bytes(&self, direction: Direction) -> Option<u64> {
        match direction {
            Direction::Compress => self.compress_working_bytes,
            Direction::Decompress => self.decompress_working_bytes,
        }
    }

    /// The times that it has, compressing first.
    pub fn timings(&self) -> impl Iterator<Item = &Timing> {
        self.compress.iter().chain(&self.decompress)
    }

    /// Gives it speeds relative to `yardstick`, which is the yardstick's row on the same file.
    pub fn set_yardstick(&mut self, yardstick: &Self) {
        let own = [&mut self.compress, &mut self.decompress];
        for (own, theirs) in own.into_iter().zip([&yardstick.compress, &yardstick.decompress]) {
            // A time of version 1 keeps the yardstick that was measured beside it.
            if let (Some(own), Some(theirs)) = (own, theirs)
                && own.statistic.is_some()
                && own.statistic_used() == theirs.statistic_used()
            {
                own.set_yardstick(theirs.samples.clone());
            }
        }
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.compress.is_some() || self.decompress.is_some()
    }

    /// Bits per character: compressed bits over original bytes. An empty file has none.
    pub fn bpc(&self) -> Option<f64> {
        let compressed_bytes = self.compressed_bytes.filter(|_| self.original_bytes > 0)?;
        Some(8.0 * compressed_bytes as f64 / self.original_bytes as f64)
    }

    /// The corpus, file and codec, which no other row of the same results has.
    pub fn key(&self) -> (&str, &str, &str) {
        (&self.corpus, &self.file, &self.codec)
    }
}
