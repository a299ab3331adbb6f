//! Cross-validation, so that no file is judged with a dictionary that was trained on it.
//!
//! A corpus's files are put in the order of their hashes, and cut into folds. A fold's dictionary is
//! trained on the other folds. Identical files have one hash, and so one fold.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use ltcb_corpus::Input;
use serde::{Deserialize, Serialize};

use super::Dictionary;
use super::training::{Training, check_count, distinct_files};

/// Each dictionary sees four fifths of the files, so it is nearly as good as one that sees them all.
const FOLDS: usize = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Fold {
    first_sha256: String,
    dictionary: Dictionary,
}

/// The dictionaries of one spec, for all the files of a plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Folds {
    by_corpus: BTreeMap<String, Vec<Fold>>,
    /// Of the corpora's names and their files' hashes. Any change to those changes the dictionaries.
    pub sha256: String,
}

/// Lets the levels of a codec share their dictionaries.
#[derive(Default)]
pub struct FoldsCache(HashMap<(&'static str, usize), Folds>);

impl FoldsCache {
    /// `inputs` and `block_size` are the same in every call.
    pub fn folds(
        &mut self,
        training: Training,
        inputs: &[Input],
        block_size: Option<u64>,
    ) -> Result<Folds, String> {
        let key = (training.family, training.max_bytes);
        if let Some(folds) = self.0.get(&key) {
            return Ok(folds.clone());
        }
        let folds = Folds::train(inputs, |files| training.on(files, block_size))?;
        Ok(self.0.entry(key).or_insert(folds).clone())
    }
}

impl Folds {
    fn train(
        inputs: &[Input],
        train: impl Fn(&[&Input]) -> Result<Vec<u8>, String>,
    ) -> Result<Self, String> {
        let mut corpora = BTreeMap::<&str, Vec<&Input>>::new();
        // A dry run has no hash of a file that it has not fetched.
        for input in inputs.iter().filter(|input| !input.sha256.is_empty()) {
            corpora.entry(&input.corpus).or_default().push(input);
        }
        let (mut by_corpus, mut identity) = (BTreeMap::new(), String::new());
        for (corpus, files) in corpora {
            let files = distinct_files(files);
            check_count(files.len(), &format!("`{corpus}`"))?;
            identity.extend([corpus].into_iter().chain(files.iter().map(|file| &*file.sha256)));
            let fold = |index: usize| {
                let (start, end) = (files.len() * index / FOLDS, files.len() * (index + 1) / FOLDS);
                let began = Instant::now();
                let bytes = train(&[&files[..start], &files[end..]].concat())?;
                let seconds = began.elapsed().as_secs_f64();
                let dictionary = Dictionary::Trained { hex: hex::encode(bytes), seconds };
                Ok(Fold { first_sha256: files[start].sha256.clone(), dictionary })
            };
            by_corpus
                .insert(corpus.to_owned(), (0..FOLDS).map(fold).collect::<Result<_, String>>()?);
        }
        Ok(Self { by_corpus, sha256: ltcb_files::sha256_hex(identity.as_bytes()) })
    }

    /// The number of `input`'s fold within its corpus, and the dictionary to judge it with.
    pub fn of(&self, input: &Input) -> Option<(usize, &Dictionary)> {
        let folds = self.by_corpus.get(&input.corpus)?;
        let index = folds.iter().rposition(|fold| fold.first_sha256 <= input.sha256).unwrap_or(0);
        Some((index, &folds.get(index)?.dictionary))
    }
}

#[cfg(test)]
mod tests {
    use ltcb_results::FileInfo;

    use super::*;

    /// Files with these contents, each of which is one byte.
    fn inputs(contents: impl IntoIterator<Item = u8>) -> Vec<Input> {
        let input = |(index, byte): (usize, u8)| {
            let sha256 = ltcb_files::sha256_hex(&[byte]);
            FileInfo::new("corpus", &index.to_string(), 1, &sha256).into_input("".into())
        };
        contents.into_iter().enumerate().map(input).collect()
    }

    /// Its dictionaries are the hashes of the files that they were trained on.
    fn folds(inputs: &[Input]) -> Result<Folds, String> {
        Folds::train(inputs, |files| {
            Ok(files.iter().flat_map(|file| file.sha256.bytes()).collect())
        })
    }

    #[test]
    fn no_file_meets_a_dictionary_that_saw_it_or_a_copy() {
        for count in [10, 11, 14, 99] {
            let inputs = inputs((0..count).chain(0..count / 2));
            let folds = folds(&inputs).unwrap();
            for input in &inputs {
                let seen = folds.of(input).unwrap().1.read().unwrap();
                assert!(!seen.chunks(64).any(|sha256| sha256 == input.sha256.as_bytes()));
                assert!(seen.len() / 64 >= usize::from(count) * 4 / 5);
            }
        }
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
