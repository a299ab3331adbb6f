//! Finds the codec to deploy, within a budget of time.
//!
//! A first round tries a few settings of every codec on a small sample. Each later round takes the
//! contenders and the settings next to theirs, on a larger one. The last confirms the best on all the
//! data or on a fresh sample, and only its figures are stated.

mod confirm;
mod contenders;
mod data;
pub mod deploy;
mod dictionaries;
mod forecast;
mod guide;
mod ladders;
mod needs;
mod sample;
mod search;
pub mod tables;
mod transforms;
mod trials;
mod uncertainty;

use std::time::{Duration, Instant};

use ltcb_results::RunDescription;
use ltcb_runner::Harness;

use self::confirm::Unconfirmed;
use self::contenders::Round;
use self::data::Data;
use self::dictionaries::Dictionaries;
use self::ladders::Ladders;
use self::needs::Figures;
pub use self::needs::Needs;
use self::search::Search;
use self::trials::Trials;
use crate::error::{Error, Result};

/// The share of the budget in which files are listed and unpacked, and that in which dictionaries
/// are trained.
const SHARE_FOR_LISTING: f64 = 0.2;
const SHARE_FOR_TRAINING: f64 = 0.05;

/// The finalists, and what they were measured on.
pub struct Recommendation {
    needs: Needs,
    pick: Figures,
    /// Its first is the pick.
    confirmed: Round,
    /// Those, and estimates for every other setting that was tried.
    known: Round,
    /// Of the files that are not empty.
    files: usize,
    bytes: u64,
    is_cut: bool,
    /// Whether those are all that the user named.
    has_all_files: bool,
    /// The size of the longest message, if that is known and no message of the sample was as long.
    unseen_longest: Option<u64>,
    /// How many settings were measured, in any round.
    settings_tried: usize,
    /// Whether a batch was stopped because it ran out of time.
    was_cut_short: bool,
    unconfirmed: Option<Unconfirmed>,
    budget_for_all: Option<f64>,
}

impl Recommendation {
    /// Whether some codec is within the limits.
    pub fn meets_needs(&self) -> bool {
        self.needs.are_met_by(&self.pick)
    }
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
    let after = |share: f64| Instant::now() + budget.mul_f64(share);
    let called = Instant::now();
    let data = Data::gather(harness, own_data, after(SHARE_FOR_LISTING))?;
    // One large file is unpacked however long that takes, and the search must still have its time.
    let began = Instant::now() - called.elapsed().min(budget.mul_f64(SHARE_FOR_LISTING));

    let mut ladders = Ladders::new(harness.registry, ladders)?;
    let (families, seconds) = (ladders.families(), budget.as_secs_f64());
    let dictionaries =
        Dictionaries::train(harness, &families, &data, seconds, after(SHARE_FOR_TRAINING))?;
    let prefixes = transforms::worth_trying(harness, &data)?;
    ladders.add_trained(&dictionaries.named);
    ladders.add_transforms(&prefixes);
    let alignment = prefixes.iter().map(|prefix| prefix.width as u64).product();
    let trials = Trials::new(harness, data, ladders, dictionaries);
    let mut search = Search::new(trials, needs, began, budget, alignment);
    search.run()?;
    let confirmed = search.confirm()?;

    let pick = confirmed.ranked.first().cloned();
    let pick = pick.ok_or_else(|| Error::Failed("every codec failed on the sample".into()))?;
    let Trials { data, tried, was_cut_short, .. } = &search.trials;
    Ok(Recommendation {
        files: data.files,
        bytes: data.bytes,
        is_cut: data.cutting.cuts(),
        has_all_files: data.is_complete,
        unseen_longest: data
            .longest_message
            .filter(|bytes| *bytes as f64 > 1.1 * confirmed.extent.longest_message as f64),
        settings_tried: tried.len(),
        was_cut_short: *was_cut_short,
        unconfirmed: search.unconfirmed(&pick),
        budget_for_all: search.budget_for_all(&pick),
        known: search.known,
        needs,
        pick,
        confirmed,
    })
}
