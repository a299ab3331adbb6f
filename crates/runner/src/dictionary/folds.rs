//! Cross-validation, so that no message is judged with a dictionary that was trained on it.
//!
//! A corpus's files are put in the order of their hashes, and cut into folds. A fold's dictionary is
//! trained on the other folds. Identical files have one hash, and so one fold. If the files are few,
//! each is cut into folds of its messages instead.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::time::Instant;

use ltcb_corpus::Input;
use serde::{Deserialize, Serialize};

use super::Dictionary;
use super::training::{
    Data, MIN_MESSAGES_TO_TRAIN_ON, Training, distinct_files, spread_sample, too_few_files,
};

/// Each dictionary sees four fifths of the data, so it is nearly as good as one that sees it all.
pub const FOLDS: usize = 5;

/// The fold of the message that starts at `offset`, in a file of `bytes` that has so many `folds`.
/// Neighbours are often alike, so a fold is one stretch of the file.
pub fn fold_at(offset: u64, bytes: u64, folds: usize) -> usize {
    ((u128::from(offset) * folds as u128 / u128::from(bytes.max(1))) as usize).min(folds - 1)
}

/// Files that share their dictionaries: one, or one for each fold of their messages.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Files {
    first_sha256: String,
    dictionaries: Vec<Dictionary>,
}

/// The dictionaries of one spec, for all the files of a plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Folds {
    by_corpus: BTreeMap<String, Vec<Files>>,
    /// Of the corpora's names and their files' hashes. Any change to those changes the dictionaries.
    pub sha256: String,
}

