//! Makes a dictionary from a sample of some files.

use std::collections::BTreeMap;
use std::io::{self, Write};

use ltcb_codec::Trainer;
use ltcb_corpus::Input;
use ltcb_results::Settings;

use crate::content::listed_messages;
use crate::messages::{Cutter, Cutting};

/// libzstd's trainer needs seven samples, and a fold holds a fifth of them back.
pub const MIN_MESSAGES_TO_TRAIN_ON: usize = 10;
/// A dictionary helps only the start of a message, so the zstd tool reads no more of one than this.
pub const MAX_MESSAGE_BYTES: usize = 128 << 10;
/// zstd's manual advises samples of a hundred times the dictionary's size. More only take longer.
const SAMPLE_BYTES_PER_BYTE: u64 = 100;
const MIN_SAMPLE_BYTES: u64 = 8 << 20;
const MAX_SAMPLE_BYTES: u64 = 1 << 30;

/// What a spec with `trained=SIZE` asks for.
#[derive(Clone, Copy, Debug)]
pub struct Training {
    pub(crate) family: &'static str,
    pub(crate) trainer: Trainer,
    pub(crate) max_bytes: usize,
}

/// How to get at the messages of a file.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub copy: &'a dyn Fn(&Input, &mut dyn Write) -> io::Result<()>,
    pub settings: &'a Settings,
}

impl Data<'_> {
    pub(super) fn cuts(self, file: &Input) -> bool {
        file.lists_messages || Cutting::of(file, self.settings).cuts()
    }

    /// Calls `take` with the offset of each message of `file`, and as much of it as is trained on.
    pub(super) fn each_message(
        self,
        file: &Input,
        mut take: impl FnMut(u64, &[u8]),
    ) -> Result<(), String> {
        let mut offset = 0;
        let mut take = |message: &[u8]| {
            take(offset, &message[..message.len().min(MAX_MESSAGE_BYTES)]);
            offset += message.len() as u64;
        };
        let mut read = || {
            if !file.lists_messages {
                let mut cutter = Cutter::new(Cutting::of(file, self.settings), &mut take);
                return (self.copy)(file, &mut cutter).map(|()| cutter.finish());
            }
            let (messages, mut bytes) = (listed_messages(file)?, Vec::new());
            (self.copy)(file, &mut bytes)?;
            messages.within(&bytes).for_each(&mut take);
            Ok(())
        };
        read().map_err(|error| unreadable(file, &error))
    }

    /// The first `bytes` of `file`.
    fn start_of(self, file: &Input, bytes: u64) -> Result<Vec<u8>, String> {
        let mut start = vec![0; bytes.min(file.bytes) as usize];
        match (self.copy)(file, &mut &mut start[..]) {
            Err(error) if error.kind() != io::ErrorKind::WriteZero => Err(unreadable(file, &error)),
            _ => Ok(start),
        }
    }
}

fn unreadable(file: &Input, error: &io::Error) -> String {
    format!("cannot read {}: {error}", file.path.display())
}

/// One of each set of identical files that are not empty, in the order of their hashes. That order
/// has nothing to do with their names or kinds.
pub(super) fn distinct_files<'a>(inputs: impl IntoIterator<Item = &'a Input>) -> Vec<&'a Input> {
    let files = inputs.into_iter().filter(|input| input.bytes > 0);
    BTreeMap::from_iter(files.map(|input| (&input.sha256, input))).into_values().collect()
}

pub(super) fn too_few_files(files: usize, place: &str) -> String {
    format!(
        "too few files to train on: it takes {MIN_MESSAGES_TO_TRAIN_ON} that differ and are not empty, and \
         {place} has {files}. Cut them into messages with --split lines or --block-size, or use --dictionary"
    )
}

/// Messages from all over `files`, of about `bytes` in all.
pub(super) fn spread_sample(
    files: &[&Input],
    bytes: u64,
    data: Data,
) -> Result<Vec<Vec<u8>>, String> {
    let share = bytes as f64 / files.iter().map(|file| file.bytes as f64).sum::<f64>();
    let (mut sample, mut bytes_owed) = (Vec::new(), 0.0);
    for file in files {
        let mut last_offset = 0;
        data.each_message(file, |offset, message| {
            bytes_owed += share * (offset - std::mem::replace(&mut last_offset, offset)) as f64;
            if bytes_owed >= 0.0 || share >= 1.0 {
                bytes_owed -= message.len() as f64;
                sample.push(message.to_vec());
            }
        })?;
        bytes_owed += share * (file.bytes - last_offset.min(file.bytes)) as f64;
    }
    Ok(sample)
}

impl Training {
    /// How many bytes of messages it trains on, at most.
    pub fn sample_bytes(&self) -> u64 {
        (self.max_bytes as u64 * SAMPLE_BYTES_PER_BYTE).clamp(MIN_SAMPLE_BYTES, MAX_SAMPLE_BYTES)
    }

    /// A dictionary from just these messages, or why there is none.
    pub fn on_messages(&self, messages: &[&[u8]]) -> Result<Vec<u8>, String> {
        let (count, bytes) = (messages.len(), messages.iter().map(|m| m.len()).sum::<usize>());
        (self.trainer)(messages, self.max_bytes).map_err(|error| {
            format!("cannot train on {count} samples of {bytes} bytes in all: {error}")
        })
    }

    pub(crate) fn on_all(&self, inputs: &[Input], data: Data) -> Result<Vec<u8>, String> {
        let files = distinct_files(inputs);
        if files.len() >= MIN_MESSAGES_TO_TRAIN_ON {
            return self.on_files(&files, data);
        }
        if !files.iter().any(|file| data.cuts(file)) {
            return Err(too_few_files(files.len(), "the data"));
        }
        let sample = spread_sample(&files, self.sample_bytes(), data)?;
        if sample.len() < MIN_MESSAGES_TO_TRAIN_ON {
            let found = sample.len();
            return Err(format!(
                "too few messages to train on: it takes {MIN_MESSAGES_TO_TRAIN_ON}, and the data has {found}"
            ));
        }
        self.on_messages(&Vec::from_iter(sample.iter().map(Vec::as_slice)))
    }

    /// From the start of each of many files.
    pub(super) fn on_files(&self, files: &[&Input], data: Data) -> Result<Vec<u8>, String> {
        let mut bytes_left = self.sample_bytes();
        // Any message is as good a sample as the first, so large files share the sample equally.
        let share = bytes_left / files.len().max(1) as u64;
        let mut starts = Vec::new();
        for file in files {
            let most = (if data.cuts(file) { share } else { 0 }).max(MAX_MESSAGE_BYTES as u64);
            let start = data.start_of(file, most.min(bytes_left))?;
            bytes_left -= start.len() as u64;
            starts.push((Cutting::of(file, data.settings), start));
            if bytes_left == 0 {
                break;
            }
        }
        let mut samples = Vec::new();
        for (cutting, start) in &starts {
            let block_size = cutting.block_size.map(|size| size.min(MAX_MESSAGE_BYTES as u64));
            let messages = Cutting { block_size, ..*cutting }.cut(start);
            samples
                .extend(messages.map(|message| &message[..message.len().min(MAX_MESSAGE_BYTES)]));
        }
        self.on_messages(&samples)
    }
}
