//! The merged results, filtered and sorted as the user asked.

use std::collections::HashSet;

use ltcb_analysis::merge::{Merged, drop_times};
use ltcb_analysis::{SortKey, Summary, summarize};
use ltcb_report::Note;
use ltcb_results::{Direction, History, Results};
use ltcb_runner::Registry;

use crate::entered::Entered;
use crate::error::{Error, Result};
use crate::names::{NamedResults, codec_in, distinct, find, grouped, matching};
use crate::tables::labels;

/// The results that a report shows, with their summaries in the order to show them in.
pub struct Selection {
    pub(super) merged: Merged,
    /// Corpus by corpus, without the codecs that have no row there.
    pub(super) summaries: Vec<Summary>,
    /// The codecs whose times were left out, because of where they were measured.
    lost_times: HashSet<String>,
}

impl Selection {
    pub fn results(&self) -> &Results {
        &self.merged.results
    }

    /// The summaries of each corpus. None is empty.
    pub(super) fn corpora(&self) -> impl Iterator<Item = &[Summary]> {
        self.summaries.chunk_by(|a, b| a.corpus == b.corpus)
    }

    /// Why those of `summaries` that have sizes have no times.
    pub(super) fn untimed<'a>(
        &self,
        summaries: impl IntoIterator<Item = &'a Summary>,
    ) -> Vec<Note> {
        let is_untimed =
            |s: &&Summary| s.totals.is_some() && s.speed(Direction::Compress).is_none();
        let why = |Summary { codec, corpus, .. }: &Summary| {
            let mut rows = self.results().rows.iter();
            if labels::is_entered(self.results(), codec) {
                "only a size was entered"
            } else if self.lost_times.contains(codec) {
                "times from another machine are left out"
            } else if rows.any(|row| row.is_timed() && row.codec == *codec && row.corpus == *corpus)
            {
                "only some of the files were timed"
            } else {
                "the run measured only sizes"
            }
        };
        let untimed = summaries.into_iter().filter(is_untimed).map(|s| (why(s), s));
        let note = |alike: Vec<(&str, &Summary)>| {
            let (why, codecs) = (alike[0].0, distinct(alike.iter().map(|(_, s)| &*s.codec)));
            match (&codecs[..], alike.len() == self.summaries.len()) {
                (_, true) => Note::new(format!("No codec has times: {why}.")),
                ([codec], _) => Note::new(format!("{codec} has no times: {why}.")).of_codec(codec),
                _ => Note::new(format!("{} have no times: {why}.", codecs.join(", "))),
            }
        };
        grouped(untimed, |(why, _)| *why).into_iter().map(note).collect()
    }
}

/// The parts of the results that the user asked for. An empty list stands for all.
pub struct Filter<'a> {
    /// Specs, sweeps or patterns.
    pub codecs: &'a [String],
    /// Names or patterns.
    pub corpora: &'a [String],
    /// Names or patterns.
    pub files: &'a [String],
    /// The only machine or processor whose times are kept.
    pub machine: &'a Option<String>,
    /// Keep times from different processors.
    pub mix_machines: bool,
    /// With none, the codecs are as they were run.
    pub order: Option<SortKey>,
    /// Sizes to set beside the measured ones.
    pub entered: &'a [Entered],
    /// Each is `SPEC=NAME`.
    pub renamings: &'a [String],
}

