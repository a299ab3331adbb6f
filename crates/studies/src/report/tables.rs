//! Which tables a report has.

use std::borrow::Cow;

use ltcb_analysis::Summary;
use ltcb_report::plot::Figure;
use ltcb_report::{Format, Note, Table};
use ltcb_results::{Direction, History};
use ltcb_runner::Harness;

use super::selection::{Filter, Selection};
use super::{columns, failures, grid, history, link, pareto, provenance, sweep};
use crate::error::{Error, Result};
use crate::leaderboard;
use crate::names::NamedResults;
use crate::tables::summary::Extent;
use crate::tables::{is_for_scripts, labels, notes, rows, summary, sweeps, worst};

/// A kind of table, as `docs/reports.md` describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

impl TableKind {
    /// What `--table` calls each.
    pub const NAMES: &[(&str, Self)] = &[
        ("bpc", Self::Bpc),
        ("summary", Self::Summary),
        ("worst", Self::Worst),
        ("grid", Self::Grid),
        ("link", Self::Link),
        ("winners", Self::Winners),
        ("leaderboard", Self::Leaderboard),
        ("failures", Self::Failures),
        ("history", Self::History),
        ("runs", Self::Runs),
        ("codecs", Self::Codecs),
        ("files", Self::Files),
        ("rows", Self::Rows),
    ];
}

/// What the user asks of a report.
pub struct Request<'a> {
    /// Which results it shows.
    pub filter: Filter<'a>,
    /// Empty for the usual ones.
    pub tables: &'a [TableKind],
    /// Lists of the only columns to show.
    pub columns: &'a [String],
    /// None for a page.
    pub format: Option<Format>,
    /// The speeds of links, in bits per second.
    pub links: &'a [f64],
    /// The sizes of the codecs' zipped decompressors, for the leaderboards.
    pub decompressors: &'a [(String, u64)],
    /// The only direction whose times and memory are shown. None is both.
    pub direction: Option<Direction>,
    /// The title of the table, the plot and the page, in place of the usual one.
    pub title: Option<&'a str>,
    /// Whether tables and plots have notes under them.
    pub has_notes: bool,
}

impl Request<'_> {
    /// Refuses columns where it could not be clear which table is meant.
    pub fn check(&self) -> Result<()> {
        let mistake = match self.format {
            _ if self.columns.is_empty() => return Ok(()),
            None => "--columns is for a table, and not for the page",
            Some(format) if !self.tables.is_empty() || is_for_scripts(format) => return Ok(()),
            Some(_) => "--columns needs a --table, such as `--table summary`",
        };
        Err(Error::Request(mistake.into()))
    }
}

/// All that a report can show.
pub struct Report<'a> {
    pub(super) request: Request<'a>,
    pub(super) selection: Option<Selection>,
    pub(super) history: Option<History>,
    leaderboards: Vec<Table>,
}

impl<'a> Report<'a> {
    /// Merges `runs`, where the later of two rows wins, and keeps what was asked for.
    pub fn new(
        harness: Harness,
        request: Request<'a>,
        runs: Vec<NamedResults>,
        history: Option<History>,
    ) -> Result<Self> {
        if runs.is_empty()
            && !(request.filter.entered.is_empty() && request.filter.renamings.is_empty())
        {
            return Err(Error::Request("--entered and --rename need a results file".into()));
        }
        let selection = request.filter.select(runs, harness.registry)?;
        let history = history.map(|history| request.filter.history(history)).transpose()?;
        let may_show_leaderboard = match request.tables {
            [] => !request.format.is_some_and(is_for_scripts),
            tables => tables.contains(&TableKind::Leaderboard),
        };
        let leaderboards = match selection.as_ref().filter(|_| may_show_leaderboard) {
            Some(selection) => leaderboard::brief(selection.results(), request.decompressors)?,
            None => Vec::new(),
        };
        let report = Self { request, selection, history, leaderboards };
        report.warnings().iter().for_each(|warning| harness.warn(warning));
        report
            .selection
            .iter()
            .flat_map(|one| one.merged.advice)
            .for_each(|text| harness.warn(text));
        Ok(report)
    }

