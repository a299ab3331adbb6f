//! Measures settings on a sample, within the time that there is.

use std::collections::HashSet;
use std::time::Instant;

use ltcb_analysis::summarize;
use ltcb_results::{CodecChoice, Results, RunDescription, Settings};
use ltcb_runner::{Error as RunError, FOLDS, Harness, RunOptions};

use super::contenders::Contender;
use super::data::Data;
use super::dictionaries::Dictionaries;
use super::forecast::{Effort, Forecast};
use super::guide::Guide;
use super::ladders::Ladders;
use super::needs::{Figures, STORE};
use super::sample::Sample;
use super::uncertainty::add_error_of_drawing;
use crate::error::Result;
use crate::names::distinct;

pub struct Trials<'a> {
    pub harness: Harness<'a>,
    pub data: Data,
    pub ladders: Ladders,
    pub dictionaries: Dictionaries,
    /// For the last round's sample.
    pub guide: Option<Guide>,
    forecast: Forecast,
    pub tried: HashSet<String>,
    /// Settings that failed, and are not tried again.
    pub failed: HashSet<String>,
    pub was_cut_short: bool,
}

impl<'a> Trials<'a> {
    pub fn new(
        harness: Harness<'a>,
        data: Data,
        ladders: Ladders,
        dictionaries: Dictionaries,
    ) -> Self {
        let (forecast, (tried, failed, was_cut_short)) = (Forecast::new(), Default::default());
        Self {
            harness,
            data,
            ladders,
            dictionaries,
            guide: None,
            forecast,
            tried,
            failed,
            was_cut_short,
        }
    }

    /// About how long it takes to measure `batch`, with the plain copy that is timed beside it.
    pub fn seconds(&self, batch: &[Contender], effort: Effort) -> f64 {
        let effort = effort.for_batch(batch);
        let speeds = batch.iter().filter(|one| one.spec != STORE).map(|one| one.speeds);
        let coding =
            speeds.chain([[f64::INFINITY; 2]]).map(|speeds| self.forecast.seconds(speeds, effort));
        let families = batch.iter().filter_map(|one| self.ladders.dictionary_of(&one.spec));
        let folds = if effort.in_folds { distinct(families).len() * FOLDS } else { 0 };
        let trained_on = effort.bytes * (1.0 - 1.0 / FOLDS as f64);
        coding.sum::<f64>() + folds as f64 * self.dictionaries.seconds_to_train(trained_on)
    }

    /// Trains the dictionaries of `families` anew, without the messages of `sample`. Settings that
    /// need another dictionary are tried no more.
    pub fn hold_out(&mut self, sample: &Sample, families: &[&str]) -> Result<()> {
        self.dictionaries = match families {
            [] => Dictionaries::default(),
            _ => self.dictionaries.again(self.harness, families, &self.data, sample)?,
        };
        self.leave_out_untrained();
        Ok(())
    }

    fn leave_out_untrained(&mut self) {
        let is_trained = |family| self.dictionaries.named.iter().any(|one| one.name == family);
        let is_untrained =
            |spec: &&String| self.ladders.dictionary_of(spec).is_some_and(|one| !is_trained(one));
        self.failed.extend(self.ladders.each().flatten().filter(is_untrained).cloned());
    }

    /// Like [`measure`](Self::measure), and learns from the time that it takes.
    pub fn measure_batch(
        &mut self,
        batch: &[Contender],
        sample: &Sample,
        effort: Effort,
        deadline: Option<Instant>,
    ) -> Result<Vec<Figures>> {
        let (began, forecast) = (Instant::now(), self.seconds(batch, effort));
        let specs = Vec::from_iter(batch.iter().map(|one| one.spec.clone()));
        let measured = self.measure(&specs, sample, effort.for_batch(batch), deadline)?;
        self.was_cut_short |= measured.is_empty();
        self.forecast.learn(forecast, began.elapsed().as_secs_f64());
        Ok(measured)
    }

    /// The figures of the plain copy, and of those `specs` that did not fail. There are none if
    /// `deadline` comes first.
    pub fn measure(
        &mut self,
        specs: &[String],
        sample: &Sample,
        effort: Effort,
        deadline: Option<Instant>,
    ) -> Result<Vec<Figures>> {
        let (runs, min_time_seconds) = (Some(effort.runs), Some(effort.min_time_seconds));
        let settings = Settings { runs, min_time_seconds, ..Settings::default() };
        let mut description = RunDescription { settings, ..RunDescription::default() };
        description.dictionaries.clone_from(&self.dictionaries.named);
        for spec in specs {
            let run_as = self.ladders.with_dictionary(spec).filter(|_| !effort.in_folds);
            description.codecs.push(CodecChoice::Spec(run_as.unwrap_or_else(|| spec.clone())));
        }
        let labelled = self.harness.specs(&description)?.into_iter().zip(specs);
        let labelled = labelled.map(|(spec, label)| spec.with_label(label.clone())).collect();
        let options = RunOptions { deadline, trial_beside: Some(STORE), ..RunOptions::default() };
        let ended =
            self.harness
                .run(&description, sample.inputs.clone(), labelled, &options, &mut |_| Ok(()));
        self.harness.fail_if_cancelled()?;
        match ended.and_then(|ended| ended.outcome.map(|()| ended.results)) {
            Ok(results) => Ok(self.figures_of(&results, sample, effort.is_final)),
            Err(RunError::Interrupted) => Ok(Vec::new()),
            // Too few of the messages differ to train in folds.
            Err(RunError::Spec { spec, cause }) if specs.contains(&spec) => {
                self.harness.warn(&format!("no dictionary is tried: {cause}"));
                self.dictionaries = Dictionaries::default();
                self.leave_out_untrained();
                let rest = Vec::from_iter(
                    specs
                        .iter()
                        .filter(|one| **one != spec && !self.failed.contains(*one))
                        .cloned(),
                );
                self.measure(&rest, sample, effort, deadline)
            }
            Err(error) => Err(error.into()),
        }
    }

    fn figures_of(&mut self, results: &Results, sample: &Sample, are_final: bool) -> Vec<Figures> {
        for row in &results.rows {
            if let Some(reason) = &row.reason
                && self.failed.insert(row.codec.clone())
            {
                self.harness.warn(&format!("left out {}: {}: {reason}", row.codec, row.status));
            }
        }
        let mut measured = Vec::from_iter(
            summarize(results).iter().filter_map(|summary| Figures::of(summary, are_final)),
        );
        for figures in &mut measured {
            let rows = Vec::from_iter(results.rows.iter().filter(|row| row.codec == figures.codec));
            let share = sample.extent.bytes as f64 / self.data.bytes as f64;
            add_error_of_drawing(figures, &rows, share, self.guide.as_ref());
            // A call takes as much longer as its message is.
            let longest = self.data.longest_message.filter(|_| sample.extent.doublings > 0.0);
            let growth =
                longest.map_or(1.0, |bytes| bytes as f64 / sample.extent.longest_message as f64);
            figures.latency_seconds = figures.latency_seconds.map(|seconds| seconds * growth);
            self.tried.insert(figures.codec.clone());
        }
        measured
    }
}
