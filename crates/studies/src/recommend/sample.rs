//! Messages from all over the data, which stand for all of it.

use std::io::{self, BufWriter, Write};

use ltcb_corpus::Input;
use ltcb_files::Anonymous;
use ltcb_runner::{Cutting, Harness, Messages};
use sha2::{Digest, Sha256};

use super::data::{Data, Source};
use crate::error::{Error, Result};

/// A sample of many files has parts of about this many of them, or more.
const MIN_FILES: u64 = 8;
/// An excerpt joins up to this many stretches of its file, evenly spaced.
const MAX_STRETCHES_OF_AN_EXCERPT: u64 = 8;
const MIN_STRETCH_BYTES: u64 = 16 << 10;
/// The messages of a file that is cut come from up to this many.
const MAX_STRETCHES_OF_MESSAGES: u64 = 200;
const MIN_STRETCH_OF_MESSAGES: u64 = 2 << 10;
/// The golden ratio less one. The fractions of its multiples spread evenly, and have no period.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// What to take.
#[derive(Clone, Copy)]
pub struct Draw {
    pub bytes: u64,
    /// From 0 to 1. Another phase takes other messages.
    pub phase: f64,
    /// A file up to this size is taken whole or not at all, as is any under an eighth of `bytes`.
    pub whole_up_to: u64,
    /// The stretches of an excerpt start and end at multiples of this, so that records stay in step.
    pub alignment: u64,
}

impl Draw {
    pub fn of(bytes: u64, phase: f64) -> Self {
        Self { bytes, phase, whole_up_to: 0, alignment: 1 }
    }

    /// Gives `take` each stretch of `data` that it draws, cut as it is meant to be or else as
    /// `other_cutting` says.
    pub fn each(
        self,
        harness: Harness,
        data: &Data,
        other_cutting: Option<Cutting>,
        mut take: impl FnMut(Vec<Message>) -> io::Result<()>,
    ) -> Result<()> {
        let sizes = Vec::from_iter(data.sources.iter().map(|file| file.bytes));
        let whole = (self.bytes / MIN_FILES).max(self.whole_up_to.min(self.bytes));
        let shortest = |index: usize| match data.sources[index].cutting {
            Cutting { block_size: Some(size), .. } => size.min(whole),
            Cutting { at_lines, .. } => {
                if at_lines {
                    0
                } else {
                    whole
                }
            }
        };
        for (index, length) in shares(&sizes, self, shortest) {
            harness.fail_if_cancelled()?;
            let file = &data.sources[index];
            let cutting = other_cutting.unwrap_or(file.cutting);
            match self.stretches(file, length, cutting) {
                Ok(stretches) => {
                    stretches.iter().try_for_each(|stretch| take(stretch.messages(cutting)))
                }
                Err(cause) => {
                    harness.warn(&format!("skipped {}: {cause}", file.path.display()));
                    Ok(())
                }
            }
            .map_err(Error::io("write a temporary file"))?;
        }
        Ok(())
    }

    fn stretches(self, file: &Source, length: u64, cutting: Cutting) -> io::Result<Vec<Stretch>> {
        let Cutting { at_lines, block_size } = cutting;
        if length >= file.bytes {
            return Ok(vec![Stretch {
                bytes: file.read(0, length, false)?,
                excerpt_of: None,
                ends_file: file.ends_file,
            }]);
        }
        // The size of a message that is too long for the sample.
        let whole = block_size.map_or((!at_lines).then_some(file.bytes), |size| {
            Some(size.min(file.bytes)).filter(|size| *size > length.max(self.whole_up_to))
        });
        let (count, step) = match (whole, block_size) {
            (Some(_), None) => {
                ((length / MIN_STRETCH_BYTES).min(MAX_STRETCHES_OF_AN_EXCERPT), self.alignment)
            }
            (Some(_), _) => (1, self.alignment),
            (None, size) => {
                let step = size.unwrap_or(1);
                ((length / step.max(MIN_STRETCH_OF_MESSAGES)).min(MAX_STRETCHES_OF_MESSAGES), step)
            }
        };
        let (section, stretch) =
            (file.bytes / count.max(1), (length / count.max(1)).next_multiple_of(step));
        let mut stretches = Vec::new();
        for index in 0..count.max(1) {
            let place = (self.phase + GOLDEN_STEP * index as f64).fract();
            let offset = index * section + (place * section.saturating_sub(stretch) as f64) as u64;
            // A batch may start at any line, so it needs room for the part of a line before it.
            let spare = if at_lines { block_size.unwrap_or(0) / 2 } else { 0 };
            let mut bytes = file.read(offset - offset % step, stretch + spare, at_lines)?;
            // The lines that are left over would make a batch that is too small.
            let last =
                cutting.cut(&bytes).skip(1).last().filter(|_| at_lines && block_size.is_some());
            bytes.truncate(bytes.len() - last.map_or(0, <[u8]>::len));
            stretches.push(Stretch { bytes, excerpt_of: whole, ends_file: false });
        }
        if whole.is_some() {
            let bytes = Vec::from_iter(stretches.into_iter().map(|stretch| stretch.bytes)).concat();
            return Ok(vec![Stretch { bytes, excerpt_of: whole, ends_file: file.ends_file }]);
        }
        Ok(stretches)
    }
}