    /// The tables with the chosen columns. A title is refused if it can name no one table and no plot.
    pub fn tables(&self, format: Format, has_plot: bool) -> Result<Vec<Table>> {
        let mut tables = self.whole_tables(format, self.request.direction);
        let refuse =
            |rule| Err(Error::Request(format!("{rule}: give one --table, and one --corpus")));
        if is_for_scripts(format) && tables.len() > 1 {
            return refuse("CSV and JSON hold one table");
        }
        columns::choose_columns(&mut tables, self.request.columns, format)?;
        // The columns of one direction come without the other's doubts.
        if let Some(direction) = columns::only_direction(&tables)
            .filter(|_| !self.request.columns.is_empty() && !is_for_scripts(format))
        {
            let mut narrowed = self.whole_tables(format, Some(direction));
            if columns::choose_columns(&mut narrowed, self.request.columns, format).is_ok() {
                tables = narrowed;
            }
        }
        match (self.request.title, tables.len()) {
            (Some(title), 1) => Ok(vec![tables.remove(0).with_title(title)]),
            (Some(_), 2..) if !has_plot => refuse("--title names one table"),
            _ => Ok(tables),
        }
    }

    /// What a reader of the figures must be told.
    pub(super) fn warnings(&self) -> &[String] {
        self.selection.as_ref().map_or(&[], |selection| &selection.merged.warnings)
    }

    /// The tables that were asked for, or else the usual ones. The last has the warnings.
    fn whole_tables(&self, format: Format, direction: Option<Direction>) -> Vec<Table> {
        use TableKind::*;
        let kinds = self.request.tables;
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
            Vec::from_iter(kinds.iter().flat_map(|kind| self.tables_in(*kind, format, direction)));
        let noted_already = match (kinds.last(), &self.selection) {
            (Some(Summary), Some(selection)) => notes::for_summary(selection.results(), false),
            _ => Vec::new(),
        };
        if let Some(last) = tables.last_mut().filter(|_| self.request.has_notes) {
            if leaves_out_files {
                last.note(Note::advice("--table bpc or --table rows shows every file."));
            }
            let warnings = self.warnings().iter();
            warnings
                .filter(|text| noted_already.iter().all(|note| note.text != **text))
                .for_each(|text| last.note(text));
        }
        tables
    }

    /// The history if there is one, or else size against speed, or with no times the sizes
    /// alone. Fails if there is none of these.
    pub fn figure(&self) -> Result<Figure> {
        let figure = self.history.as_ref().map(history::figure).or_else(|| {
            let selection = self.selection.as_ref()?;
            self.figure_of(selection, &Vec::from_iter(selection.corpora()))
        });
        let nothing = "there is nothing to plot: no codec is ok on every file of a corpus";
        let figure = figure.ok_or_else(|| Error::Request(nothing.into()))?;
        Ok(self.request.title.into_iter().fold(figure, Figure::with_title))
    }

    /// `corpora` are the summaries of some of the corpora of `selection`.
    pub(super) fn figure_of(
        &self,
        selection: &Selection,
        corpora: &[&[Summary]],
    ) -> Option<Figure> {
        let timed = pareto::figure(selection.results(), corpora, &self.directions());
        let timed = timed
            .map(|figure| figure.with_notes(selection.untimed(corpora.iter().copied().flatten())));
        let figure = timed.or_else(|| sweep::figure(selection.results(), corpora))?;
        Some(if self.request.has_notes {
            figure.with_notes(self.warnings())
        } else {
            figure.without_notes()
        })
    }

