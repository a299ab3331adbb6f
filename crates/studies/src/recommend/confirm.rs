//! The last round, whose figures are the only ones that are stated.

use ltcb_corpus::Event;

use super::contenders::{Contender, Round, Standing};
use super::forecast::{Effort, largest};
use super::guide::Guide;
use super::needs::{Figures, MIN_GAIN};
use super::sample::{Draw, Sample};
use super::search::{
    BRIEF_TIME_SECONDS, CONFIRMING_BYTES, CONFIRMING_MESSAGES, LAST_CUT, MAX_CONFIRMING_BYTES,
    SHARES_FOR_CONFIRMING, Search,
};
use crate::error::Result;
use crate::names::distinct;
use crate::tables::cells::amount;

/// A file up to this size is never cut to an excerpt.
const WHOLE_UP_TO: u64 = 2 << 20;
/// A ratio that may be further than this from that of all the data is not confirmed.
pub const MAX_RATIO_UNCERTAINTY: f64 = 0.03;
/// To confirm it may take this much longer than the budget.
const MAX_SHARE_OVER_BUDGET: f64 = 0.15;
const RUNS_NEAR_A_LIMIT: u32 = 3;
/// Of the round's time: the most for the best's least sample, for it alone, for all the leaders,
/// for the guide, and for each setting's passes.
const MAX_SHARE_FOR_RUNS: f64 = 0.7;
const SHARE_OF_THE_BEST: f64 = 0.8;
const SHARE_OF_LEADERS: f64 = 0.45;
const SHARE_OF_THE_GUIDE: f64 = 0.1;
const SHARE_OF_ONE_TIMING: f64 = 0.04;

/// A setting that did better in the search than any that there was time to confirm.
pub struct Unconfirmed {
    pub codec: String,
    /// By how much its cost was lower, as a fraction.
    pub gain: f64,
    pub budget_seconds: f64,
}

