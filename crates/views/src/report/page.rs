//! The sections of the HTML report.

use ltcb_report::plot::PlotError;
use ltcb_report::{Format, Page};

use super::tables::{Report, TableKind};
use super::{history, pareto, sweep};

const SECTIONS: [(&str, &[TableKind]); 9] = [
    ("Failures", &[TableKind::Failures]),
    ("Summary", &[TableKind::Summary]),
    ("Sweeps", &[TableKind::Grid]),
    ("File by file", &[TableKind::Bpc]),
    ("Which one should I use?", &[TableKind::Winners, TableKind::Link]),
    ("Leaderboard", &[TableKind::Leaderboard]),
    ("History", &[TableKind::History]),
    ("Every row", &[TableKind::Rows]),
    ("Provenance", &[TableKind::Runs, TableKind::Codecs, TableKind::Files]),
];

impl Report {
    /// A page with these `kinds` of table and their plots. If `kinds` is empty, all but the rows.
    pub fn page(&self, kinds: &[TableKind]) -> Result<Page, PlotError> {
        let codecs = self.selection.iter().flat_map(|selection| &selection.merged.results.codecs);
        let title = self.title.as_deref().unwrap_or("Compression report");
        let mut page = Page::new(title, codecs.map(|info| info.codec.clone()).collect());
        self.warnings().iter().for_each(|warning| page.warning(warning));
        let is_wanted = |kind: &&TableKind| match kinds {
            [] => **kind != TableKind::Rows,
            chosen => chosen.contains(kind),
        };
        for (heading, section) in SECTIONS {
            // Markdown's tables mark the best figure in bold, as a page should.
            let wanted = section.iter().filter(is_wanted);
            let tables =
                Vec::from_iter(wanted.flat_map(|kind| self.tables_of(*kind, Format::Markdown)));
            if tables.is_empty() {
                continue;
            }
            page.heading(heading);
            if let ([TableKind::History], Some(history)) = (section, &self.history) {
                page.plot(&history::figure(history))?;
            }
            tables.into_iter().for_each(|table| page.table(table));
            if let ([TableKind::Summary], Some(selection)) = (section, &self.selection) {
                let figure = |corpus| {
                    pareto::figure_of(selection, [corpus].into_iter(), &self.directions())
                        .or_else(|| sweep::figure_of(selection, [corpus].into_iter()))
                };
                for figure in selection.corpora().filter_map(figure) {
                    page.plot(&figure)?;
                }
            }
        }
        Ok(page)
    }
}
