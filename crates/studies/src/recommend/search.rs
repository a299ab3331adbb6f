//! The rounds of a search.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::Instant;

use ltcb_analysis::summarize;
use ltcb_results::{CodecChoice, Direction, RunDescription, Settings, YARDSTICK};
use ltcb_runner::{Harness, RunOptions};

use super::contenders::{self, Contender, Cut, Round};
use super::dictionaries::Dictionaries;
use super::forecast::{Forecast, Work};
use super::ladders::Ladders;
use super::sample::Sample;
use crate::error::Result;
use crate::recommend::needs::{Figures, Limit, Needs};

const FIRST_SAMPLE_BYTES_PER_SECOND_OF_BUDGET: f64 = 3e3;
/// Some codecs take milliseconds to start on each file, however small.
const FIRST_SAMPLE_FILES_PER_SECOND_OF_BUDGET: f64 = 1.5;
const MAX_FIRST_SAMPLE_BYTES: f64 = 1e6;
/// This bounds the temporary files and the memory.
const MAX_SAMPLE_BYTES: f64 = 256e6;
/// The first round measures this many settings at a time, and loses only those if time runs out.
const SETTINGS_AT_ONCE: usize = 8;
/// The most that a codec's ratio is taken to gain from its lowest level to its highest, as a fraction.
const MAX_GAIN_OF_A_LADDER: f64 = 1.5;
/// A higher level is left untried if a lower one misses a limit this many times over.
const HOPELESS_SHORTFALL: f64 = 2.0;
/// A higher level may well decompress faster.
const HOPELESS_DECOMPRESS_SHORTFALL: f64 = 5.0;
/// Every timed direction that is quick gets several passes from this.
const BRIEF_TIME_SECONDS: f64 = 0.06;
/// Below this size, more bytes tell more than more passes do: windows and models are not yet full.
const TELLING_SAMPLE: f64 = 4e6;
const FINAL_RUNS: u32 = 3;

/// The time that a round after the first may take.
pub struct Allowance {
    /// What it aims at.
    pub seconds: f64,
    /// When it is stopped.
    pub deadline: Instant,
    pub is_last: bool,
}

