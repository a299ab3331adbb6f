//! The rounds of a search, which leave time to confirm its pick.

use std::time::{Duration, Instant};

use ltcb_corpus::Event;

use super::contenders::{Contender, Cut, Round, Standing, choose, prefer_longer_windows};
use super::forecast::{Effort, largest};
use super::needs::{Figures, Needs, STORE};
use super::sample::{Draw, Sample};
use super::trials::Trials;
use super::uncertainty::allow_for_whole_messages;
use crate::error::{Error, Result};
use crate::tables::{cells::amount, counted};

const FIRST_BYTES_PER_SECOND_OF_BUDGET: f64 = 4e3;
/// Some codecs take milliseconds to start on each message, however small.
const FIRST_MESSAGES_PER_SECOND_OF_BUDGET: f64 = 2.0;
const FIRST_BYTES: [f64; 2] = [8e3, 1e6];
/// The share of the budget by which the first round must end.
const FIRST_ROUND_ENDS: f64 = 0.25;
/// The first round measures this many settings at a time, and loses only those if time runs out.
const SETTINGS_AT_ONCE: usize = 8;
/// The most that a codec's ratio is taken to gain from its lowest level to its highest, as a fraction.
const MAX_GAIN_OF_A_LADDER: f64 = 1.5;
/// A higher level is left untried if a lower one misses a limit this many times over.
const HOPELESS_SHORTFALL: f64 = 3.0;

/// For each later round: who goes on to it, its share of the time that is left to search, and the
/// most bytes that it takes for each second of the budget.
const ROUNDS: [(Cut, f64, f64); 2] = [
    (Cut { slack: 3.0, margin: 1.35 }, 0.45, 25e3),
    (Cut { slack: 1.6, margin: 1.12 }, 1.0, 200e3),
];
pub const LAST_CUT: Cut = Cut { slack: 1.25, margin: 1.05 };
/// The leaders of a later round get this share of its time. The rest is for the others.
const SHARE_OF_LEADERS: f64 = 0.35;
/// Every timed direction that is quick gets several passes from this.
pub const BRIEF_TIME_SECONDS: f64 = 0.04;

/// A pick is confirmed on all the data, or on at least this many bytes or messages.
pub const CONFIRMING_BYTES: f64 = 8e6;
pub const CONFIRMING_MESSAGES: f64 = 2000.0;
/// This bounds the temporary files and the memory.
pub const MAX_CONFIRMING_BYTES: f64 = 256e6;
const CONFIRMING_PARTS: usize = 5;
/// The least and the most of the budget that is kept for confirming.
pub const SHARES_FOR_CONFIRMING: [f64; 2] = [0.45, 0.7];
/// What takes no longer than this to confirm is confirmed, whatever the budget.
const ALWAYS_CONFIRMED_SECONDS: f64 = 0.7;
/// A round may overrun by this share of its time, to finish a batch or to find a pick.
const MAX_OVERRUN: f64 = 0.5;

pub struct Search<'a> {
    pub trials: Trials<'a>,
    pub needs: Needs,
    began: Instant,
    pub budget_seconds: f64,
    pub alignment: u64,
    mean_message_bytes: f64,
    pub rounds: Vec<Round>,
    /// The settings that would take too long to confirm, each with the number of its round.
    pub too_slow: Vec<(Figures, usize)>,
}

impl<'a> Search<'a> {
    pub fn new(
        trials: Trials<'a>,
        needs: Needs,
        began: Instant,
        budget: Duration,
        alignment: u64,
    ) -> Self {
        let mean_message_bytes = trials.data.bytes() as f64 / trials.data.files.len() as f64;
        let (budget_seconds, (rounds, too_slow)) = (budget.as_secs_f64(), Default::default());
        Self {
            trials,
            needs,
            began,
            budget_seconds,
            alignment,
            mean_message_bytes,
            rounds,
            too_slow,
        }
    }

    /// Makes every round but the one that confirms.
    pub fn run(&mut self) -> Result<()> {
        let first = self.first_round()?;
        self.keep(first, ROUNDS[0].0.slack);
        for (cut, share, bytes_per_second) in ROUNDS {
            let round = self.later_round(cut, share, bytes_per_second * self.budget_seconds)?;
            self.keep(round, cut.slack.sqrt());
        }
        Ok(())
    }

    pub fn seconds_left(&self) -> f64 {
        (self.budget_seconds - self.began.elapsed().as_secs_f64()).max(0.0)
    }

