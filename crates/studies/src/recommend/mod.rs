//! Finds the codec to deploy, within a budget of time.
//!
//! A first round tries a few settings of every codec on a small sample. Each later round takes the
//! contenders and the settings next to theirs, on as large a sample as its share of the time allows.

mod contenders;
pub mod deploy;
mod dictionaries;
mod forecast;
mod ladders;
mod needs;
mod sample;
mod search;
pub mod tables;

use std::time::{Duration, Instant};

use ltcb_results::RunDescription;
use ltcb_runner::Harness;

use self::contenders::{Cut, Round};
use self::dictionaries::Dictionaries;
use self::ladders::Ladders;
use self::needs::Figures;
pub use self::needs::Needs;
use self::search::{Allowance, Search};
use crate::error::{Error, Result};

/// The shares of the budget by which the listing of files, the training and the first round must end.
const LISTING_ENDS: f64 = 0.15;
const TRAINING_ENDS: f64 = 0.2;
const FIRST_ROUND_ENDS: f64 = 0.5;
/// The last round is stopped at this share of the budget. It aims to end sooner.
const LAST_ROUND_ENDS: f64 = 1.14;
/// Any other is stopped when it has taken this share of the time that was left.
const MIDDLE_ROUND_ENDS: f64 = 0.6;

/// The rounds after the first: who goes on to each, and its share of the time that is left.
const ROUNDS: [(Cut, f64); 3] = [
    (Cut { slack: 3.0, margin: 1.35, most: 7, with_neighbours: 2 }, 0.25),
    (Cut { slack: 1.7, margin: 1.15, most: 4, with_neighbours: 2 }, 0.35),
    (Cut { slack: 1.3, margin: 1.07, most: 3, with_neighbours: 1 }, 0.9),
];

/// The finalists, and what they were measured on.
pub struct Recommendation {
    needs: Needs,
    /// In the order of [`Needs::rank`]. There is at least one, and all had the same sample.
    ranked: Vec<Figures>,
    /// The same for each earlier round, in order. Their samples were others, and mostly smaller.
    earlier_rounds: Vec<Vec<Figures>>,
    /// The files that are not empty.
    data: Extent,
    /// The part of them that the figures are from.
    sample: Extent,
    /// The size of the largest part, if some file was measured only in part.
    largest_excerpt_bytes: Option<u64>,
    /// How many settings were measured, in any round.
    settings_tried: usize,
    /// Whether a round was stopped because it ran out of time.
    was_cut_short: bool,
}

impl Recommendation {
    /// Whether some codec is within the limits.
    pub fn meets_needs(&self) -> bool {
        self.ranked.first().is_some_and(|best| self.needs.are_met_by(best))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Extent {
    /// Files, or parts of them.
    files: usize,
    bytes: u64,
}

/// Searches `ladders` for what best meets `needs` on the files of `own_data`. A ladder is one
/// codec's specs, which may sweep, from the fastest to the slowest.
pub fn recommend(
    harness: Harness,
    own_data: &RunDescription,
    ladders: &[&[&str]],
    needs: Needs,
    budget: Duration,
) -> Result<Recommendation> {
    let began = Instant::now();
    let at = |share: f64| began + budget.mul_f64(share);
    let listing = harness.list(own_data, Some(at(LISTING_ENDS)))?;
    listing.report(harness.caller)?;
    let mut files = Vec::from_iter(listing.files.into_iter().map(|file| (file.path, file.bytes)));
    files.retain(|(_, bytes)| *bytes > 0);
    let bytes = files.iter().map(|(_, bytes)| *bytes).fold(0, u64::saturating_add);
    let data = Extent { files: files.len(), bytes };
    if data.files == 0 {
        return Err(Error::Request("there is nothing to compress: no file has any bytes".into()));
    }
    if listing.is_cut_short {
        let found = data.files;
        harness.warn(&format!("only the first {found} files were found in time: raise --budget"));
    }

    let seconds = budget.as_secs_f64();
    let mut ladders = Ladders::new(harness.registry, ladders)?;
    let dictionaries =
        Dictionaries::train(harness, &ladders.families(), &mut files, seconds, at(TRAINING_ENDS))?;
    if let Some(dictionaries) = &dictionaries {
        ladders.add_trained(&dictionaries.named);
    }
    let mut search = Search::new(harness, needs, files, ladders, dictionaries);
    let mut latest = search.first_round(seconds, at(FIRST_ROUND_ENDS))?;
    let mut earlier_rounds = Vec::new();
    for (index, (cut, share)) in ROUNDS.into_iter().enumerate() {
        let (now, is_last) = (Instant::now(), index + 1 == ROUNDS.len());
        let left = at(1.0).saturating_duration_since(now);
        let deadline =
            if is_last { at(LAST_ROUND_ENDS) } else { now + left.mul_f64(MIDDLE_ROUND_ENDS) };
        let time = Allowance { seconds: left.as_secs_f64() * share, deadline, is_last };
        if let Some(round) = search.later_round(&latest, cut, &time)? {
            earlier_rounds.push(std::mem::replace(&mut latest, round).ranked);
        }
    }
    let Round { sample, ranked } = latest;
    if ranked.is_empty() {
        return Err(Error::Failed("every codec failed on the sample".into()));
    }
    let largest = sample.inputs.iter().map(|input| input.bytes).max();
    Ok(Recommendation {
        needs,
        ranked,
        earlier_rounds,
        data,
        sample: Extent { files: sample.inputs.len(), bytes: sample.bytes() },
        largest_excerpt_bytes: largest.filter(|_| sample.has_excerpts()),
        settings_tried: search.tried.len(),
        was_cut_short: search.was_cut_short,
    })
}
