use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Direction, Figures, FileInfo, Settings, Timing};

/// How a job ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// Decompressing gave back the original, byte for byte.
    #[default]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TimedAs {
    /// A call from one buffer to another.
    #[default]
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
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredRow", into = "StoredRow")]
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
    pub reason: Option<String>,
    /// The failure was not the codec's, so a resumed run tries again.
    pub retry: bool,
    /// The size of the file.
    pub original_bytes: u64,
    /// How many blocks or lines it was cut into, or 1. It is 0 unless the status is ok.
    pub messages: u64,
    /// Every byte that the decoder needs.
    pub compressed_bytes: Option<u64>,
    /// Of compressing and of decompressing. A [`Direction`] indexes them.
    pub figures: [Figures<Timing>; 2],
    /// The size of the dictionary or the model that both sides knew. It is not part of
    /// `compressed_bytes`.
    pub dictionary_bytes: Option<u64>,
    /// How long that took to train, once, if it was trained in a timed run. No other time includes it.
    pub training_seconds: Option<f64>,
    /// The type of processor and the compilers that its counts of instructions hold for.
    pub counted_with: Option<String>,
    /// Whether the codec is built in or an external program.
    pub timed_as: TimedAs,
    /// The name of the machine that measured it.
    pub node: String,
    /// That machine's processor.
    pub cpu: String,
}

impl Row {
    /// The row of a proved round trip, with no times, peaks or machine yet.
    pub fn ok(file: &FileInfo, codec: &str, compressed_bytes: u64) -> Self {
        Self {
            compressed_bytes: Some(compressed_bytes),
            messages: 1,
            ..Self::without_figures(file, codec)
        }
    }

    /// The row of a job that ended with `status`, which is not [`Status::Ok`].
    pub fn failed(file: &FileInfo, codec: &str, status: Status, reason: String) -> Self {
        let reason = Some(ltcb_files::hide_credentials(&reason));
        Self { status, reason, ..Self::without_figures(file, codec) }
    }

    fn without_figures(info: &FileInfo, codec: &str) -> Self {
        let (corpus, file) = (info.corpus.clone(), info.file.clone());
        Self { corpus, file, codec: codec.into(), original_bytes: info.bytes, ..Self::default() }
    }

    /// Fills in `messages` from the block size, since versions 1 and 2 do not store it.
    pub fn count_blocks(&mut self, settings: &Settings) {
        if let (Status::Ok, None, &[size]) = (self.status, settings.split, &*settings.block_size) {
            self.messages = self.original_bytes.div_ceil(size.max(1)).max(1);
        }
    }

    /// The times of one direction.
    pub fn timing(&self, direction: Direction) -> Option<&Timing> {
        self.figures[direction].time.as_ref()
    }

    /// The times that it has, compressing first.
    pub fn timings(&self) -> impl Iterator<Item = &Timing> + Clone {
        self.figures.iter().flat_map(|figures| &figures.time)
    }

    /// Replaces the times of compressing and of decompressing.
    pub fn set_timings(&mut self, timings: [Option<Timing>; 2]) {
        self.figures.iter_mut().zip(timings).for_each(|(figures, time)| figures.time = time);
    }

    /// Gives it speeds relative to `yardstick`, which is the yardstick's row on the same file, and
    /// its times at that row's clock.
    pub fn set_yardstick(&mut self, yardstick: &Self) {
        for (own, theirs) in self.figures.iter_mut().zip(&yardstick.figures) {
            // A time of version 1 keeps the yardstick that was measured beside it.
            if let (Some(own), Some(theirs)) = (&mut own.time, &theirs.time)
                && own.statistic.is_some()
                && own.statistic_used() == theirs.statistic_used()
            {
                theirs.clock_hertz.into_iter().for_each(|hertz| own.set_clock(hertz));
                own.set_yardstick(theirs.samples.clone());
            }
        }
    }

    /// The instructions of compressing and of decompressing, if they were counted.
    pub fn instructions(&self) -> Option<[u64; 2]> {
        let [compress, decompress] = &self.figures;
        Some([compress.instructions?, decompress.instructions?])
    }

    /// Whether it has any time.
    pub fn is_timed(&self) -> bool {
        self.timings().next().is_some()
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

/// A row with the keys of the results file.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRow {
    corpus: String,
    file: String,
    codec: String,
    status: Status,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    retry: bool,
    original_bytes: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    messages: Option<u64>,
    compressed_bytes: Option<u64>,
    /// For other readers of the file.
    bpc: Option<f64>,
    compress_peak_bytes: Option<u64>,
    decompress_peak_bytes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    compress_working_bytes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    decompress_working_bytes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    dictionary_bytes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    training_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    compress_instructions: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    decompress_instructions: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    counted_with: Option<String>,
    timed_as: TimedAs,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    compress: Option<Timing>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    decompress: Option<Timing>,
    node: String,
    cpu: String,
}

impl From<StoredRow> for Row {
    fn from(row: StoredRow) -> Self {
        let compress = Figures {
            time: row.compress,
            peak_bytes: row.compress_peak_bytes,
            working_bytes: row.compress_working_bytes,
            instructions: row.compress_instructions,
        };
        let decompress = Figures {
            time: row.decompress,
            peak_bytes: row.decompress_peak_bytes,
            working_bytes: row.decompress_working_bytes,
            instructions: row.decompress_instructions,
        };
        Self {
            figures: [compress, decompress],
            messages: row.messages.unwrap_or((row.status == Status::Ok).into()),
            corpus: row.corpus,
            file: row.file,
            codec: row.codec,
            status: row.status,
            reason: row.reason,
            retry: row.retry,
            original_bytes: row.original_bytes,
            compressed_bytes: row.compressed_bytes,
            dictionary_bytes: row.dictionary_bytes,
            training_seconds: row.training_seconds,
            counted_with: row.counted_with,
            timed_as: row.timed_as,
            node: row.node,
            cpu: row.cpu,
        }
    }
}

impl From<Row> for StoredRow {
    fn from(row: Row) -> Self {
        let (bpc, [compress, decompress]) = (row.bpc(), row.figures);
        Self {
            bpc,
            messages: Some(row.messages).filter(|messages| *messages > 1),
            compress: compress.time,
            decompress: decompress.time,
            compress_peak_bytes: compress.peak_bytes,
            decompress_peak_bytes: decompress.peak_bytes,
            compress_working_bytes: compress.working_bytes,
            decompress_working_bytes: decompress.working_bytes,
            compress_instructions: compress.instructions,
            decompress_instructions: decompress.instructions,
            corpus: row.corpus,
            file: row.file,
            codec: row.codec,
            status: row.status,
            reason: row.reason,
            retry: row.retry,
            original_bytes: row.original_bytes,
            compressed_bytes: row.compressed_bytes,
            dictionary_bytes: row.dictionary_bytes,
            training_seconds: row.training_seconds,
            counted_with: row.counted_with,
            timed_as: row.timed_as,
            node: row.node,
            cpu: row.cpu,
        }
    }
}