    /// Climbs all the ladders together, and leaves each when a higher setting cannot win. The first
    /// few settings are measured whatever the deadline, so that there is an answer.
    fn first_round(&mut self) -> Result<Round> {
        if self.trials.data.cutting.cuts() {
            let probe = self.sample(Draw::of(FIRST_BYTES[1] as u64, 0.5), 1, false)?.extent;
            self.mean_message_bytes =
                probe.bytes as f64 * probe.doublings.exp2() / probe.messages as f64;
        }
        let per_second = FIRST_BYTES_PER_SECOND_OF_BUDGET
            .min(FIRST_MESSAGES_PER_SECOND_OF_BUDGET * self.mean_message_bytes);
        let bytes = (per_second * self.budget_seconds).clamp(FIRST_BYTES[0], FIRST_BYTES[1]);
        let sample = self.sample(Draw::of(bytes as u64, 0.6), 1, true)?;
        let effort = Effort {
            bytes,
            parts: 1,
            runs: 1,
            min_time_seconds: 0.0,
            is_final: false,
            in_folds: false,
        };
        let deadline =
            Instant::now() + Duration::from_secs_f64(FIRST_ROUND_ENDS * self.seconds_left());
        let (mut ladders, mut round) =
            (self.trials.ladders.coarse(), Round { extent: sample.extent, ranked: Vec::new() });
        for rung in 0.. {
            let specs = Vec::from_iter(ladders.iter().filter_map(|l| l.get(rung).cloned()));
            for specs in specs.chunks(SETTINGS_AT_ONCE) {
                let deadline = (!round.ranked.is_empty()).then_some(deadline);
                if deadline.is_none_or(|deadline| Instant::now() < deadline) {
                    let measured = self.trials.measure(specs, &sample, effort, deadline)?;
                    self.add(&mut round, measured);
                }
            }
            ladders.retain(|ladder| {
                let last = ladder.get(rung).and_then(|spec| round.figures(spec));
                let share_left = 1.0 - rung as f64 / ladder.len() as f64;
                last.is_some_and(|last| !self.is_hopeless_above(last, share_left, &round))
            });
            if ladders.is_empty() {
                break;
            }
        }
        Ok(round)
    }

    /// Whether every slower setting than `last`'s, in `share_left` of its ladder, must lose.
    fn is_hopeless_above(&self, last: &Figures, share_left: f64, round: &Round) -> bool {
        let (needs, Some(best)) = (&self.needs, round.ranked.first()) else { return true };
        let is_beaten = match needs.link_bits_per_second {
            Some(_) => last.seconds_per_byte() > HOPELESS_SHORTFALL * needs.cost(best),
            None => last.ratio * (1.0 + MAX_GAIN_OF_A_LADDER * share_left) < best.ratio,
        };
        !round.may_meet(needs, last, HOPELESS_SHORTFALL) || is_beaten && needs.are_met_by(best)
    }

    fn add(&self, round: &mut Round, mut measured: Vec<Figures>) {
        measured.retain(|figures| round.figures(&figures.codec).is_none());
        round.ranked.extend(measured);
        self.needs.rank(&mut round.ranked);
    }

    /// Keeps a round, without the settings that would take too long to confirm even if they were
    /// `slack` times as fast.
    fn keep(&mut self, mut round: Round, slack: f64) {
        let seconds = slack * SHARES_FOR_CONFIRMING[1] * self.budget_seconds;
        self.drop_too_slow((self.rounds.len(), &mut round), seconds);
        if let Some(best) = round.ranked.first() {
            let (tried, sample) =
                (counted(round.ranked.len(), "setting"), amount(round.extent.bytes));
            let note = format!(
                "Round {}: {} leads {tried} on {sample}.",
                self.rounds.len() + 1,
                best.codec
            );
            self.trials.harness.caller.event(Event::Note(&note));
            self.rounds.push(round);
        }
    }

    pub fn drop_too_slow(&mut self, (number, round): (usize, &mut Round), seconds: f64) {
        let most = seconds.max(ALWAYS_CONFIRMED_SECONDS);
        // One that may miss a limit is confirmed together with one that will not.
        let is_safe = |figures: &Figures| self.needs.are_safely_met_by(figures, LAST_CUT.slack);
        let mut safe =
            round.ranked.iter().filter(|one| is_safe(one)).map(|one| self.seconds_to_confirm(one));
        let reserve = safe.find(|seconds| *seconds <= most).unwrap_or(0.0);
        let is_too_slow = |figures: &mut Figures| {
            let reserve = if is_safe(figures) { 0.0 } else { reserve };
            figures.codec != STORE && self.seconds_to_confirm(figures) + reserve > most
        };
        let slow = Vec::from_iter(round.ranked.extract_if(.., is_too_slow));
        self.too_slow.extend(slow.into_iter().map(|figures| (figures, number)));
    }

