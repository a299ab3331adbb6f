//! Finds the codec to deploy, within a budget of time.
//!
//! A first round tries a few settings of every codec on a small sample. Each later round takes the
//! contenders and the settings next to theirs, on as large a sample as its share of the time allows.

mod deadline;
mod dictionaries;
mod ladders;
mod sample;

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ltcb_analysis::recommend::{Figures, Limit, Needs};
use ltcb_analysis::summarize;
use ltcb_results::{CodecChoice, Direction, RunDescription, Settings, YARDSTICK};

use self::dictionaries::{Dictionaries, TRAINED};
use self::ladders::{Cut, Ladders, family};
use self::sample::Sample;
use crate::error::{Error, Result};
use crate::harness::Harness;

/// The shares of the budget by which the listing of files, and the first round, must end.
const LISTING_ENDS: f64 = 0.15;
const FIRST_ROUND_ENDS: f64 = 0.5;
/// The last round is stopped at this share of the budget. It aims to end sooner.
const LAST_ROUND_ENDS: f64 = 1.12;
const FIRST_SAMPLE_BYTES_PER_SECOND_OF_BUDGET: f64 = 3e3;
const LARGEST_FIRST_SAMPLE: f64 = 1e6;
/// This bounds the temporary files and the memory.
const LARGEST_SAMPLE: f64 = 256e6;
/// Rough costs of measuring, which only size the samples: for each codec, each job, and each byte.
const SECONDS_PER_CODEC: f64 = 0.03;
const SECONDS_PER_JOB: f64 = 0.0005;
const CHECKING_SECONDS_PER_BYTE: f64 = 1.5e-9;

/// A round after the first.
struct Round {
    cut: Cut,
    /// Its share of the time that is left.
    share: f64,
    runs: u32,
}

const ROUNDS: [Round; 3] = [
    Round {
        cut: Cut { slack: 3.0, margin: 1.35, most: 7, with_neighbours: 2 },
        share: 0.3,
        runs: 1,
    },
    Round {
        cut: Cut { slack: 1.7, margin: 1.12, most: 4, with_neighbours: 1 },
        share: 0.42,
        runs: 2,
    },
    Round {
        cut: Cut { slack: 1.3, margin: 1.05, most: 2, with_neighbours: 1 },
        share: 0.9,
        runs: 3,
    },
];

/// The finalists, and what they were measured on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recommendation {
    /// What was asked.
    pub needs: Needs,
    /// In the order of [`Needs::rank`]. There is at least one, and all had the same sample.
    pub ranked: Vec<Figures>,
    /// The files that are not empty.
    pub data: Extent,
    /// The part of them that the figures are from.
    pub sample: Extent,
    /// The size of the largest part, if some file was measured only in part.
    pub largest_excerpt_bytes: Option<u64>,
    /// How many settings were measured, in any round.
    pub settings_tried: usize,
    /// Whether a round was stopped because it ran out of time.
    pub was_cut_short: bool,
}

impl Recommendation {
    /// Whether some codec is within the limits.
    pub fn meets_needs(&self) -> bool {
        self.ranked.first().is_some_and(|best| self.needs.are_met_by(best))
    }
}

/// An amount of data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    /// Files, or parts of them.
    pub files: usize,
    /// Their size.
    pub bytes: u64,
}