struct Stretch {
    bytes: Vec<u8>,
    /// The size of the one message that it stands for, if it is only part of that.
    excerpt_of: Option<u64>,
    ends_file: bool,
}

pub struct Message<'a> {
    pub bytes: &'a [u8],
    /// More than its length if it is an excerpt.
    whole_bytes: u64,
    ends_file: bool,
}

impl Message<'_> {
    pub fn is_whole(&self) -> bool {
        self.whole_bytes == self.bytes.len() as u64
    }
}

impl Stretch {
    fn messages(&self, cutting: Cutting) -> Vec<Message<'_>> {
        let messages = cutting.cut(&self.bytes).map(|bytes| {
            let whole_bytes = self.excerpt_of.unwrap_or(0).max(bytes.len() as u64);
            Message { bytes, whole_bytes, ends_file: false }
        });
        let mut messages = Vec::from_iter(messages);
        messages.last_mut().into_iter().for_each(|last| last.ends_file = self.ends_file);
        messages
    }
}

/// The index of each file to take, and how much of it: all, or at least its `shortest`.
/// Every byte is about as likely to be taken as
/// any other, so the sample's total ratio estimates that of all the files.
fn shares(
    sizes: &[u64],
    Draw { bytes, phase, .. }: Draw,
    shortest: impl Fn(usize) -> u64,
) -> Vec<(usize, u64)> {
    let total: f64 = sizes.iter().map(|size| *size as f64).sum();
    let share = (bytes as f64 / total).min(1.0);
    // Files of like size go together, so that each size gets its due to within one file.
    let mut by_size = Vec::from_iter(sizes.iter().copied().enumerate());
    by_size.sort_by_key(|(_, size)| size.checked_ilog2());
    let (mut parts, mut files_owed) = (Vec::new(), 0.0);
    for (place, (index, size)) in by_size.into_iter().enumerate() {
        let due = share * size as f64;
        let length = (due.ceil() as u64).max(shortest(index)).max(MIN_STRETCH_BYTES).min(size);
        files_owed += due / length as f64;
        let is_last_chance = parts.is_empty() && place + 1 == sizes.len();
        // A fixed threshold would take every nth file, and so only one kind where kinds take turns.
        let threshold = (phase + GOLDEN_STEP * parts.len() as f64).fract();
        if files_owed >= threshold || is_last_chance {
            parts.push((index, length));
            files_owed -= 1.0;
        }
    }
    parts.sort_unstable();
    parts
}

/// How much a sample holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub bytes: u64,
    pub messages: u64,
    pub longest_message: u64,
    /// How often its messages would have to double in length to be whole, on average over its bytes.
    pub doublings: f64,
}

/// Messages in temporary files that have no names, ready to measure.
pub struct Sample {
    /// Its parts, which are each a fair sample. They show how much samples differ.
    pub inputs: Vec<Input>,
    pub extent: Extent,
    messages: Vec<Messages>,
    _files: Vec<Anonymous>,
}

#[derive(Default)]
struct Part {
    messages: Messages,
    hasher: Sha256,
    bytes: u64,
}

impl Sample {
    /// In up to `parts` parts, and without the messages that are `left_out`.
    pub fn take(
        harness: Harness,
        data: &Data,
        draw: Draw,
        parts: usize,
        left_out: &dyn Fn(&[u8]) -> bool,
    ) -> Result<Self> {
        let files = (0..parts).map(|_| Anonymous::new()).collect::<io::Result<Vec<_>>>();
        let files = files.map_err(Error::io("make a temporary file"))?;
        let mut parts =
            Vec::from_iter(files.iter().map(|file| (Part::default(), BufWriter::new(&file.file))));
        let mut extent = Extent::default();
        draw.each(harness, data, None, |stretch| {
            // Neighbours are alike, so a stretch stays in one part.
            let Some((part, file)) = parts.iter_mut().min_by_key(|(part, _)| part.bytes) else {
                return Ok(());
            };
            for Message { bytes, whole_bytes, ends_file } in
                stretch.into_iter().filter(|m| !left_out(m.bytes))
            {
                let length = bytes.len() as u64;
                file.write_all(bytes)?;
                part.hasher.update(bytes);
                part.messages.push(bytes.len(), ends_file);
                part.bytes += length;
                extent.longest_message = extent.longest_message.max(length);
                extent.doublings += length as f64 * (whole_bytes as f64 / length as f64).log2();
            }
            Ok(())
        })?;
        let (mut inputs, mut lists) = (Vec::new(), Vec::new());
        for ((Part { messages, hasher, bytes }, mut file), anonymous) in
            parts.into_iter().zip(&files)
        {
            let written = messages.write_list(&mut file).and_then(|()| file.flush());
            written.map_err(Error::io("write a temporary file"))?;
            extent.bytes += bytes;
            extent.messages += messages.count() as u64;
            let (name, sha256) = (inputs.len().to_string(), hex::encode(hasher.finalize()));
            let input = Input { corpus: "sample".into(), name, bytes, sha256, ..Input::default() };
            if bytes > 0 {
                inputs.push(Input { path: anonymous.path.clone(), lists_messages: true, ..input });
                lists.push(messages);
            }
        }
        extent.doublings /= extent.bytes.max(1) as f64;
        Ok(Self { inputs, extent, messages: lists, _files: files })
    }