    /// The least that confirms a pick.
    pub fn least_effort(&self) -> Effort {
        // A sample comes out a little smaller or larger than it is asked to.
        let least = 1.05 * CONFIRMING_BYTES.min(CONFIRMING_MESSAGES * self.mean_message_bytes);
        self.confirming(least, 1)
    }

    pub fn confirming(&self, bytes: f64, runs: u32) -> Effort {
        let all = self.trials.data.bytes() as f64;
        // So nearly all of it would be no quicker, and would have an uncertainty.
        let (bytes, parts) = if bytes > 0.8 * all { (all, 1) } else { (bytes, CONFIRMING_PARTS) };
        Effort {
            bytes,
            parts,
            runs,
            min_time_seconds: BRIEF_TIME_SECONDS,
            is_final: true,
            in_folds: parts == 1,
        }
    }

    pub fn seconds_to_confirm(&self, figures: &Figures) -> f64 {
        self.trials
            .seconds(&[Contender::of(&self.needs, figures, Standing::Leading)], self.least_effort())
    }

    /// Those of the last round, and then those that led their ladders in earlier ones.
    pub fn contenders(&self, last: &Round, cut: Cut) -> Vec<Contender> {
        let choose = |round| choose(&self.trials.ladders, &self.needs, round, cut);
        let mut chosen = choose(last);
        for earlier in self.rounds.iter().rev().flat_map(choose) {
            let is_new = |one: &Contender| {
                last.figures(&one.spec).is_none()
                    && chosen.iter().all(|other| other.spec != one.spec)
            };
            let is_measured = |one: &Contender| self.trials.tried.contains(&one.spec);
            if is_new(&earlier) && is_measured(&earlier) {
                chosen.push(Contender { standing: Standing::Behind, ..earlier });
            }
        }
        chosen.retain(|one| {
            !self.trials.failed.contains(&one.spec)
                && self.too_slow.iter().all(|(slow, _)| slow.codec != one.spec)
        });
        // What was measured, however long ago, is a better guide than a neighbour.
        for one in chosen.iter_mut().filter(|one| last.figures(&one.spec).is_none()) {
            let known = self.rounds.iter().rev().find_map(|round| round.figures(&one.spec));
            one.speeds = known.map_or(one.speeds, |figures| figures.speeds);
        }
        chosen
    }

    pub fn last_round(&self) -> Result<Round> {
        self.rounds
            .last()
            .cloned()
            .ok_or_else(|| Error::Failed("every codec failed on the sample".into()))
    }

    fn later_round(&mut self, cut: Cut, share: f64, most_bytes: f64) -> Result<Round> {
        let last = self.last_round()?;
        let chosen = self.contenders(&last, cut);
        let needed =
            Vec::from_iter(chosen.iter().filter(|one| one.standing == Standing::Needed).cloned());
        let needed = 1.15 * self.trials.seconds(&needed, self.least_effort());
        let [least_kept, most_kept] =
            SHARES_FOR_CONFIRMING.map(|share| share * self.budget_seconds);
        let seconds = share * (self.seconds_left() - needed.clamp(least_kept, most_kept));
        let leaders =
            Vec::from_iter(chosen.iter().filter(|one| one.standing <= Standing::Leading).cloned());
        let effort = |bytes| Effort {
            bytes,
            parts: 1,
            runs: 1,
            min_time_seconds: BRIEF_TIME_SECONDS,
            is_final: false,
            in_folds: false,
        };
        let most = most_bytes.min(self.trials.data.bytes() as f64).min(MAX_CONFIRMING_BYTES / 4.0);
        let fits =
            |bytes| self.trials.seconds(&leaders, effort(bytes)) <= SHARE_OF_LEADERS * seconds;
        let bytes = largest(last.extent.bytes as f64, most, fits);
        let mut round = Round { extent: last.extent, ranked: Vec::new() };
        if self.trials.seconds(&leaders, effort(bytes)) <= seconds {
            let phase = 0.7 + 0.1 * self.rounds.len() as f64;
            let sample = self.sample(Draw::of(bytes as u64, phase), 1, true)?;
            round = self.play(&sample, effort(sample.extent.bytes as f64), chosen, cut, seconds)?;
        }
        Ok(round)
    }