/// Searches `ladders` for what best meets `needs` on the files under `paths`. A ladder is one
/// codec's specs, which may sweep, from the fastest to the slowest.
pub fn recommend(
    harness: Harness,
    paths: &[PathBuf],
    ladders: &[&[&str]],
    needs: Needs,
    budget: Duration,
) -> Result<Recommendation> {
    let began = Instant::now();
    let at = |share: f64| began + budget.mul_f64(share);
    let mut listing = ltcb_corpus::list(paths, at(LISTING_ENDS), harness.caller)?;
    listing.files.retain(|(_, bytes)| *bytes > 0);
    let data = Extent { files: listing.files.len(), bytes: listing.bytes() };
    if data.files == 0 {
        return Err(Error::Request("there is nothing to compress: no file has any bytes".into()));
    }
    if listing.is_cut_short {
        let found = data.files;
        harness.warn(&format!("only the first {found} files were found in time: raise --budget"));
    }

    let (mut files, seconds) = (listing.files, budget.as_secs_f64());
    let mut ladders = Ladders::new(harness.registry, ladders)?;
    let dictionaries = Dictionaries::train(harness, &ladders.families(), &mut files, seconds)?;
    if let Some(dictionaries) = &dictionaries {
        ladders.add_trained(|family| dictionaries.named.iter().any(|named| named.name == family));
    }
    let mut search = Search {
        harness,
        needs,
        files,
        ladders,
        dictionaries,
        tried: HashSet::new(),
        yardstick_seconds_per_byte: 0.0,
        was_cut_short: false,
    };

    let first_bytes = (FIRST_SAMPLE_BYTES_PER_SECOND_OF_BUDGET * seconds).min(LARGEST_FIRST_SAMPLE);
    // Many small files cost more than their bytes.
    let first_bytes = first_bytes.min(search.mean_file_bytes() * seconds.min(100.0) / 2.0);
    let mut sample = search.sample(first_bytes)?;
    let mut ranked = search.first_round(&sample, at(FIRST_ROUND_ENDS))?;
    for (index, round) in ROUNDS.iter().enumerate() {
        let is_last = index + 1 == ROUNDS.len();
        let left = at(1.0).saturating_duration_since(Instant::now());
        let deadline = match is_last {
            true => at(LAST_ROUND_ENDS),
            false => Instant::now() + left.mul_f64((2.0 * round.share).min(0.7)),
        };
        let seconds = left.as_secs_f64() * round.share;
        if let Some(outcome) = search.later_round(round, &ranked, seconds, is_last, deadline)? {
            (sample, ranked) = outcome;
        }
    }
    if ranked.is_empty() {
        return Err(Error::Failed("no codec could be measured in time: raise --budget".into()));
    }
    let largest = sample.inputs.iter().map(|input| input.bytes).max();
    Ok(Recommendation {
        needs,
        ranked,
        data,
        sample: Extent { files: sample.inputs.len(), bytes: sample.bytes() },
        largest_excerpt_bytes: largest.filter(|_| sample.has_excerpts),
        settings_tried: search.tried.len(),
        was_cut_short: search.was_cut_short,
    })
}

struct Search<'a> {
    harness: Harness<'a>,
    needs: Needs,
    /// Those that no dictionary was trained on.
    files: Vec<(PathBuf, u64)>,
    ladders: Ladders,
    dictionaries: Option<Dictionaries>,
    tried: HashSet<String>,
    yardstick_seconds_per_byte: f64,
    was_cut_short: bool,
}