    /// Gives `take` each message, with the number of its part.
    pub fn each(&self, harness: Harness, mut take: impl FnMut(usize, &[u8])) -> Result<()> {
        for (part, (input, messages)) in self.inputs.iter().zip(&self.messages).enumerate() {
            let bytes = harness.registry.read(input).map_err(Error::io("read a temporary file"))?;
            messages.within(&bytes).for_each(|message| take(part, message));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(sizes: &[u64], bytes: u64) -> Vec<(usize, u64)> {
        shares(sizes, Draw::of(bytes, 0.5), |_| bytes / MIN_FILES)
    }

    #[test]
    fn data_that_fits_is_taken_whole() {
        assert_eq!(parts(&[5, 70_000_000, 3], 80_000_000), [(0, 5), (1, 70_000_000), (2, 3)]);
    }

    #[test]
    fn small_and_large_files_keep_their_shares() {
        let sizes = [vec![1000; 30_000], vec![1 << 40], vec![10_000_000]].concat();
        assert_eq!(parts(&sizes, 1 << 20).iter().map(|part| part.0).collect::<Vec<_>>(), [30_000]);

        let sizes = [vec![1000; 30_000], vec![10_000_000]].concat();
        let parts = parts(&sizes, 400_000);
        let (large, small) = parts.split_last().unwrap();
        assert_eq!((*large, small.len()), ((30_000, 100_000), 300));
        assert!(small.iter().enumerate().all(|(place, part)| part.0 / 100 == place));
    }

    #[test]
    fn kinds_of_file_that_take_turns_keep_their_shares() {
        for kinds in [2, 4, 5] {
            let parts = parts(&[1000; 4000], 200_000);
            for kind in 0..kinds {
                let taken = parts.iter().filter(|(index, _)| index % kinds == kind).count();
                assert!(taken.abs_diff(200 / kinds) <= 5, "{taken} of kind {kind} in {kinds}");
            }
        }
    }

    #[test]
    fn a_small_file_is_no_likelier_than_a_larger_one() {
        let sizes = Vec::from_iter((0..9000).map(|index| [400, 1000, 4000][index % 3]));
        let parts = parts(&sizes, 162_000);
        let taken = |size| parts.iter().filter(|(_, length)| *length == size).count();
        assert_eq!([400, 1000, 4000].map(taken), [30; 3]);
    }

    fn stretches(bytes: &[u8], length: u64, cutting: Cutting) -> Vec<Vec<u8>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let source = Source {
            path: file.path().into(),
            start: 0,
            bytes: bytes.len() as u64,
            cutting,
            ends_file: true,
        };
        let stretches = Draw { alignment: 12, ..Draw::of(length, 0.5) }
            .stretches(&source, length, cutting)
            .unwrap();
        stretches
            .iter()
            .flat_map(|one| one.messages(cutting))
            .map(|message| message.bytes.into())
            .collect()
    }

    #[test]
    fn an_excerpt_spans_its_file_and_keeps_its_records_in_step() {
        let records =
            (0..8).flat_map(|eighth| [[eighth; 11].as_slice(), &[99]].concat().repeat(9000));
        let [excerpt] = &stretches(&Vec::from_iter(records), 160_000, Cutting::default())[..]
        else {
            panic!()
        };
        assert!(
            excerpt.len().abs_diff(160_000) < 100
                && excerpt.chunks(12).all(|record| record[11] == 99)
        );
        let mut eighths = Vec::from_iter(excerpt.iter().copied().step_by(12));
        eighths.dedup();
        assert_eq!(eighths, [0, 1, 2, 3, 4, 5, 6, 7]);
    }

    #[test]
    fn lines_and_batches_are_whole_and_come_from_all_over() {
        let text = String::from_iter((0..100_000).map(|number| format!("{number:06}\n")));
        for (block_size, length) in [(None, 7), (Some(1000), 994)] {
            let messages =
                stretches(text.as_bytes(), 70_000, Cutting { at_lines: true, block_size });
            assert!(messages.iter().all(|message| message.len() == length && message[6] == b'\n'));
            assert!((messages.len() * length).abs_diff(70_000) < 35_000, "{}", messages.len());
            assert!(
                messages[0] < b"005000".to_vec()
                    && messages[messages.len() - 1] > b"095000".to_vec()
            );
        }
    }
}
