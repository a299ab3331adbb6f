//! The sections of the HTML report.

use ltcb_report::plot::PlotError;
use ltcb_report::{Format, Page, Table};
use ltcb_results::Direction;

use super::selection::Selection;
use super::tables::{Report, TableKind};
use super::{answer, failures, history, link};
use crate::tables::{counted, labels, notes, worst};

const SUMMARY: (&str, &[TableKind]) = ("Summary", &[TableKind::Summary, TableKind::Worst]);
/// What follows the answer, the plots and the summary.
const SECTIONS: [(&str, &[TableKind]); 8] = [
    ("Failures", &[TableKind::Failures]),
    ("Which one should I use?", &[TableKind::Winners, TableKind::Link]),
    ("Sweeps", &[TableKind::Grid]),
    ("File by file", &[TableKind::Bpc]),
    ("Leaderboard", &[TableKind::Leaderboard]),
    ("History", &[TableKind::History]),
    ("Every row", &[TableKind::Rows]),
    ("Provenance", &[TableKind::Runs, TableKind::Codecs, TableKind::Files]),
];

impl Report<'_> {
    /// A page with the chosen tables and their plots, or else with all but the rows.
    pub fn page(&self) -> Result<Page, PlotError> {
        let codecs = self.selection.iter().flat_map(|selection| &selection.merged.results.codecs);
        let title = self.request.title.unwrap_or("Compression report");
        let page = Page::new(title, codecs.map(|info| info.codec.clone()).collect());
        let mut writer = PageWriter { report: self, kinds: self.request.tables, page };
        self.warnings().iter().for_each(|warning| writer.page.warning(warning));
        if let Some(selection) = &self.selection {
            writer.describe_codecs(selection);
        }
        match self.selection.as_ref().filter(|_| writer.is_wanted(TableKind::Summary)) {
            Some(selection) if self.has_many_files() => {
                writer.answer(selection);
                writer.section(SUMMARY)?;
                writer.plots(selection)?;
            }
            Some(selection) => {
                writer.answer(selection);
                writer.plots(selection)?;
                writer.section(SUMMARY)?;
            }
            None => writer.section(SUMMARY)?,
        }
        SECTIONS.into_iter().try_for_each(|section| writer.section(section))?;
        Ok(writer.page)
    }
}

struct PageWriter<'a> {
    report: &'a Report<'a>,
    /// What the user asked for. Empty for the usual.
    kinds: &'a [TableKind],
    page: Page,
}

impl PageWriter<'_> {
    fn is_wanted(&self, kind: TableKind) -> bool {
        match (self.kinds, kind) {
            ([], TableKind::Worst) => self.report.has_many_files(),
            ([], kind) => kind != TableKind::Rows,
            (chosen, kind) => chosen.contains(&kind),
        }
    }

    fn describe_codecs(&mut self, selection: &Selection) {
        let directions = self.report.directions();
        for info in &selection.results().codecs {
            let summaries =
                selection.summaries.iter().filter(|summary| summary.codec == info.codec);
            let least_speed = |direction| {
                let speeds = summaries.clone().filter_map(|s| s.speed(direction));
                let least = speeds.map(|speed| speed.bytes_per_second / 1e6).reduce(f64::min);
                least.filter(|_| directions.contains(&direction))
            };
            let (shown, family) = (labels::shown_label(info), labels::last_name(info));
            self.page.describe(&info.codec, &shown, &family, Direction::BOTH.map(least_speed));
        }
    }

    fn answer(&mut self, selection: &Selection) {
        let (results, directions) = (selection.results(), self.report.directions());
        let answers = selection.corpora().map(|codecs| {
            let title = format!("On {}", labels::data_name_with_count(results, &codecs[0].corpus));
            (title, answer::questions(results, codecs, &directions))
        });
        let answers = Vec::from_iter(answers.filter(|(_, questions)| !questions.is_empty()));
        if !answers.is_empty() {
            self.page.heading("The best codecs");
            let has_speeds = answers.iter().any(|(_, questions)| questions.len() > 1);
            answers.into_iter().for_each(|(title, questions)| self.page.answer(title, questions));
            if has_speeds {
                self.page.note(
                    "A frontier lists the codecs that no other beats in both size and speed, from \
                     the fastest to the smallest. Speeds within each other's ± may be equal.",
                );
            }
            let notes = notes::on_sizes(results).into_iter().chain(notes::on_dictionaries(results));
            notes.for_each(|note| self.page.note(note));
        }
        if let failed @ 1.. = failures::failed_rows(results).len() {
            self.page.warning(format!(
                "{} failed. A codec that failed on a file is not ranked on its corpus.",
                counted(failed, "row")
            ));
        }
    }

    fn plots(&mut self, selection: &Selection) -> Result<(), PlotError> {
        let figure = |corpus| self.report.figure_of(selection, &[corpus]);
        let figures = Vec::from_iter(selection.corpora().filter_map(figure));
        if !figures.is_empty() {
            self.page.heading("Plots");
        }
        figures.iter().try_for_each(|figure| self.page.plot(figure))
    }

    fn section(&mut self, (heading, kinds): (&str, &[TableKind])) -> Result<(), PlotError> {
        // Markdown's tables mark the best figure in bold, as a page should.
        let wanted = kinds.iter().filter(|kind| self.is_wanted(**kind));
        let tables = wanted.map(|kind| (*kind, self.report.tables_of(*kind, Format::Markdown)));
        let is_shown = |(_, tables): &(_, Vec<_>)| !tables.is_empty() || !self.kinds.is_empty();
        let tables = Vec::from_iter(tables.filter(is_shown));
        if tables.is_empty() {
            return Ok(());
        }
        self.page.heading(heading);
        if let ([TableKind::History], Some(history)) = (kinds, &self.report.history) {
            self.page.plot(&history::figure(history))?;
        }
        tables.into_iter().for_each(|(kind, tables)| self.tables(kind, tables));
        Ok(())
    }

    fn tables(&mut self, kind: TableKind, tables: Vec<Table>) {
        let report = self.report;
        match (kind, &report.selection) {
            _ if tables.is_empty() => {
                let needs = report.why_empty(kind).unwrap_or_default();
                self.page.note(format!("This table {needs}."));
            }
            (TableKind::Winners, Some(selection)) => {
                let name = labels::shown_labels(&selection.results().codecs);
                let choices =
                    selection.corpora().filter_map(|codecs| link::for_page(codecs, &name));
                tables
                    .into_iter()
                    .zip(choices)
                    .for_each(|(table, all)| self.page.winners(table, all));
            }
            (TableKind::Bpc | TableKind::Files, Some(selection))
                if self.kinds.is_empty() && worst::has_many_files(selection.results()) =>
            {
                let what = if kind == TableKind::Bpc { "bpc" } else { "checksums" };
                let files = counted(selection.results().files.len(), "file");
                self.page.folded(format!("Show the {what} of all {files}"), tables);
            }
            _ => tables.into_iter().for_each(|table| self.page.table(table)),
        }
    }
}