    /// Warns of each table that was asked for and that these results have nothing for.
    pub fn warn_of_empty_tables(&self, harness: Harness) {
        let asked = TableKind::NAMES.iter().filter(|(_, kind)| self.request.tables.contains(kind));
        for (name, needs) in asked.filter_map(|(name, kind)| Some((name, self.why_empty(*kind)?))) {
            harness.warn(&format!("these results have nothing for that table: `{name}` {needs}"));
        }
    }

    /// What a table of this kind needs, if there is none. It follows the table's name.
    pub(super) fn why_empty(&self, kind: TableKind) -> Option<&'static str> {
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
            _ => "needs at least one measured row",
        })
    }

    pub(super) fn has_many_files(&self) -> bool {
        self.selection.iter().any(|selection| worst::has_many_files(selection.results()))
    }

    pub(super) fn directions(&self) -> Vec<Direction> {
        self.request.direction.map_or(Direction::BOTH.into(), |direction| vec![direction])
    }

    pub(super) fn tables_of(&self, kind: TableKind, format: Format) -> Vec<Table> {
        self.tables_in(kind, format, self.request.direction)
    }

    fn tables_in(
        &self,
        kind: TableKind,
        format: Format,
        direction: Option<Direction>,
    ) -> Vec<Table> {
        use TableKind::*;
        let history = || Vec::from_iter(self.history.iter().map(history::table));
        let Some(selection) = &self.selection else {
            return if kind == History { history() } else { Vec::new() };
        };
        let (results, summaries) = (&selection.merged.results, &selection.summaries);
        let corpora = selection.corpora();
        // Scripts get each label as it was typed.
        let name = labels::shown_labels(if is_for_scripts(format) { &[] } else { &results.codecs });
        let links = self.request.links;
        // The doubts of a direction that is left out go with it.
        let hidden =
            Direction::BOTH.into_iter().find(|way| direction.is_some_and(|shown| shown != *way));
        let mut tables = match kind {
            Bpc => corpora.map(|one| grid::table(results, one, format)).collect(),
            Summary if is_for_scripts(format) => vec![summary::for_scripts(results, summaries)],
            Summary => {
                let is_chosen = !self.request.columns.is_empty();
                let extent = if is_chosen { Extent::ToChooseFrom } else { Extent::Whole };
                let mut shown = summaries.clone();
                for totals in shown.iter_mut().flat_map(|summary| &mut summary.totals) {
                    hidden.into_iter().for_each(|way| totals.figures[way as usize].time = None);
                }
                let mut tables = summary::for_people(results, &shown, format, extent);
                for (table, codecs) in tables.iter_mut().zip(summary::groups(results, summaries)) {
                    let untimed = selection.untimed(codecs).into_iter();
                    untimed.for_each(|note| table.note(note.of_columns(&["mb_per_second"])));
                }
                tables
            }
            Grid => corpora.flat_map(|one| sweeps::grids(results, one, format)).collect(),
            Link => corpora.filter_map(|one| link::times(results, one, &name, links)).collect(),
            Winners => corpora.filter_map(|one| link::winners(results, one, &name)).collect(),
            Worst => worst::tables(results),
            Leaderboard => self.leaderboards.clone(),
            Failures => Vec::from_iter(failures::table(results, format)),
            History => history(),
            Runs => vec![provenance::runs(&selection.merged.runs)],
            Codecs => vec![provenance::codecs(results)],
            Files => vec![provenance::files(results)],
            Rows if is_for_scripts(format) => vec![rows::for_scripts(results)],
            Rows => {
                let mut shown = Cow::Borrowed(results);
                if let Some(way) = hidden.map(|way| way as usize) {
                    shown.to_mut().rows.iter_mut().for_each(|row| row.figures[way].time = None);
                }
                rows::for_people(&shown, format)
            }
        };
        if let (Some(direction), Summary | Rows) = (direction, kind) {
            tables.iter_mut().for_each(|table| columns::keep_direction(table, direction));
        }
        if !self.request.has_notes {
            tables.iter_mut().for_each(Table::clear_notes);
        }
        tables
    }
}
