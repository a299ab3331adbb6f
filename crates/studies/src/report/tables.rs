//! Which tables a report has.

use ltcb_analysis::Memory;
use ltcb_report::plot::Figure;
use ltcb_report::{Format, Table};
use ltcb_results::{Direction, History};

use super::selection::Selection;
use super::{columns, failures, grid, history, link, pareto, provenance, sweep};
use crate::tables::cells::is_for_scripts;
use crate::tables::{notes, rows, specs, summary, sweeps, worst};

/// A kind of table, as `docs/reports.md` describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableKind {
    /// Files down and codecs across, as in the papers.
    Bpc,
    /// A line for each codec.
    Summary,
    /// The time to compress, send and decompress.
    Link,
    /// The quickest codec for each range of link speeds.
    Winners,
    /// Ranks in the Large Text Compression Benchmark.
    Leaderboard,
    /// The rows that are not ok.
    Failures,
    /// The commits that changed bpc.
    History,
    /// When, where and how each run was made.
    Runs,
    /// Each codec's version and parameters.
    Codecs,
    /// Each file's checksum.
    Files,
    /// A line for each file and codec.
    Rows,
    /// The sizes of a sweep of two or more parameters.
    Grid,
    /// The files that each codec compressed least.
    Worst,
}

/// All that a report can show.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The results, if there are any.
    pub selection: Option<Selection>,
    /// The history, if there is one.
    pub history: Option<History>,
    /// The tables of [`leaderboard::tables`](crate::leaderboard::tables).
    pub leaderboards: Vec<Table>,
    /// The speeds of links, in bits per second.
    pub links: Vec<f64>,
    /// The only direction whose times and memory are shown. None is both.
    pub direction: Option<Direction>,
    /// The title of the plot and of the page, in place of the usual one.
    pub title: Option<String>,
}

impl Report {
    /// What a reader of the figures must be told.
    pub fn warnings(&self) -> &[String] {
        self.selection.as_ref().map_or(&[], |selection| &selection.merged.warnings)
    }

    /// The tables of these `kinds`, or the usual ones if that is empty. The last has the warnings.
    pub fn tables(&self, kinds: &[TableKind], format: Format) -> Vec<Table> {
        use TableKind::*;
        let leaves_out_files = kinds.is_empty() && self.has_many_files();
        let kinds: &[TableKind] = match (kinds, &self.selection) {
            ([], None) => &[History],
            ([], _) if is_for_scripts(format) => &[Rows],
            ([], _) if self.has_many_files() => {
                &[Summary, Worst, Grid, Link, Winners, Leaderboard, History, Runs]
            }
            ([], _) => &[Bpc, Summary, Grid, Link, Winners, Leaderboard, Failures, History, Runs],
            (kinds, _) => kinds,
        };
        let mut tables =
            Vec::from_iter(kinds.iter().flat_map(|kind| self.tables_of(*kind, format)));
        let noted_already = match (kinds.last(), &self.selection) {
            (Some(Summary), Some(Selection { merged, summaries })) => {
                notes::for_summary(&merged.results, Memory::shown_for(summaries))
            }
            _ => Vec::new(),
        };
        if let Some(last) = tables.last_mut() {
            if leaves_out_files {
                last.note("--table bpc or --table rows shows every file.");
            }
            let warnings = self.warnings().iter();
            warnings.filter(|text| !noted_already.contains(text)).for_each(|text| last.note(text));
        }
        tables
    }

    /// The history if there is one, or else size against speed, or with no times against a swept
    /// parameter. None if there is none of these.
    pub fn figure(&self) -> Option<Figure> {
        let figure = match &self.history {
            Some(history) => history::figure(history),
            None => {
                let selection = self.selection.as_ref()?;
                pareto::figure_of(selection, selection.corpora(), &self.directions())
                    .or_else(|| sweep::figure_of(selection, selection.corpora()))?
            }
        };
        Some(self.title.iter().fold(figure, Figure::with_title))
    }

    /// What a table of this kind needs, if there is none. It follows the table's name.
    pub fn why_empty(&self, kind: TableKind) -> Option<&'static str> {
        use TableKind::*;
        self.tables_of(kind, Format::Table).is_empty().then_some(match kind {
            History => "needs --history, with a file from `ltcb check --history`",
            _ if self.selection.is_none() => "needs a results file from `ltcb run --out`",
            Link | Winners => {
                "needs a codec with times for every file of a corpus: from one kind of \
                 processor, and from a run without --size-only"
            }
            Grid => "needs a sweep of two or more parameters, such as `zstd:1..3,window=18..20`",
            Leaderboard => "needs a run on enwik8 or enwik9, such as `ltcb run --corpus enwik8`",
            Failures => "lists the rows that failed, and none did",
            Bpc | Summary | Runs | Codecs | Files | Rows | Worst => {
                "needs at least one measured row"
            }
        })
    }

    pub(super) fn has_many_files(&self) -> bool {
        self.selection.iter().any(|selection| worst::has_many_files(selection.results()))
    }

    pub(super) fn directions(&self) -> Vec<Direction> {
        self.direction.map_or(Direction::BOTH.into(), |direction| vec![direction])
    }

    pub(super) fn tables_of(&self, kind: TableKind, format: Format) -> Vec<Table> {
        let mut tables = self.tables_of_both_directions(kind, format);
        if let (Some(direction), TableKind::Summary | TableKind::Rows) = (self.direction, kind) {
            tables.iter_mut().for_each(|table| columns::keep_direction(table, direction));
        }
        tables
    }

    fn tables_of_both_directions(&self, kind: TableKind, format: Format) -> Vec<Table> {
        let history = || Vec::from_iter(self.history.iter().map(history::table));
        let Some(selection) = &self.selection else {
            return if kind == TableKind::History { history() } else { Vec::new() };
        };
        let (results, summaries) = (&selection.merged.results, &selection.summaries);
        let corpora = selection.corpora();
        // Scripts get each label as it was typed.
        let name = specs::shown_labels(if is_for_scripts(format) { &[] } else { &results.codecs });
        match kind {
            TableKind::Bpc => corpora.map(|corpus| grid::table(results, corpus, format)).collect(),
            TableKind::Summary if is_for_scripts(format) => {
                vec![summary::for_scripts(results, summaries)]
            }
            TableKind::Summary => summary::for_people(results, summaries, format),
            TableKind::Grid => {
                corpora.flat_map(|corpus| sweeps::grids(results, corpus, format)).collect()
            }
            TableKind::Link => corpora
                .filter_map(|corpus| link::times(results, corpus, &name, &self.links))
                .collect(),
            TableKind::Winners => {
                corpora.filter_map(|corpus| link::winners(results, corpus, &name)).collect()
            }
            TableKind::Worst => worst::tables(results),
            TableKind::Leaderboard => self.leaderboards.clone(),
            TableKind::Failures => Vec::from_iter(failures::table(results, format)),
            TableKind::History => history(),
            TableKind::Runs => vec![provenance::runs(&selection.merged.runs)],
            TableKind::Codecs => vec![provenance::codecs(results)],
            TableKind::Files => vec![provenance::files(results)],
            TableKind::Rows if is_for_scripts(format) => vec![rows::for_scripts(results)],
            TableKind::Rows => rows::for_people(results),
        }
    }
}