pub struct Search<'a> {
    harness: Harness<'a>,
    needs: Needs,
    /// Those that no dictionary was trained on.
    files: Vec<(PathBuf, u64)>,
    bytes: f64,
    ladders: Ladders,
    dictionaries: Option<Dictionaries>,
    forecast: Forecast,
    pub tried: HashSet<String>,
    pub was_cut_short: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        harness: Harness<'a>,
        needs: Needs,
        files: Vec<(PathBuf, u64)>,
        ladders: Ladders,
        dictionaries: Option<Dictionaries>,
    ) -> Self {
        let bytes = files.iter().map(|(_, bytes)| *bytes as f64).sum::<f64>();
        let (forecast, tried) = (Forecast::new(bytes / files.len() as f64), HashSet::new());
        let was_cut_short = false;
        Self { harness, needs, files, bytes, ladders, dictionaries, forecast, tried, was_cut_short }
    }

    /// Climbs all the ladders together, and leaves each when a higher setting cannot win. The first
    /// few settings are measured whatever the deadline, so that there is an answer.
    pub fn first_round(&mut self, budget_seconds: f64, deadline: Instant) -> Result<Round> {
        let mean_file_bytes = self.bytes / self.files.len() as f64;
        let bytes_per_second = FIRST_SAMPLE_BYTES_PER_SECOND_OF_BUDGET
            .min(FIRST_SAMPLE_FILES_PER_SECOND_OF_BUDGET * mean_file_bytes);
        let sample =
            self.sample((bytes_per_second * budget_seconds).min(MAX_FIRST_SAMPLE_BYTES))?;
        let settings = Settings { runs: Some(1), ..Settings::default() };
        let (began, mut ladders, mut ranked) = (Instant::now(), self.ladders.coarse(), Vec::new());
        'rungs: for rung in 0.. {
            let specs = Vec::from_iter(ladders.iter().filter_map(|l| l.get(rung).cloned()));
            if specs.is_empty() {
                break;
            }
            for specs in specs.chunks(SETTINGS_AT_ONCE) {
                let deadline = (!ranked.is_empty()).then_some(deadline);
                let Some(measured) = self.measure(specs, &sample, &settings, deadline)? else {
                    break 'rungs;
                };
                ranked.extend(measured);
                self.needs.rank(&mut ranked);
            }
            ladders.retain(|ladder| {
                let last = ranked.iter().find(|figures| ladder.get(rung) == Some(&figures.codec));
                let share_left = 1.0 - rung as f64 / ladder.len() as f64;
                last.is_some_and(|last| {
                    !self.is_hopeless_above(last, share_left, &ranked[0], &sample)
                })
            });
        }
        let seconds = began.elapsed().as_secs_f64();
        self.forecast.learn_from_first_round(&ranked, sample.bytes() as f64, seconds);
        Ok(Round { sample, ranked })
    }

    /// Whether every slower setting than `last`'s, in `share_left` of its ladder, must lose to `best`.
    fn is_hopeless_above(
        &self,
        last: &Figures,
        share_left: f64,
        best: &Figures,
        sample: &Sample,
    ) -> bool {
        let misses_by_far =
            self.needs.shortfalls(last).into_iter().any(|(limit, times)| match limit {
                Limit::Speed(Direction::Decompress) => {
                    times > HOPELESS_DECOMPRESS_SHORTFALL.max(contenders::possible_speed_up(sample))
                }
                _ => times > HOPELESS_SHORTFALL,
            });
        let is_beaten = match self.needs.link_bits_per_second {
            Some(_) => last.seconds_per_byte() > HOPELESS_SHORTFALL * self.needs.cost(best),
            None => last.ratio * (1.0 + MAX_GAIN_OF_A_LADDER * share_left) < best.ratio,
        };
        misses_by_far || is_beaten && self.needs.are_met_by(best)
    }

    /// Measures those that go on from `earlier`. None if that gave no figures.
    pub fn later_round(
        &mut self,
        earlier: &Round,
        cut: Cut,
        time: &Allowance,
    ) -> Result<Option<Round>> {
        let began = Instant::now();
        let mut chosen = contenders::choose(&self.ladders, &self.needs, earlier, &self.tried, cut);
        if chosen.is_empty() {
            return Ok(None);
        }
        let (least, most) = (earlier.sample.bytes() as f64, self.bytes.min(MAX_SAMPLE_BYTES));
        let largest = |work: &Work| self.forecast.largest_sample(work, time.seconds, least, most);
        let is_telling = |work: &Work| largest(work) >= most.min(TELLING_SAMPLE);
        let mut runs = if time.is_last { FINAL_RUNS } else { 1 };
        if !is_telling(&work_of(&chosen, runs)) {
            contenders::drop_slow_extras(&mut chosen);
        }
        if !is_telling(&work_of(&chosen, runs)) {
            runs = runs.min(if self.needs.weigh_compress_speed() { 2 } else { 1 });
        }
        let mut work = work_of(&chosen, runs);
        let sample = self.sample(largest(&work))?;
        let bytes = sample.bytes() as f64;
        if time.is_last {
            // Time that a small sample leaves over goes into more passes.
            let spare = (time.seconds - self.forecast.seconds(&work, bytes)).max(0.0);
            work.min_time_seconds += (spare / work.codecs()).min(Settings::DEFAULT_TIME_SECONDS);
        }

        let (runs, min_time_seconds) = (Some(work.runs), Some(work.min_time_seconds));
        let settings = Settings { runs, min_time_seconds, ..Settings::default() };
        let specs = Vec::from_iter(chosen.into_iter().map(|contender| contender.spec));
        let measured = self.measure(&specs, &sample, &settings, Some(time.deadline))?;
        // A round that was stopped would have taken longer still.
        let seconds = began.elapsed().as_secs_f64() * if measured.is_some() { 1.0 } else { 1.5 };
        self.forecast.learn(&work, bytes, seconds);
        let Some(mut ranked) = measured.filter(|all| !all.is_empty()) else { return Ok(None) };
        self.needs.rank(&mut ranked);
        let mut round = Round { sample, ranked };
        contenders::prefer_longer_windows(&self.ladders, &self.needs, &mut round);
        Ok(Some(round))
    }

    /// The figures of those `specs` that did not fail, or None if time ran out.
    fn measure(
        &mut self,
        specs: &[String],
        sample: &Sample,
        settings: &Settings,
        deadline: Option<Instant>,
    ) -> Result<Option<Vec<Figures>>> {
        let mut description = RunDescription { settings: settings.clone(), ..Default::default() };
        description.dictionaries.extend(self.dictionaries.iter().flat_map(|all| all.named.clone()));
        let mut candidates = BTreeMap::new();
        // Where the sample has nothing but copies of the training files, no dictionary can be judged.
        let has_seen = |all: &Dictionaries| sample.inputs.iter().any(|input| all.have_seen(input));
        let is_fair = !self.dictionaries.as_ref().is_some_and(has_seen);
        for spec in
            specs.iter().filter(|spec| is_fair || self.ladders.with_dictionary(spec).is_none())
        {
            let run_as = self.ladders.with_dictionary(spec).unwrap_or(spec).clone();
            description.codecs.push(CodecChoice::Spec(run_as.clone()));
            candidates.insert(run_as, spec);
        }
        let (harness, options) = (self.harness, RunOptions { deadline, ..RunOptions::default() });
        let (inputs, specs) = (sample.inputs.clone(), harness.specs(&description)?);
        let ended = harness.run(&description, inputs, specs, &options, &mut |_| Ok(()))?;
        harness.fail_if_cancelled()?;
        if let Err(ltcb_runner::Error::Interrupted) = ended.outcome {
            self.was_cut_short = true;
            return Ok(None);
        }
        let results = ended.outcome.map(|()| ended.results)?;
        let mut measured = Vec::new();
        for mut figures in summarize(&results).iter().filter_map(Figures::of) {
            if figures.codec == YARDSTICK {
                self.forecast.yardstick_speeds = figures.speeds;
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
}

fn work_of(contenders: &[Contender], runs: u32) -> Work {
    let speeds = contenders.iter().map(|contender| contender.like.speeds).collect();
    Work { speeds, runs, min_time_seconds: BRIEF_TIME_SECONDS }
}
