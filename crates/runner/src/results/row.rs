use std::fmt;

use ltcb_corpus::Input;
use serde::{Deserialize, Serialize};

use crate::job::Outcome;
use crate::statistics::{median, spread};
use crate::{Machine, Spec};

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
    pub(crate) fn new(input: &Input, spec: &Spec, machine: &Machine, outcome: Outcome) -> Self {
        let mut row = Self {
            corpus: input.corpus.clone(),
            file: input.name.clone(),
            codec: spec.label().to_owned(),
            status: Status::Ok,
            reason: None,
            retry: false,
            original_bytes: input.bytes,
            compressed_bytes: None,
            bpc: None,
            compress_peak_bytes: None,
            decompress_peak_bytes: None,
            timed_as: if spec.program().is_some() { TimedAs::Process } else { TimedAs::Memory },
            compress: None,
            decompress: None,
            node: machine.node.clone(),
            cpu: machine.cpu.clone(),
        };
        match outcome {
            Ok(figures) => {
                row.compressed_bytes = Some(figures.compressed_bytes);
                row.bpc = row.bpc();
                row.compress_peak_bytes = figures.compress_peak_bytes;
                row.decompress_peak_bytes = figures.decompress_peak_bytes;
                row.compress = figures.compress;
                row.decompress = figures.decompress;
            }
            Err(failure) => {
                row.status = failure.status;
                row.reason = Some(failure.reason);
                row.retry = failure.retry;
            }
        }
        row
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

/// The times of one direction of a row. All are in seconds for one pass over the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Timing {
    /// The median of `samples`.
    pub seconds: f64,
    /// The median absolute deviation of `samples` as a fraction of `seconds`. One sample has none.
    pub spread: Option<f64>,
    /// The median of `cpu_samples`, where the platform has a CPU clock.
    pub cpu_seconds: Option<f64>,
    /// Speed as a multiple of the yardstick's: the median of `yardstick_samples` over `seconds`.
    pub relative: Option<f64>,
    /// The threads that a built-in codec may use. Unknown for a program.
    pub threads: Option<usize>,
    /// How many passes were timed together, and averaged, for each sample.
    pub calls_per_sample: u32,
    /// Wall-clock times, in the order taken.
    pub samples: Vec<f64>,
    /// The CPU time of each sample, over all threads.
    pub cpu_samples: Vec<f64>,
    /// The yardstick's wall-clock times on the same file.
    pub yardstick_samples: Vec<f64>,
}

impl Timing {
    pub(crate) fn new(samples: Vec<f64>, cpu_samples: Vec<f64>, calls_per_sample: u32) -> Self {
        Self {
            seconds: median(&samples),
            spread: spread(&samples),
            cpu_seconds: Some(median(&cpu_samples)).filter(|seconds| *seconds > 0.0),
            relative: None,
            threads: None,
            calls_per_sample,
            samples,
            cpu_samples,
            yardstick_samples: Vec::new(),
        }
    }

    pub(crate) fn on_threads(self, threads: Option<usize>) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn beside(mut self, yardstick_samples: Vec<f64>) -> Self {
        self.set_yardstick(yardstick_samples);
        self
    }

    pub(crate) fn set_yardstick(&mut self, samples: Vec<f64>) {
        self.relative = Some(median(&samples) / self.seconds).filter(|ratio| ratio.is_finite());
        self.yardstick_samples = samples;
    }
}
