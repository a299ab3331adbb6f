//! Asks a codec whether it has changed, by what it writes for a fixed sample.
//!
//! A hash of its files cannot tell, since it may import, load or read anything.

use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::{Duration, Instant};

use ltcb_results::{Fingerprint, Settings};

use crate::error::{Error, Result};
use crate::probe::{Access, Probe};
use crate::spec::Spec;

const SAMPLE_BYTES: usize = 64 << 10;
/// A language model takes a minute for the whole.
const SAMPLE_BYTES_OF_A_MODEL: usize = 1 << 10;
/// A codec that takes longer than this on the sample has hung.
const DEFAULT_TIMEOUT_SECONDS: f64 = 600.0;
/// How many more calls show whether, and how far, a codec's output varies by itself.
const REPEATS: usize = 7;
/// Output may hold the time, which a zip file has to two seconds.
const CLOCK_STEP: Duration = Duration::from_millis(2100);
/// Another time or salt may take this much more to code.
const SPARE_BYTES: u64 = 8;

/// Whether a codec is still the one that an earlier run measured.
#[derive(Debug, PartialEq, Eq)]
pub enum Sameness {
    Same,
    /// Its output varies by itself, and the earlier one was about as large.
    SameSize,
    /// It gave no output to go by, now or then.
    Unknown,
    Changed,
}

pub struct Sampler<'a> {
    probe: Probe<'a>,
    sample: Vec<u8>,
    began: Instant,
    /// None if the machine, and not the codec, kept it from answering.
    pub first: Option<Fingerprint>,
}

impl<'a> Sampler<'a> {
    /// Makes the first call.
    pub fn new(spec: &'a Spec, settings: &Settings, stop: &'a AtomicBool) -> Result<Self> {
        let timeout_seconds = settings.timeout_seconds.or(Some(DEFAULT_TIMEOUT_SECONDS));
        let settings = Settings { size_only: true, timeout_seconds, ..settings.clone() };
        let probe = Probe::new(spec, settings, &[], stop);
        let mut sample = sample();
        sample.truncate(spec.model().map_or(SAMPLE_BYTES, |_| SAMPLE_BYTES_OF_A_MODEL));
        Ok(Self { first: ask(&probe, &sample)?, probe, sample, began: Instant::now() })
    }

    pub fn compare(&self, earlier: Option<&Fingerprint>) -> Result<Sameness> {
        let (Some(first), Some(earlier)) = (&self.first, earlier) else {
            return Ok(Sameness::Unknown);
        };
        let mut answers = vec![first.clone()];
        while answers.last() != Some(earlier) && answers.len() <= REPEATS {
            thread::sleep(CLOCK_STEP.saturating_sub(self.began.elapsed()));
            let Some(answer) = ask(&self.probe, &self.sample)? else {
                return Ok(Sameness::Unknown);
            };
            answers.push(answer);
        }
        Ok(judge(earlier, &answers))
    }
}

fn ask(probe: &Probe, sample: &[u8]) -> Result<Option<Fingerprint>> {
    match probe.compress(sample, Access::Free) {
        Ok(Ok(output)) => {
            let (bytes, sha256) = (output.len() as u64, ltcb_files::sha256_hex(&output));
            Ok(Some(Fingerprint::Wrote { bytes, sha256 }))
        }
        Ok(Err(_)) => Ok(Some(Fingerprint::Failed)),
        Err(Error::Interrupted) => Err(Error::Interrupted),
        Err(_) => Ok(None),
    }
}

fn judge(earlier: &Fingerprint, answers: &[Fingerprint]) -> Sameness {
    if answers.contains(earlier) {
        return if earlier.bytes().is_some() { Sameness::Same } else { Sameness::Unknown };
    }
    let varies = answers.iter().any(|answer| Some(answer) != answers.first());
    let sizes = || answers.iter().filter_map(Fingerprint::bytes);
    let is_near = |(bytes, (least, most)): (u64, (u64, u64))| {
        let spare = most - least + SPARE_BYTES;
        (least.saturating_sub(spare)..=most + spare).contains(&bytes)
    };
    let is_near = earlier.bytes().zip(sizes().min().zip(sizes().max())).is_some_and(is_near);
    if varies && is_near { Sameness::SameSize } else { Sameness::Changed }
}

/// Words, records of numbers, and four letters at random, in which a longer search finds more.
/// Stored fingerprints depend on every byte of it.
fn sample() -> Vec<u8> {
    let mut state = 1_u64;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % bound
    };
    let mut sample = Vec::new();
    while sample.len() < SAMPLE_BYTES / 2 {
        let commonness = 1 << below(11);
        let mut word = below(commonness) * 7919 + 26;
        while word > 0 {
            sample.push(b"etaoinshrdlucmfw"[word as usize % 16]);
            word /= 16;
        }
        sample.extend([" ", " ", " ", " ", " ", " ", ", ", ".\nThe "][below(8) as usize].bytes());
    }
    for record in 0..SAMPLE_BYTES as u64 / 32 {
        sample.extend((((record * 50 + below(40)) << 32) | below(6)).to_le_bytes());
    }
    sample.resize_with(SAMPLE_BYTES, || b"AAAAACGT"[below(8) as usize]);
    sample
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_never_changes() {
        assert_eq!(&ltcb_files::sha256_hex(&sample())[..16], "c4ed2a243cbf8f6d");
    }

    #[test]
    fn only_output_that_varies_by_itself_is_judged_by_its_size() {
        let wrote = |bytes, sha256: &str| Fingerprint::Wrote { bytes, sha256: sha256.into() };
        let earlier = wrote(500, "a");
        for (answers, expected) in [
            ([wrote(600, "b"), wrote(500, "a")], Sameness::Same),
            ([wrote(500, "b"), wrote(500, "b")], Sameness::Changed),
            ([wrote(501, "b"), wrote(501, "c")], Sameness::SameSize),
            ([wrote(530, "b"), wrote(570, "c")], Sameness::SameSize),
            ([wrote(530, "b"), wrote(531, "c")], Sameness::Changed),
            ([Fingerprint::Failed, Fingerprint::Failed], Sameness::Changed),
        ] {
            assert_eq!(judge(&earlier, &answers), expected, "{answers:?}");
        }
        assert_eq!(judge(&Fingerprint::Failed, &[Fingerprint::Failed]), Sameness::Unknown);
        assert_eq!(judge(&Fingerprint::Failed, &[earlier]), Sameness::Changed);
    }
}
