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
use crate::tables::cells::amount;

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
/// Where some messages are far longer than the rest, there must be room for this many of those.
const CONFIRMING_LONGEST_MESSAGES: f64 = 20.0;
/// This bounds the temporary files and the memory.
pub const MAX_CONFIRMING_BYTES: f64 = 256e6;
const CONFIRMING_PARTS: usize = 5;
/// The least and the most of the budget that is kept for confirming.
pub const SHARES_FOR_CONFIRMING: [f64; 2] = [0.45, 0.7];
/// What takes no longer than this to confirm is confirmed, whatever the budget.
const ALWAYS_CONFIRMED_SECONDS: f64 = 1.5;
/// A round may overrun by this share of its time, to finish a batch or for a pick that is this many
/// times better.
const MAX_OVERRUN: f64 = 0.5;
const MIN_GAIN_OF_AN_OVERRUN: f64 = 1.1;
const MAX_SHARE_IF_BEHIND: f64 = 0.15;

pub struct Search<'a> {
    pub trials: Trials<'a>,
    pub needs: Needs,
    began: Instant,
    pub budget_seconds: f64,
    alignment: u64,
    mean_message_bytes: f64,
    /// What each round measured.
    pub rounds: Vec<Round>,
    /// Every setting that was tried, as it did or would have done in the last of them.
    pub known: Round,
}

impl<'a> Search<'a> {
    pub fn new(
        trials: Trials<'a>,
        needs: Needs,
        began: Instant,
        budget: Duration,
        alignment: u64,
    ) -> Self {
        let mean_message_bytes = trials.data.bytes as f64 / trials.data.files as f64;
        let (budget_seconds, (rounds, known)) = (budget.as_secs_f64(), Default::default());
        Self { trials, needs, began, budget_seconds, alignment, mean_message_bytes, rounds, known }
    }

