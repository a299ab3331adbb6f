//! `min=auto`: how often a word must occur to be worth its place, found by trying the next stage.

use std::collections::BTreeMap;

use ltcb_codec::{Codec, Result};

use super::parsed::Parsed;
use super::replace::Dict;
use crate::trial;

const SAMPLE_BYTES: usize = 1 << 20;
/// A threshold that no word reaches.
const NO_DICTIONARY: u64 = u64::MAX;
const FIRST_TRIES: [u64; 3] = [128, 32, 8];
const MAX_TRIALS: usize = 7;
/// Past this many times the sample's length, a next stage is taken to forget most rare words
/// between their uses, and the threshold falls with the square of the length, down to the second.
const REMEMBERED_SAMPLES: f64 = 2.6;
const FORGETFUL_MIN: f64 = 4.0;

/// The best threshold, or none if the next stage does best with no dictionary.
pub(super) fn choose(dict: &Dict, input: &[u8], next: &dyn Codec) -> Result<Option<u64>> {
    let sample = trial::sample(input, SAMPLE_BYTES);
    let parsed = Parsed::new(&sample)?;
    if parsed.qualifying(2) == 0 {
        return Ok(None);
    }
    // By the number of words, because thresholds that admit the same words give the same bytes.
    let mut sizes = BTreeMap::new();
    let mut size_at = |min: u64| -> Result<usize> {
        let words = parsed.qualifying(min);
        if !sizes.contains_key(&words) && sizes.len() < MAX_TRIALS {
            sizes.insert(words, trial::size(next, |output| parsed.write(dict, min, output))?);
        }
        Ok(sizes.get(&words).copied().unwrap_or(usize::MAX))
    };

    let without = size_at(NO_DICTIONARY)?;
    let mut best = (usize::MAX, NO_DICTIONARY);
    for min in FIRST_TRIES {
        best = best.min((size_at(min)?, min));
    }
    // Then halve or double it, for as long as that helps.
    while let (_, centre @ 2..) = best {
        for min in [centre / 2, centre.saturating_mul(2)] {
            let size = size_at(min)?;
            if size < best.0 {
                best = (size, min);
                break;
            }
        }
        if best.1 == centre {
            break;
        }
    }
    Ok((best.0 < without).then(|| scale_to_input(best.1, sample.len(), input.len())))
}

/// A longer text needs a lower threshold than its sample. The uses of a rare word lie further apart
/// in it, so the next stage, with its window, block or memory, has more often forgotten the word.
fn scale_to_input(min: u64, sample_bytes: usize, input_bytes: usize) -> u64 {
    let share = sample_bytes as f64 / input_bytes as f64;
    let remembered = REMEMBERED_SAMPLES * share;
    let if_forgetful = (min as f64 * remembered * remembered).max(FORGETFUL_MIN);
    let lowered = (min as f64 * share.sqrt()).min(if_forgetful);
    (lowered as u64).max(min.min(2))
}