impl Search<'_> {
    /// Measures the best on all the data, or on as large a fresh sample as there is time for.
    pub fn confirm(&mut self) -> Result<Round> {
        let (seconds, to_confirm) = (self.seconds_left(), 1.1 * self.seconds_left());
        let chosen = self.contenders(self.known.clone(), LAST_CUT, to_confirm);
        let leaders =
            Vec::from_iter(chosen.iter().filter(|one| one.standing <= Standing::Leading).cloned());
        let (sample, draw, mut effort) = self.fresh_sample(self.effort_for(&leaders, seconds))?;
        let harness = self.trials.harness;
        harness
            .caller
            .event(Event::Note(&format!("Confirming on {}.", amount(sample.extent.bytes))));
        if !effort.in_folds {
            let families =
                leaders.iter().filter_map(|one| self.trials.ladders.dictionary_of(&one.spec));
            let families = Vec::from_iter(distinct(families).into_iter().map(str::to_owned));
            self.trials.hold_out(&sample, &Vec::from_iter(families.iter().map(String::as_str)))?;
            self.trials.guide = Guide::new(
                harness,
                &self.trials.data,
                &sample,
                draw,
                SHARE_OF_THE_GUIDE * seconds,
            )?;
        }
        effort.parts = sample.inputs.len();
        if self.needs.weigh_time() {
            effort.min_time_seconds =
                (SHARE_OF_ONE_TIMING * seconds).clamp(BRIEF_TIME_SECONDS, 2.0);
        }
        let round = self.play(&sample, effort, LAST_CUT, [self.seconds_left(), to_confirm])?;
        drop(sample);
        self.keep(round.clone());
        self.on_all_if_quick(round)
    }

    /// The sample was as large as the search's best allowed, and the pick may be far quicker.
    fn on_all_if_quick(&mut self, round: Round) -> Result<Round> {
        let Some(pick) =
            round.ranked.first().filter(|pick| pick.ratio_uncertainty > MAX_RATIO_UNCERTAINTY)
        else {
            return Ok(round);
        };
        let pick = vec![Contender::of(&self.needs, pick, Standing::Needed)];
        let effort = self.confirming(self.trials.data.bytes as f64, RUNS_NEAR_A_LIMIT);
        let seconds = self.seconds_left() + MAX_SHARE_OVER_BUDGET * self.budget_seconds;
        if effort.bytes > MAX_CONFIRMING_BYTES || self.trials.seconds(&pick, effort) > seconds {
            return Ok(round);
        }
        let (sample, _, effort) = self.fresh_sample(effort)?;
        self.trials.guide = None;
        let mut all = Round {
            extent: sample.extent,
            ranked: self.trials.measure_batch(&pick, &sample, effort, None)?,
        };
        self.needs.rank(&mut all.ranked);
        let holds = all
            .ranked
            .first()
            .is_some_and(|best| best.codec == pick[0].spec && self.needs.are_met_by(best));
        if !holds {
            return Ok(round);
        }
        self.keep(all.clone());
        Ok(all)
    }

    fn effort_for(&self, leaders: &[Contender], seconds: f64) -> Effort {
        let (least, all) = (self.least_effort().bytes, self.trials.data.bytes as f64);
        let best = &leaders[..leaders.len().min(1)];
        let fits = |batch, bytes, runs, share: f64| {
            self.trials.seconds(batch, self.confirming(bytes, runs)) <= share * seconds
        };
        let runs = (2..=RUNS_NEAR_A_LIMIT)
            .rfind(|runs| fits(best, least, *runs, MAX_SHARE_FOR_RUNS))
            .unwrap_or(1);
        // All the data gives the true ratio. If no limit is in doubt, that is worth more than a rival's figures.
        let is_sure =
            |one: &Contender| !one.needs_exact_times && self.needs.max_memory_bytes.is_none();
        let (batch, share) = if best.iter().all(is_sure) {
            (best, SHARE_OF_THE_BEST)
        } else {
            (leaders, SHARE_OF_LEADERS)
        };
        let most = all.min(MAX_CONFIRMING_BYTES);
        let bytes = match fits(batch, most, runs, share) {
            true => most,
            // An excerpt gives too low a ratio, so it is as long as the best alone can have it.
            false if self.rounds.last().is_some_and(|last| last.extent.messages == 1) => {
                largest(least, most, |bytes| fits(batch, bytes, runs, share))
            }
            false => largest(least, most, |bytes| fits(leaders, bytes, runs, SHARE_OF_LEADERS)),
        };
        self.confirming(bytes, runs)
    }

    /// A draw may come out smaller than it was asked to, and is then made again.
    fn fresh_sample(&self, mut effort: Effort) -> Result<(Sample, Draw, Effort)> {
        loop {
            let draw = Draw { whole_up_to: WHOLE_UP_TO, ..self.draw(effort.bytes, 0.1) };
            let sample = self.sample(draw, effort.parts, false)?;
            let (bytes, messages) = (sample.extent.bytes as f64, sample.extent.messages as f64);
            if effort.in_folds || bytes >= CONFIRMING_BYTES || messages >= CONFIRMING_MESSAGES {
                return Ok((sample, draw, effort));
            }
            effort = self.confirming(1.2 * effort.bytes, effort.runs);
        }
    }

    /// The best setting that there was no time to confirm, if it may be clearly better than `pick`.
    pub fn unconfirmed(&self, pick: &Figures) -> Option<Unconfirmed> {
        let best = self.known.ranked.iter().find(|one| !self.trials.failed.contains(&one.codec))?;
        let gain = 1.0 - self.needs.cost(best) / self.needs.cost(pick);
        let seconds = self.seconds_to_confirm(best) / SHARES_FOR_CONFIRMING[0];
        let (codec, budget_seconds) = (best.codec.clone(), seconds.max(2.0 * self.budget_seconds));
        let is_better = gain >= MIN_GAIN && self.needs.are_met_by(best);
        is_better.then_some(Unconfirmed { codec, gain, budget_seconds })
    }

    /// The budget in which `pick` would be confirmed on all the data. None if that is too large for any.
    pub fn budget_for_all(&self, pick: &Figures) -> Option<f64> {
        let all = Some(self.trials.data.bytes as f64).filter(|all| *all <= MAX_CONFIRMING_BYTES)?;
        let pick = Contender::of(&self.needs, pick, Standing::Leading);
        let share = if pick.needs_exact_times { 0.8 * SHARE_OF_LEADERS } else { SHARE_OF_THE_BEST };
        let seconds = self.trials.seconds(&[pick], self.confirming(all, RUNS_NEAR_A_LIMIT));
        Some((seconds / (share * SHARES_FOR_CONFIRMING[0])).max(1.5 * self.budget_seconds))
    }
}
