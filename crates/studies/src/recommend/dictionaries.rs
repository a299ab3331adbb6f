//! Dictionaries that are trained once, on other messages than those that are measured.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::time::Instant;

use ltcb_files::Anonymous;
use ltcb_results::NamedFile;
use ltcb_runner::{Harness, MAX_MESSAGE_BYTES, MIN_MESSAGES_TO_TRAIN_ON};

use super::data::{Data, Source};
use super::sample::{Draw, Sample};
use crate::error::{Error, Result};

/// The key of a candidate that has a dictionary. This is the `zstd` tool's default size.
pub const TRAINED: &str = ",trained=110K";
/// Dictionaries are tried if short messages are at least this share of the bytes.
const MIN_SHARE_OF_MESSAGES: f64 = 0.4;
const MIN_COPIES_THAT_RECUR: usize = 4;
const TRAINING_BYTES_PER_SECOND_OF_BUDGET: f64 = 50e3;

/// A dictionary for each family that can have one, under the family's name.
#[derive(Default)]
pub struct Dictionaries {
    pub named: Vec<NamedFile>,
    seen: HashSet<Vec<u8>>,
    /// The longest that one took to train, the bytes that it had, and the most that any trains on.
    seconds: f64,
    bytes: f64,
    most_bytes: f64,
    _files: Vec<Anonymous>,
}

impl Dictionaries {
    /// For the search. It trains on up to half of `data`, if much of that is short messages. After
    /// `deadline`, no more families get a dictionary.
    pub fn train(
        harness: Harness,
        families: &[&str],
        data: &Data,
        budget_seconds: f64,
        deadline: Instant,
    ) -> Result<Self> {
        let wanted = (TRAINING_BYTES_PER_SECOND_OF_BUDGET * budget_seconds) as u64;
        let messages = draw(harness, data, wanted.min(data.bytes / 2))?;
        let seen = rare(&messages).into_iter().map(<[u8]>::to_vec).collect();
        Ok(Self { seen, ..Self::on(harness, families, &messages, Some(deadline))? })
    }

    /// As good as a run's, from the messages of `data` that are not in `sample`.
    pub fn again(
        &self,
        harness: Harness,
        families: &[&str],
        data: &Data,
        sample: &Sample,
    ) -> Result<Self> {
        let (hasher, mut held_out) = (RandomState::new(), HashSet::new());
        sample.each(harness, |_, message| _ = held_out.insert(hasher.hash_one(message)))?;
        let share_left = 1.0 - sample.extent.bytes as f64 / data.bytes as f64;
        let bytes = (self.most_bytes / share_left) as u64;
        let mut messages = draw(harness, data, bytes)?;
        let rare =
            HashSet::<_>::from_iter(rare(&messages).into_iter().map(|one| hasher.hash_one(one)));
        held_out.retain(|hash| rare.contains(hash));
        messages.retain(|message| !held_out.contains(&hasher.hash_one(&message[..])));
        Self::on(harness, families, &messages, None)
    }

    fn on(
        harness: Harness,
        families: &[&str],
        messages: &[Vec<u8>],
        deadline: Option<Instant>,
    ) -> Result<Self> {
        let (mut found, messages) =
            (Self::default(), Vec::from_iter(messages.iter().map(Vec::as_slice)));
        found.bytes = messages.iter().map(|message| message.len() as f64).sum();
        for family in families.iter().filter(|_| messages.len() >= MIN_MESSAGES_TO_TRAIN_ON) {
            harness.fail_if_cancelled()?;
            let spec = harness.registry.parse_one(&format!("{family}{TRAINED}"));
            let training = spec.ok().and_then(|spec| harness.registry.training(&spec));
            let began = Instant::now();
            let has_time = found.named.is_empty() || deadline.is_none_or(|end| began < end);
            let Some(training) = training.filter(|_| has_time) else { continue };
            let dictionary = match training.on_messages(&messages) {
                Ok(dictionary) => dictionary,
                Err(cause) => {
                    harness.warn(&format!("no dictionary is tried: {cause}"));
                    return Ok(Self::default());
                }
            };
            found.seconds = began.elapsed().as_secs_f64().max(found.seconds);
            found.most_bytes = training.sample_bytes() as f64;
            let mut file = Anonymous::new().map_err(Error::io("make a temporary file"))?;
            file.file.write_all(&dictionary).map_err(Error::io("write a temporary file"))?;
            found.named.push(NamedFile::new(family, &file.path));
            found._files.push(file);
        }
        Ok(found)
    }

    /// Whether `message` is a copy of one that the search's were trained on.
    pub fn have_seen(&self, message: &[u8]) -> bool {
        message.len() <= MAX_MESSAGE_BYTES && self.seen.contains(message)
    }

    /// About how long it takes to train one dictionary from so many `bytes` of data.
    pub fn seconds_to_train(&self, bytes: f64) -> f64 {
        let growth = bytes.min(self.most_bytes) / self.bytes.max(1.0);
        // Part of the time is the same for any sample.
        self.seconds * growth.max(1.0).powf(0.8)
    }
}

/// Those that do not recur. One that does will be in later data too, so a dictionary may know it.
fn rare(messages: &[Vec<u8>]) -> Vec<&[u8]> {
    let mut counts = HashMap::<&[u8], usize>::new();
    messages.iter().for_each(|message| *counts.entry(message).or_default() += 1);
    counts
        .into_iter()
        .filter(|(_, count)| *count < MIN_COPIES_THAT_RECUR)
        .map(|(one, _)| one)
        .collect()
}

/// The short messages among about `bytes` of `data`. None unless they are much of it.
fn draw(harness: Harness, data: &Data, bytes: u64) -> Result<Vec<Vec<u8>>> {
    let is_short = |file: &&Source| file.longest_message().unwrap_or(0) <= MAX_MESSAGE_BYTES as u64;
    let short_bytes: f64 = data.sources.iter().filter(is_short).map(|file| file.bytes as f64).sum();
    let mut messages = Vec::new();
    if short_bytes >= MIN_SHARE_OF_MESSAGES * data.bytes as f64 {
        let draw = Draw { whole_up_to: MAX_MESSAGE_BYTES as u64, ..Draw::of(bytes, 0.25) };
        draw.each(harness, data, None, |stretch| {
            let short =
                stretch.iter().filter(|one| one.is_whole() && one.bytes.len() <= MAX_MESSAGE_BYTES);
            messages.extend(short.map(|message| message.bytes.to_vec()));
            Ok(())
        })?;
    }
    Ok(messages)
}