/// Lets the levels of a codec share their dictionaries.
#[derive(Default)]
pub struct FoldsCache(HashMap<(&'static str, usize), Folds>);

impl FoldsCache {
    /// `inputs` and `data` are the same in every call.
    pub fn folds(
        &mut self,
        training: Training,
        inputs: &[Input],
        data: Data,
    ) -> Result<Folds, String> {
        let key = (training.family, training.max_bytes);
        if let Some(folds) = self.0.get(&key) {
            return Ok(folds.clone());
        }
        let folds = Folds::train(training, inputs, data)?;
        Ok(self.0.entry(key).or_insert(folds).clone())
    }
}

impl Folds {
    fn train(training: Training, inputs: &[Input], data: Data) -> Result<Self, String> {
        let mut corpora = BTreeMap::<&str, Vec<&Input>>::new();
        // A dry run has no hash of a file that it has not fetched.
        for input in inputs.iter().filter(|input| !input.sha256.is_empty()) {
            corpora.entry(&input.corpus).or_default().push(input);
        }
        let (mut by_corpus, mut identity) = (BTreeMap::new(), String::new());
        for (corpus, files) in corpora {
            let files = distinct_files(files);
            identity.extend([corpus].into_iter().chain(files.iter().map(|file| &*file.sha256)));
            let folds = if files.len() >= MIN_MESSAGES_TO_TRAIN_ON {
                by_files(training, &files, data)?
            } else if files.iter().any(|file| data.cuts(file)) {
                let dictionaries = by_messages(training, &files, data)?;
                vec![Files { first_sha256: String::new(), dictionaries }]
            } else {
                return Err(too_few_files(files.len(), &format!("`{corpus}`")));
            };
            by_corpus.insert(corpus.to_owned(), folds);
        }
        Ok(Self { by_corpus, sha256: ltcb_files::sha256_hex(identity.as_bytes()) })
    }

    /// A number for the files of `input`'s corpus that share its dictionaries, and those.
    pub fn of(&self, input: &Input) -> Option<(usize, &[Dictionary])> {
        let folds = self.by_corpus.get(&input.corpus)?;
        let index = folds.iter().rposition(|fold| fold.first_sha256 <= input.sha256).unwrap_or(0);
        Some((index, &folds.get(index)?.dictionaries))
    }
}

fn by_files(training: Training, files: &[&Input], data: Data) -> Result<Vec<Files>, String> {
    let fold = |index: usize| {
        let (start, end) = (files.len() * index / FOLDS, files.len() * (index + 1) / FOLDS);
        let others = [&files[..start], &files[end..]].concat();
        let dictionaries = vec![timed(|| training.on_files(&others, data))?];
        Ok(Files { first_sha256: files[start].sha256.clone(), dictionaries })
    };
    (0..FOLDS).map(fold).collect()
}

fn by_messages(
    training: Training,
    files: &[&Input],
    data: Data,
) -> Result<Vec<Dictionary>, String> {
    let sample_bytes = training.sample_bytes() * FOLDS as u64 / (FOLDS as u64 - 1);
    let (sample, hasher) = (spread_sample(files, sample_bytes, data)?, RandomState::new());
    let hashes = Vec::from_iter(sample.iter().map(|message| hasher.hash_one(&message[..])));
    let mut folds_of =
        HashMap::<_, _>::from_iter(hashes.iter().map(|hash| (*hash, [false; FOLDS])));
    for file in files {
        data.each_message(file, |offset, message| {
            if let Some(folds) = folds_of.get_mut(&hasher.hash_one(message)) {
                folds[fold_at(offset, file.bytes, FOLDS)] = true;
            }
        })?;
    }
    let fold = |index: usize| {
        let others =
            sample.iter().zip(&hashes).filter(|(_, hash)| may_train_on(folds_of[*hash], index));
        let others = Vec::from_iter(others.map(|(message, _)| &message[..]));
        if others.len() < MIN_MESSAGES_TO_TRAIN_ON * (FOLDS - 1) / FOLDS {
            return Err(format!(
                "too few messages to train on: a fifth of the data is held back, which leaves {}. Give more, or use --dictionary",
                others.len()
            ));
        }
        timed(|| training.on_messages(&others))
    };
    (0..FOLDS).map(fold).collect()
}

/// A message that is in the fold `held_back` too is trained on only if it recurs in most of the
/// others. Later data is then sure to have it as well.
fn may_train_on(folds: [bool; FOLDS], held_back: usize) -> bool {
    !folds[held_back] || folds.iter().filter(|has_it| **has_it).count() >= FOLDS - 1
}

fn timed(train: impl FnOnce() -> Result<Vec<u8>, String>) -> Result<Dictionary, String> {
    let began = Instant::now();
    let bytes = train()?;
    Ok(Dictionary::Trained { seconds: began.elapsed().as_secs_f64(), hex: hex::encode(bytes) })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use ltcb_results::{FileInfo, Settings, Split};

    use super::*;

    /// A file's name is its content.
    fn input(content: String) -> Input {
        let sha256 = ltcb_files::sha256_hex(content.as_bytes());
        FileInfo::new("corpus", &content, content.len() as u64, &sha256).into_input("".into())
    }

    fn inputs(contents: impl IntoIterator<Item = u8>) -> Vec<Input> {
        contents.into_iter().map(|number| input(format!("{number:03}\n"))).collect()
    }

    /// Its dictionaries are the messages that they were trained on.
    fn train(inputs: &[Input], split: Option<Split>) -> Result<Folds, String> {
        let training = Training { family: "", trainer: |all, _| Ok(all.concat()), max_bytes: 1 };
        let copy = |file: &Input, output: &mut dyn Write| output.write_all(file.name.as_bytes());
        let settings = &Settings { split, ..Settings::default() };
        Folds::train(training, inputs, Data { copy: &copy, settings })
    }

    fn folds(inputs: &[Input]) -> Result<Folds, String> {
        train(inputs, None)
    }

    #[test]
    fn no_file_meets_a_dictionary_that_saw_it_or_a_copy() {
        for count in [10, 11, 14, 99] {
            let inputs = inputs((0..count).chain(0..count / 2));
            let folds = folds(&inputs).unwrap();
            for input in &inputs {
                let seen = folds.of(input).unwrap().1[0].read().unwrap();
                assert!(!seen.chunks(4).any(|message| message == input.name.as_bytes()));
                assert!(seen.len() / 4 >= usize::from(count) * 4 / 5);
            }
        }
    }

    #[test]
    fn no_line_meets_a_dictionary_that_saw_it_or_a_copy() {
        let file = input((0..100).chain(0..10).map(|number| format!("{number:03}\n")).collect());
        let folds = train(std::slice::from_ref(&file), Some(Split::Lines)).unwrap();
        for (place, line) in file.name.as_bytes().chunks(4).enumerate() {
            let seen = folds.of(&file).unwrap().1[place / 22].read().unwrap();
            assert!(!seen.chunks(4).any(|message| message == line));
            assert!(seen.len() / 4 >= 78);
        }
    }

    #[test]
    fn a_line_that_recurs_throughout_is_trained_on() {
        let file = input(
            "beat
"
            .repeat(99),
        );
        let folds = train(std::slice::from_ref(&file), Some(Split::Lines)).unwrap();
        assert!(folds.of(&file).unwrap().1[0].read().unwrap().starts_with(
            b"beat
"
        ));
    }

    #[test]
    fn copies_do_not_count_as_files_to_train_on() {
        assert!(folds(&inputs((0..9).chain(0..9))).unwrap_err().contains("`corpus` has 9"));
    }

    #[test]
    fn the_identity_follows_the_contents_alone() {
        let identity = |contents: Vec<u8>| folds(&inputs(contents)).unwrap().sha256;
        assert_eq!(identity((0..20).collect()), identity((0..20).rev().collect()));
        assert_ne!(identity((0..20).collect()), identity((0..21).collect()));
    }
}