impl Filter<'_> {
    /// None if there are no `runs`.
    pub(super) fn select(
        &self,
        runs: Vec<NamedResults>,
        registry: &Registry,
    ) -> Result<Option<Selection>> {
        let mut runs = runs.into_iter();
        let Some(first) = runs.next() else { return Ok(None) };
        let mut merged = Merged::new(first.results);
        for NamedResults { name, results } in runs {
            let conflict = |conflict| Error::Request(format!("{name}: {conflict}"));
            merged.add(results).map_err(conflict)?;
        }
        let results = &mut merged.results;
        let (mut renamings, mut entered) = (Vec::new(), self.entered.to_vec());
        for typed in self.renamings {
            let of_entered = self.entered.iter().enumerate().find_map(|(index, one)| {
                let name = typed.strip_prefix(&one.name)?.strip_prefix('=')?.trim();
                (!name.is_empty()).then_some((index, name))
            });
            match (renaming(results, registry, typed), of_entered) {
                (Err(_), Some((index, name))) => entered[index].name = name.into(),
                (found, _) => renamings.push(found?),
            }
        }
        self.filter(results, registry)?;
        rename(results, &renamings)?;
        let timed = |results: &Results| {
            let rows = results.rows.iter().filter(|row| row.is_timed());
            HashSet::<_>::from_iter(rows.map(|row| row.codec.clone()))
        };
        let timed_before = timed(results);
        self.keep_machine(results)?;
        entered.iter().try_for_each(|entered| entered.add_to(results))?;
        let warning = "The averages are over the chosen files, not whole corpora.";
        let has_averages = !self.files.is_empty() && results.files.len() > 1;
        merged.warnings.extend(has_averages.then(|| warning.into()));
        merged.check_machines(self.mix_machines);

        let measured: HashSet<_> =
            merged.results.rows.iter().map(|row| (&row.corpus, &row.codec)).collect();
        let mut summaries = summarize(&merged.results);
        summaries.retain(|summary| measured.contains(&(&summary.corpus, &summary.codec)));
        if let Some(key) = self.order {
            key.sort(&mut summaries);
        }
        let lost_times = &timed_before - &timed(&merged.results);
        Ok(Some(Selection { merged, summaries, lost_times }))
    }

    fn filter(&self, results: &mut Results, registry: &Registry) -> Result<()> {
        let labels = results.labels();
        let codecs =
            Chosen::among(self.codecs, &labels, |typed| codec_in(results, registry, typed))?;
        let corpora =
            Chosen::new("corpus", self.corpora, results.files.iter().map(|f| &*f.corpus))?;
        results.files.retain(|file| corpora.has(&file.corpus));
        let files = Chosen::new("file", self.files, results.files.iter().map(|f| &*f.file))?;
        results.files.retain(|file| files.has(&file.file));
        results.codecs.retain(|info| codecs.has(&info.codec));
        results
            .rows
            .retain(|r| corpora.has(&r.corpus) && files.has(&r.file) && codecs.has(&r.codec));
        Ok(())
    }

    fn keep_machine(&self, results: &mut Results) -> Result<()> {
        let names = results.rows.iter().flat_map(|row| [&*row.node, &row.cpu]);
        let machine = Chosen::new("machine", self.machine.as_slice(), names)?;
        let rows = results.rows.iter_mut();
        rows.filter(|row| !machine.has(&row.node) && !machine.has(&row.cpu)).for_each(drop_times);
        Ok(())
    }

    pub(super) fn history(&self, mut history: History) -> Result<History> {
        let readings = || history.commits.iter().flat_map(|commit| &commit.readings);
        let codecs = Chosen::new("codec", self.codecs, readings().map(|r| &*r.codec))?;
        let corpora = Chosen::new("corpus", self.corpora, readings().map(|r| &*r.corpus))?;
        for commit in &mut history.commits {
            commit.readings.retain(|r| codecs.has(&r.codec) && corpora.has(&r.corpus));
        }
        Ok(history)
    }
}

/// The label and its new name. Both halves of `SPEC=NAME` may hold `=`, so the longest spec wins.
fn renaming(results: &Results, registry: &Registry, typed: &str) -> Result<(String, String)> {
    let mut found = Err(Error::Request(format!("--rename {typed}: write it like xz:9=XZ")));
    for (at, _) in typed.rmatch_indices('=').filter(|(at, _)| !typed[at + 1..].trim().is_empty()) {
        found = codec_in(results, registry, &typed[..at]).and_then(|labels| match labels[..] {
            [label] => Ok((label.into(), typed[at + 1..].trim().into())),
            _ => Err(Error::Request(format!("--rename {typed}: that is several codecs"))),
        });
        if found.is_ok() {
            break;
        }
    }
    found
}

fn rename(results: &mut Results, renamings: &[(String, String)]) -> Result<()> {
    let new_name =
        |label: &str| renamings.iter().rfind(|(old, _)| old == label).map(|(_, new)| new);
    for info in &mut results.codecs {
        let Some(name) = new_name(&info.codec) else { continue };
        info.renamed_from = Some(std::mem::replace(&mut info.codec, name.clone()));
    }
    for row in &mut results.rows {
        new_name(&row.codec).into_iter().for_each(|name| row.codec.clone_from(name));
    }
    match grouped(results.labels().into_iter(), |label| *label).iter().find(|same| same.len() > 1) {
        Some(same) => Err(Error::Request(format!("--rename would call two codecs `{}`", same[0]))),
        None => Ok(()),
    }
}

/// The names that the user picked. An empty set stands for all.
struct Chosen(HashSet<String>);

impl Chosen {
    fn new<'a>(kind: &str, typed: &[String], all: impl Iterator<Item = &'a str>) -> Result<Self> {
        let names = distinct(all);
        Self::among(typed, &names, |typed| Ok(vec![find(kind, typed, &names)?]))
    }

    /// What is no name may be a pattern. So a file called `a[1]` is still found by its name.
    fn among<'a>(
        typed: &[String],
        names: &[&'a str],
        find: impl Fn(&str) -> Result<Vec<&'a str>>,
    ) -> Result<Self> {
        let found = typed.iter().map(|typed| {
            find(typed).or_else(|unknown| {
                Some(matching(typed, names)).filter(|fits| !fits.is_empty()).ok_or(unknown)
            })
        });
        let found = found.collect::<Result<Vec<_>>>()?.concat();
        Ok(Self(found.into_iter().map(String::from).collect()))
    }

    fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.contains(name)
    }
}