    /// Makes every round but the one that confirms.
    pub fn run(&mut self) -> Result<()> {
        let first = self.first_round()?;
        self.keep(first);
        for (cut, share, bytes_per_second) in ROUNDS {
            let round = self.later_round(cut, share, bytes_per_second * self.budget_seconds)?;
            self.keep(round);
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
            let probe = self.sample(self.draw(FIRST_BYTES[1], 0.5), 1, false)?.extent;
            self.mean_message_bytes =
                probe.bytes as f64 * probe.doublings.exp2() / probe.messages as f64;
        }
        let per_second = FIRST_BYTES_PER_SECOND_OF_BUDGET
            .min(FIRST_MESSAGES_PER_SECOND_OF_BUDGET * self.mean_message_bytes);
        let bytes = (per_second * self.budget_seconds).clamp(FIRST_BYTES[0], FIRST_BYTES[1]);
        let sample = self.sample(self.draw(bytes, 0.6), 1, true)?;
        let effort = Effort { bytes, ..Effort::of_search(0.0) };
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
                let is_untried = |spec: &String| {
                    !self.trials.tried.contains(spec) && !self.trials.failed.contains(spec)
                };
                self.trials.was_cut_short |= rung == 0 && specs.iter().any(is_untried);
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

    pub fn keep(&mut self, round: Round) {
        if !round.ranked.is_empty() {
            self.known = round.completed_from(&self.known, &self.needs);
            self.rounds.push(round);
        }
    }

    /// What `view` suggests, of the settings that can be confirmed in `seconds`.
    pub fn contenders(&self, mut view: Round, cut: Cut, seconds: f64) -> Vec<Contender> {
        let (most, failed) = (seconds.max(ALWAYS_CONFIRMED_SECONDS), &self.trials.failed);
        view.ranked.retain(|one| !failed.contains(&one.codec));
        // One that may miss a limit is confirmed together with one that will not.
        let is_safe = |figures: &Figures| self.needs.are_safely_met_by(figures, LAST_CUT.slack);
        let mut safe =
            view.ranked.iter().filter(|one| is_safe(one)).map(|one| self.seconds_to_confirm(one));
        let reserve = safe.find(|seconds| *seconds <= most / 2.0).unwrap_or(0.0);
        let mut slow = Vec::new();
        view.ranked.retain(|one| {
            let seconds = self.seconds_to_confirm(one) + if is_safe(one) { 0.0 } else { reserve };
            slow.extend((seconds > most && one.codec != STORE).then(|| one.codec.clone()));
            slow.last() != Some(&one.codec)
        });
        let mut chosen = choose(&self.trials.ladders, &self.needs, &view, cut);
        chosen.retain(|one| !failed.contains(&one.spec) && !slow.contains(&one.spec));
        chosen
    }

    /// The least that confirms a pick.
    pub fn least_effort(&self) -> Effort {
        // A sample comes out a little smaller or larger than it is asked to.
        let longest = self.trials.data.longest_message.unwrap_or(0) as f64;
        let enough = (CONFIRMING_MESSAGES * self.mean_message_bytes)
            .max(CONFIRMING_LONGEST_MESSAGES * longest);
        let least = 1.05 * CONFIRMING_BYTES.min(enough);
        self.confirming(least, 1)
    }

    pub fn confirming(&self, bytes: f64, runs: u32) -> Effort {
        let all = self.trials.data.bytes as f64;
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

    fn later_round(&mut self, cut: Cut, share: f64, most_bytes: f64) -> Result<Round> {
        // A small sample makes a codec seem slow to confirm, by what it takes to start.
        let to_confirm = cut.slack.sqrt() * SHARES_FOR_CONFIRMING[1] * self.budget_seconds;
        let chosen = self.contenders(self.known.clone(), cut, to_confirm);
        let up_to = |standing| {
            Vec::from_iter(chosen.iter().filter(|one| one.standing <= standing).cloned())
        };
        let needed = 1.15 * self.trials.seconds(&up_to(Standing::Needed), self.least_effort());
        let [least_kept, most_kept] =
            SHARES_FOR_CONFIRMING.map(|share| share * self.budget_seconds);
        let seconds = share * (self.seconds_left() - needed.clamp(least_kept, most_kept));
        let (leaders, effort) = (up_to(Standing::Leading), Effort::of_search(BRIEF_TIME_SECONDS));
        let time = |bytes| self.trials.seconds(&leaders, Effort { bytes, ..effort });
        let most = most_bytes.min(self.trials.data.bytes as f64).min(MAX_CONFIRMING_BYTES / 4.0);
        let bytes = largest(self.known.extent.bytes as f64, most, |bytes| {
            time(bytes) <= SHARE_OF_LEADERS * seconds
        });
        if seconds <= 0.0 {
            return Ok(Round::default());
        }
        let phase = 0.7 + 0.1 * self.rounds.len() as f64;
        let sample = self.sample(self.draw(bytes, phase), 1, true)?;
        if let Some(best) = chosen.first() {
            let note = format!("{} leads. Trying on {}.", best.spec, amount(sample.extent.bytes));
            self.trials.harness.caller.event(Event::Note(&note));
        }
        self.play(
            &sample,
            Effort { bytes: sample.extent.bytes as f64, ..effort },
            cut,
            [seconds, to_confirm],
        )
    }

    /// Measures batch after batch of what the figures so far suggest, for up to `seconds`. It leaves
    /// out what would take longer than `to_confirm`.
    pub fn play(
        &mut self,
        sample: &Sample,
        effort: Effort,
        cut: Cut,
        [seconds, to_confirm]: [f64; 2],
    ) -> Result<Round> {
        let (began, mut asked) = (Instant::now(), Vec::new());
        let mut round = Round { extent: sample.extent, ranked: Vec::new() };
        loop {
            let view = round.completed_from(&self.known, &self.needs);
            let mut waiting = self.contenders(view, cut, to_confirm);
            waiting.retain(|one| !asked.contains(&one.spec));
            let left = seconds - began.elapsed().as_secs_f64();
            let mut batch = self.next_batch(&waiting, effort, left, seconds);
            if effort.is_final && asked.is_empty() {
                let needed =
                    waiting.iter().take_while(|one| one.standing == Standing::Needed).count();
                if batch.iter().filter(|one| one.standing == Standing::Needed).count() < needed {
                    batch = waiting[..needed].into();
                }
            } else if effort.is_final && batch.is_empty() {
                let overrun = left + (MAX_OVERRUN * seconds).max(ALWAYS_CONFIRMED_SECONDS);
                batch.extend(self.worth_an_overrun(&waiting, &round, effort, overrun));
            }
            if batch.is_empty() {
                prefer_longer_windows(&self.trials.ladders, &self.needs, &mut round);
                return Ok(round);
            }
            let most = left.max(self.trials.seconds(&batch, effort)) + MAX_OVERRUN * seconds + 1.0;
            // There must be an answer, however slow the machine is.
            let is_needed = effort.is_final && round.ranked.is_empty() && !asked.is_empty();
            let deadline =
                Some(Instant::now() + Duration::from_secs_f64(most)).filter(|_| !is_needed);
            let mut measured = self.trials.measure_batch(&batch, sample, effort, deadline)?;
            let longest = self.trials.data.longest_message.unwrap_or(0);
            for figures in &mut measured {
                allow_for_whole_messages(figures, sample.extent, longest, &self.rounds);
                if effort.is_final {
                    figures.memory_bytes = figures.most_memory_bytes;
                }
            }
            asked.extend(batch.into_iter().map(|one| one.spec));
            asked.extend(measured.iter().map(|one| one.codec.clone()));
            self.add(&mut round, measured);
        }
    }

    /// The first of `waiting` that fit in the time `left`. Leaders are not kept waiting for the
    /// others, and none that is behind takes much of the round's `seconds`.
    fn next_batch(
        &self,
        waiting: &[Contender],
        effort: Effort,
        left: f64,
        seconds: f64,
    ) -> Vec<Contender> {
        let (mut batch, kind) = (Vec::new(), |one: &Contender| one.standing.max(Standing::Leading));
        let time = |batch: &[Contender]| self.trials.seconds(batch, effort);
        for one in waiting {
            batch.push(one.clone());
            let is_quick = one.standing != Standing::Behind
                || time(std::slice::from_ref(one)) <= MAX_SHARE_IF_BEHIND * seconds;
            let fits = is_quick
                && batch.len() <= SETTINGS_AT_ONCE
                && time(&batch) <= left
                && kind(&batch[0]) == kind(one);
            batch.pop_if(|_| !fits);
        }
        batch
    }

    /// The most promising that fits in `seconds`, if it is far better than all that `round` confirms.
    fn worth_an_overrun(
        &self,
        waiting: &[Contender],
        round: &Round,
        effort: Effort,
        seconds: f64,
    ) -> Option<Contender> {
        let best = round.ranked.first().filter(|best| self.needs.are_met_by(best));
        let cost = best.map_or(f64::INFINITY, |best| self.needs.cost(best));
        let time = |one: &Contender| self.trials.seconds(std::slice::from_ref(one), effort);
        let worthy = waiting
            .iter()
            .filter(|one| one.promise * MIN_GAIN_OF_AN_OVERRUN < cost && time(one) <= seconds);
        let quickest = waiting
            .iter()
            .filter(|_| round.ranked.is_empty())
            .min_by(|a, b| time(a).total_cmp(&time(b)));
        worthy.min_by(|a, b| a.promise.total_cmp(&b.promise)).or(quickest).cloned()
    }

    pub fn draw(&self, bytes: f64, phase: f64) -> Draw {
        Draw { alignment: self.alignment, ..Draw::of(bytes as u64, phase) }
    }

    /// If it `is_held_out`, it has no copy of a message that the search's dictionaries have seen,
    /// unless there are no others.
    pub fn sample(&self, draw: Draw, parts: usize, is_held_out: bool) -> Result<Sample> {
        let Trials { harness, data, dictionaries, .. } = &self.trials;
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
