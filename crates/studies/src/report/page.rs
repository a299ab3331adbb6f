//! The sections of the HTML report.

use ltcb_analysis::Summary;
use ltcb_report::plot::PlotError;
use ltcb_report::{Format, Note, Page, PageCodec, Table};
use ltcb_results::{CodecInfo, Direction};

use super::selection::Selection;
use super::tables::{Report, TableKind};
use super::{answer, failures, history, link};
use crate::tables::{counted, doubts, labels, notes};

/// A heading, and its tables.
type Section = (&'static str, &'static [TableKind]);

/// They follow the answer and the plots, but the summary of many files comes before its plots.
const SECTIONS: [Section; 9] = [
    ("Summary", &[TableKind::Summary, TableKind::Worst]),
    ("Failures", &[TableKind::Failures]),
    ("Which one should I use?", &[TableKind::Winners, TableKind::Link]),
    ("Sweeps", &[TableKind::Grid]),
    ("File by file", &[TableKind::Bpc]),
    ("Leaderboard", &[TableKind::Leaderboard]),
    ("History", &[TableKind::History]),
    ("Every row", &[TableKind::Rows]),
    ("Provenance", &[TableKind::Runs, TableKind::Codecs, TableKind::Files]),
];

/// What the words of the first screen mean.
const SIZE_WORDS: &str =
    "Ratio: original size over compressed. bpc: compressed bits per original byte.";
const SPEED_WORDS: &str = " ±: a speed's uncertainty. Frontier: the codecs that no other beats in both \
    size and speed, the fastest first.";

impl Report<'_> {
    /// A page with the chosen tables and their plots, or else with all but the rows.
    pub fn page(&self) -> Result<Page, PlotError> {
        let title = self.request.title.unwrap_or("Compression report");
        let codecs = self.selection.iter().flat_map(|selection| self.page_codecs(selection));
        let corpora = self.selection.as_ref().map(|selection| selection.results().corpora());
        let mut page = Page::new(title, codecs.collect(), &corpora.unwrap_or_default());
        self.warnings().iter().for_each(|warning| page.warning(warning));
        let selection = self.selection.as_ref().filter(|_| self.is_wanted(TableKind::Summary));
        if let Some(selection) = selection {
            self.add_answer(&mut page, selection);
        }
        let (before, after): (&[_], &[_]) =
            if self.has_many_files() { SECTIONS.split_at(1) } else { (&[], &SECTIONS) };
        before.iter().try_for_each(|&section| self.add_section(&mut page, section))?;
        if let Some(selection) = selection {
            let figure = |codecs: &[_]| self.figure_of(selection, &[codecs]);
            let figures = Vec::from_iter(
                selection.corpora().filter_map(|codecs| Some((&codecs[0].corpus, figure(codecs)?))),
            );
            if !figures.is_empty() {
                page.heading("Plots");
            }
            for (corpus, figure) in figures {
                page.of_corpus(corpus, |page| page.plot(figure))?;
            }
        }
        after.iter().try_for_each(|&section| self.add_section(&mut page, section))?;
        Ok(page)
    }

    fn is_wanted(&self, kind: TableKind) -> bool {
        match (self.request.tables, kind) {
            ([], TableKind::Worst) => self.has_many_files(),
            ([], kind) => kind != TableKind::Rows,
            (chosen, kind) => chosen.contains(&kind),
        }
    }

    fn page_codecs(&self, selection: &Selection) -> Vec<PageCodec> {
        let describe = |info: &CodecInfo| {
            let on = |corpus: &str| {
                let is_it = |s: &&Summary| s.codec == info.codec && s.corpus == corpus;
                let summary = selection.summaries.iter().find(is_it)?;
                let speed = |way| summary.speed(way).filter(|_| self.directions().contains(&way));
                Some(Direction::BOTH.map(|way| Some(speed(way)?.bytes_per_second / 1e6)))
            };
            let speeds = selection.results().corpora().into_iter().map(on).collect();
            let (shown, family) = (labels::shown_label(info), labels::last_name(info));
            PageCodec { label: info.codec.clone(), shown, family, speeds }
        };
        selection.results().codecs.iter().map(describe).collect()
    }

    fn add_answer(&self, page: &mut Page, selection: &Selection) {
        let (results, directions) = (selection.results(), self.directions());
        let answers = selection
            .corpora()
            .map(|codecs| (codecs, answer::questions(results, codecs, &directions)));
        let answers = Vec::from_iter(answers.filter(|(_, questions)| !questions.is_empty()));
        if !answers.is_empty() {
            page.heading("The best codecs");
            let has_speeds = answers.iter().any(|(_, questions)| questions.len() > 1);
            let words =
                if has_speeds { SIZE_WORDS.to_owned() + SPEED_WORDS } else { SIZE_WORDS.into() };
            page.notes([words]);
            for (codecs, questions) in &answers {
                let corpus = &codecs[0].corpus;
                page.of_corpus(corpus, |page| {
                    page.answer(
                        &format!("On {}", labels::data_name_with_count(results, corpus)),
                        questions,
                    );
                    page.notes(selection.untimed(*codecs));
                });
            }
            page.notes(doubts::notes(selection.summaries.iter().map(doubts::of_summary)));
            page.notes(
                notes::on_sizes(results, &Vec::from_iter(selection.corpora()))
                    .into_iter()
                    .map(Note::new)
                    .chain(notes::on_dictionaries(results)),
            );
        }
        if let failed @ 1.. = failures::failed_rows(results).len() {
            let rule = "A codec that failed on a file is not ranked on its corpus.";
            page.warning(&format!("In all, {} failed. {rule}", counted(failed, "row")));
        }
    }

    fn add_section(&self, page: &mut Page, (heading, kinds): Section) -> Result<(), PlotError> {
        // Markdown's tables mark the best figure in bold, as a page should.
        let wanted = kinds.iter().filter(|kind| self.is_wanted(**kind));
        let tables = wanted.map(|kind| (*kind, self.tables_of(*kind, Format::Markdown)));
        let is_shown =
            |(_, tables): &(_, Vec<_>)| !tables.is_empty() || !self.request.tables.is_empty();
        let tables = Vec::from_iter(tables.filter(is_shown));
        if tables.is_empty() {
            return Ok(());
        }
        page.heading(heading);
        if let ([TableKind::History], Some(history)) = (kinds, &self.history) {
            page.plot(history::figure(history))?;
        }
        tables.into_iter().for_each(|(kind, tables)| self.add_tables(page, kind, &tables));
        Ok(())
    }

    fn add_tables(&self, page: &mut Page, kind: TableKind, tables: &[Table]) {
        match (kind, &self.selection) {
            _ if tables.is_empty() => {
                page.notes([format!("This table {}.", self.why_empty(kind).unwrap_or_default())])
            }
            (TableKind::Winners, Some(selection)) => {
                let name = labels::shown_labels(&selection.results().codecs);
                let choices = selection.corpora().filter_map(|codecs| link::choices(codecs, &name));
                for (table, all) in tables.iter().zip(choices) {
                    page.winners(table, &Vec::from_iter(all.into_iter().map(|(choice, _)| choice)));
                }
            }
            (TableKind::Bpc | TableKind::Files, Some(selection))
                if self.request.tables.is_empty() && self.has_many_files() =>
            {
                let what = if kind == TableKind::Bpc { "bpc" } else { "checksums" };
                let files = counted(selection.results().files.len(), "file");
                page.folded(&format!("Show the {what} of all {files}"), tables);
            }
            _ => page.tables(tables),
        }
    }
}