impl Search<'_> {
    /// Climbs all the ladders together, and leaves each when a higher setting cannot win.
    fn first_round(&mut self, sample: &Sample, deadline: Instant) -> Result<Vec<Figures>> {
        let mut settings = Settings::default();
        settings.runs = Some(1);
        let (mut ladders, mut ranked) = (self.ladders.coarse(), Vec::new());
        for rung in 0.. {
            let specs = Vec::from_iter(ladders.iter().filter_map(|l| l.get(rung).cloned()));
            if specs.is_empty() {
                break;
            }
            let Some(measured) = self.measure(&specs, sample, &settings, deadline)? else { break };
            ranked.extend(measured);
            self.needs.rank(&mut ranked);
            ladders.retain(|ladder| {
                let last = ranked.iter().find(|figures| ladder.get(rung) == Some(&figures.codec));
                last.is_some_and(|last| !self.is_hopeless_above(last, &ranked[0]))
            });
        }
        Ok(ranked)
    }

    /// Whether every slower setting than `last`'s must lose to `best`.
    fn is_hopeless_above(&self, last: &Figures, best: &Figures) -> bool {
        let misses_by_far = self.needs.shortfalls(last).into_iter().any(|(limit, times)| {
            // A higher level may well decompress faster.
            times > if limit == Limit::Speed(Direction::Decompress) { 5.0 } else { 2.0 }
        });
        let is_slower_than_sending = self.needs.link_bits_per_second.is_some()
            && self.needs.are_met_by(best)
            && last.seconds_per_byte() > 2.0 * self.needs.cost(best);
        misses_by_far || is_slower_than_sending
    }

    /// Measures the contenders among `ranked` for about `seconds`. None if that gave no figures.
    fn later_round(
        &mut self,
        round: &Round,
        ranked: &[Figures],
        seconds: f64,
        is_last: bool,
        deadline: Instant,
    ) -> Result<Option<(Sample, Vec<Figures>)>> {
        let (specs, earlier): (Vec<_>, Vec<_>) =
            self.ladders.contenders(&self.needs, ranked, round.cut).into_iter().unzip();
        if specs.is_empty() {
            return Ok(None);
        }
        // A proof and a warm-up come before the timed passes, and the yardstick is timed too.
        let (passes, codecs) = (f64::from(round.runs + 2), specs.len() as f64 + 1.0);
        let coding = earlier.iter().map(|figures| figures.seconds_per_byte()).sum::<f64>();
        let pass = coding + self.yardstick_seconds_per_byte + codecs * CHECKING_SECONDS_PER_BYTE;
        let per_byte = passes * pass + codecs * SECONDS_PER_JOB / self.mean_file_bytes();
        let seconds = (seconds - codecs * SECONDS_PER_CODEC).max(seconds / 4.0);
        let sample = self.sample((seconds / per_byte).min(LARGEST_SAMPLE))?;

        let mut settings = Settings::default();
        settings.runs = Some(round.runs);
        if is_last {
            // Time that a small sample leaves over goes into more passes.
            let spare = seconds - per_byte * sample.bytes() as f64;
            settings.min_time_seconds =
                Some((spare / codecs / 2.0).clamp(0.0, Settings::USUAL_MIN_TIME_SECONDS));
        }
        let measured = self.measure(&specs, &sample, &settings, deadline)?;
        Ok(measured.filter(|all| !all.is_empty()).map(|mut all| {
            self.needs.rank(&mut all);
            (sample, all)
        }))
    }

    /// The figures of those `specs` that did not fail, or None if time ran out.
    fn measure(
        &mut self,
        specs: &[String],
        sample: &Sample,
        settings: &Settings,
        deadline: Instant,
    ) -> Result<Option<Vec<Figures>>> {
        let mut description = RunDescription::default();
        description.settings = settings.clone();
        description.dictionaries.extend(self.dictionaries.iter().flat_map(|all| all.named.clone()));
        let mut candidates = BTreeMap::new();
        // Where the sample has nothing but copies of the training files, no dictionary can be judged.
        let has_seen = |all: &Dictionaries| sample.inputs.iter().any(|input| all.have_seen(input));
        let is_fair = !self.dictionaries.as_ref().is_some_and(has_seen);
        for spec in specs.iter().filter(|spec| is_fair || !spec.contains(TRAINED)) {
            let run_as = spec.replace(TRAINED, &format!(",dictionary={}", family(spec)));
            description.codecs.push(CodecChoice::Spec(run_as.clone()));
            candidates.insert(run_as, spec);
        }
        let results = deadline::measure_by(self.harness, deadline, &description, &sample.inputs)?;
        let Some(results) = results else {
            self.was_cut_short = true;
            return Ok(None);
        };
        let mut failed = HashSet::new();
        for row in results.rows.iter().filter(|row| row.reason.is_some()) {
            if failed.insert(&row.codec) {
                let reason = row.reason.as_deref().unwrap_or_default();
                self.harness.warn(&format!("left out {}: {}: {reason}", row.codec, row.status));
            }
        }
        let mut measured = Vec::new();
        for mut figures in summarize(&results).iter().filter_map(Figures::of) {
            if figures.codec == YARDSTICK {
                self.yardstick_seconds_per_byte = figures.seconds_per_byte();
            } else if let Some(spec) = candidates.get(&figures.codec) {
                figures.codec.clone_from(spec);
                self.tried.insert(figures.codec.clone());
                measured.push(figures);
            }
        }
        Ok(Some(measured))
    }

    fn sample(&self, bytes: f64) -> Result<Sample> {
        let mut sample = Sample::take(self.harness, &self.files, bytes as u64)?;
        if let Some(dictionaries) = &self.dictionaries
            && !sample.inputs.iter().all(|input| dictionaries.have_seen(input))
        {
            sample.inputs.retain(|input| !dictionaries.have_seen(input));
        }
        Ok(sample)
    }

    fn mean_file_bytes(&self) -> f64 {
        self.files.iter().map(|(_, bytes)| *bytes as f64).sum::<f64>() / self.files.len() as f64
    }
}
