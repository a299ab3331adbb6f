//! Dictionaries for the search, trained once on messages that it then leaves out.

use std::collections::HashSet;
use std::io::Write;
use std::time::Instant;

use ltcb_files::Anonymous;
use ltcb_results::NamedFile;
use ltcb_runner::Harness;

use super::data::Data;
use super::sample::Draw;
use crate::error::{Error, Result};

/// The key of a candidate that has a dictionary. This is the `zstd` tool's default size.
pub const TRAINED: &str = ",trained=110K";
/// A longer message has enough history of its own.
const MAX_MESSAGE_BYTES: usize = 128 << 10;
/// Dictionaries are tried if shorter ones are at least this share of the bytes.
const MIN_SHARE_OF_MESSAGES: f64 = 0.75;
const MIN_MESSAGES_TO_TRAIN_ON: usize = 10;
const TRAINING_BYTES_PER_SECOND_OF_BUDGET: f64 = 50e3;
/// A run trains this many dictionaries, each on all but one of as many folds.
const FOLDS: f64 = 5.0;

/// A dictionary for each family that can have one, under the family's name.
#[derive(Default)]
pub struct Dictionaries {
    pub named: Vec<NamedFile>,
    seen: HashSet<Vec<u8>>,
    /// The time of one training, the bytes that it had, and the most that any has.
    cost: (f64, f64, f64),
    _files: Vec<Anonymous>,
}

impl Dictionaries {
    /// Trains on up to half of `data`, if that is mostly short messages. After `deadline`, no more
    /// families get a dictionary.
    pub fn train(
        harness: Harness,
        families: &[&str],
        data: &Data,
        budget_seconds: f64,
        deadline: Instant,
    ) -> Result<Self> {
        let wanted = (TRAINING_BYTES_PER_SECOND_OF_BUDGET * budget_seconds) as u64;
        let (mut messages, mut short_bytes, mut all_bytes) = (Vec::new(), 0, 0);
        let draw = Draw {
            whole_up_to: 2 * MAX_MESSAGE_BYTES as u64,
            ..Draw::of(wanted.min(data.bytes() / 2), 0.25)
        };
        let mut found = Self::default();
        draw.each(harness, (data, data.cutting), |stretch| {
            for message in stretch {
                all_bytes += message.bytes.len();
                if message.is_whole() && message.bytes.len() <= MAX_MESSAGE_BYTES {
                    short_bytes += message.bytes.len();
                    messages.extend(
                        found.seen.insert(message.bytes.into()).then(|| message.bytes.to_vec()),
                    );
                }
            }
            Ok(())
        })?;
        if (short_bytes as f64) < MIN_SHARE_OF_MESSAGES * all_bytes as f64
            || messages.len() < MIN_MESSAGES_TO_TRAIN_ON
        {
            return Ok(Self::default());
        }

        let messages = Vec::from_iter(messages.iter().map(Vec::as_slice));
        for family in families {
            harness.fail_if_cancelled()?;
            let spec = harness.registry.parse_one(&format!("{family}{TRAINED}"));
            let training = spec.ok().and_then(|spec| harness.registry.training(&spec));
            let began = Instant::now();
            let Some(training) = training.filter(|_| found.named.is_empty() || began < deadline)
            else {
                continue;
            };
            let dictionary = match training.on_messages(&messages) {
                Ok(dictionary) => dictionary,
                Err(cause) => {
                    harness.warn(&format!("no dictionary is tried: {cause}"));
                    return Ok(Self::default());
                }
            };
            let seconds = began.elapsed().as_secs_f64().max(found.cost.0);
            found.cost = (seconds, short_bytes as f64, training.sample_bytes() as f64);
            let mut file = Anonymous::new().map_err(Error::io("make a temporary file"))?;
            file.file.write_all(&dictionary).map_err(Error::io("write a temporary file"))?;
            found.named.push(NamedFile::new(family, &file.path));
            found._files.push(file);
        }
        Ok(found)
    }

    /// Whether `message` is a copy of one that was trained on.
    pub fn have_seen(&self, message: &[u8]) -> bool {
        message.len() <= MAX_MESSAGE_BYTES && self.seen.contains(message)
    }

    /// About how long a run on so many `bytes` takes to train a family's dictionaries.
    pub fn seconds_to_train_in_folds(&self, bytes: f64) -> f64 {
        let (seconds, own_bytes, most_bytes) = self.cost;
        FOLDS
            * seconds
            * ((bytes * (FOLDS - 1.0) / FOLDS).min(most_bytes) / own_bytes.max(1.0)).max(1.0)
    }
}