    /// Measures the leaders among `chosen`, and then batch after batch of what the figures suggest,
    /// for up to `seconds`.
    pub fn play(
        &mut self,
        sample: &Sample,
        effort: Effort,
        chosen: Vec<Contender>,
        cut: Cut,
        seconds: f64,
    ) -> Result<Round> {
        let (began, mut round) =
            (Instant::now(), Round { extent: sample.extent, ranked: Vec::new() });
        let (mut waiting, mut asked) = (chosen, Vec::new());
        loop {
            // The last round goes on until it has a pick, if the search has shown that there is one.
            let has_pick = round.ranked.first().is_some_and(|best| self.is_a_pick(best));
            let is_due =
                effort.is_final && !has_pick && (asked.is_empty() || self.has_had_a_pick());
            let mut left = seconds - began.elapsed().as_secs_f64();
            if is_due {
                left = left
                    .max((left + MAX_OVERRUN * seconds).min(seconds / 4.0))
                    .max(ALWAYS_CONFIRMED_SECONDS);
            }
            waiting.retain(|one| !asked.contains(&one.spec));
            let needed = waiting.iter().take_while(|one| one.standing == Standing::Needed).count();
            let batch = match (effort.is_final && asked.is_empty(), is_due) {
                (true, _) => Vec::from_iter(waiting.iter().take(needed.max(1)).cloned()),
                (false, true) => {
                    let fits = |one: &&Contender| {
                        self.trials.seconds(std::slice::from_ref(one), effort) <= left
                    };
                    Vec::from_iter(
                        waiting
                            .iter()
                            .filter(fits)
                            .min_by(|a, b| a.promise.total_cmp(&b.promise))
                            .cloned(),
                    )
                }
                (false, false) => self.next_batch(&waiting, effort, left),
            };
            if batch.is_empty() {
                prefer_longer_windows(&self.trials.ladders, &self.needs, &mut round);
                return Ok(round);
            }
            let most = left.max(self.trials.seconds(&batch, effort)) + MAX_OVERRUN * seconds + 1.0;
            let deadline = Instant::now() + Duration::from_secs_f64(most);
            let mut measured = self.trials.measure_batch(&batch, sample, effort, Some(deadline))?;
            let longest = self.trials.data.longest_message().unwrap_or(0);
            for figures in &mut measured {
                allow_for_whole_messages(figures, sample.extent, longest, &self.rounds);
                figures.memory_bytes =
                    if effort.is_final { figures.most_memory_bytes } else { figures.memory_bytes };
            }
            asked.extend(batch.into_iter().map(|one| one.spec));
            asked.extend(measured.iter().map(|one| one.codec.clone()));
            self.add(&mut round, measured);

            // What this sample suggests goes before what a smaller one did.
            let mut next = self.contenders(&round, Cut { slack: LAST_CUT.slack, ..cut });
            next.retain(|one| one.standing != Standing::Behind);
            waiting.retain(|one| next.iter().all(|new| new.spec != one.spec));
            waiting = [next, waiting].concat();
            waiting.sort_by_key(|one| one.standing);
        }
    }

    /// The first of `waiting` that fit in `seconds`. Leaders are not kept waiting for the others.
    fn next_batch(&self, waiting: &[Contender], effort: Effort, seconds: f64) -> Vec<Contender> {
        let (mut batch, kind) =
            (Vec::<Contender>::new(), |one: &Contender| one.standing.max(Standing::Leading));
        for one in waiting {
            batch.push(one.clone());
            let fits =
                batch.len() <= SETTINGS_AT_ONCE && self.trials.seconds(&batch, effort) <= seconds;
            let is_alike = kind(&batch[0]) == kind(one);
            batch.pop_if(|_| !(fits && is_alike));
        }
        batch
    }

    fn is_a_pick(&self, figures: &Figures) -> bool {
        figures.codec != STORE && self.needs.are_met_by(figures)
    }

    fn has_had_a_pick(&self) -> bool {
        self.rounds
            .last()
            .and_then(|round| round.ranked.first())
            .is_some_and(|best| self.is_a_pick(best))
    }

    /// If it `is_held_out`, it has no copy of a message that the search's dictionaries have seen,
    /// unless there are no others.
    pub fn sample(&self, draw: Draw, parts: usize, is_held_out: bool) -> Result<Sample> {
        let Trials { harness, data, dictionaries, .. } = &self.trials;
        let draw = Draw { alignment: self.alignment, ..draw };
        let mut sample = Sample::take(*harness, data, draw, parts, &|message| {
            is_held_out && dictionaries.have_seen(message)
        })?;
        if sample.inputs.is_empty() && is_held_out {
            sample = Sample::take(*harness, data, draw, parts, &|_| false)?;
        }
        match sample.inputs.is_empty() {
            true => Err(Error::Failed("none of the sampled files could be read".into())),
            false => Ok(sample),
        }
    }
}
