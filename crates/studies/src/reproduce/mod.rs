//! Measures the four papers' tables again, beside their published figures.

mod coders;
mod counts;
mod measurer;
mod method;
mod outcome;
mod paper_files;
mod reading;

use std::path::PathBuf;

use ltcb_analysis::published::{self, PaperTable};
use ltcb_codec::did_you_mean;
use ltcb_results::RunDescription;

use self::measurer::Measurer;
use self::method::Methods;
pub use self::outcome::{Outcome, Verdict};
use self::paper_files::PaperFiles;
use crate::error::{Error, Result};
use crate::harness::Harness;

/// What to reproduce.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The names of tables. With none, every table is taken, but no large file.
    pub tables: Vec<String>,
    /// Files and folders with some of the papers' files, which are known by checksum.
    pub data: Vec<PathBuf>,
    /// A file to measure in place of enwik8 and enwik9.
    pub stand_in: Option<PathBuf>,
    /// The limits of the jobs. Its data and codecs are not used, and no times are taken.
    pub run: RunDescription,
}

/// The tables that were asked for, in the order of the papers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproduction {
    /// The tables.
    pub tables: Vec<ReproducedTable>,
    /// Whether any job failed.
    pub has_failures: bool,
}

/// One table of a paper, measured again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReproducedTable {
    /// The paper.
    pub source: String,
    /// The table as it was printed.
    pub published: PaperTable,
    /// One for each cell that has a figure, row by row.
    pub outcomes: Vec<Outcome>,
}

/// Measures every figure of the requested tables that can be measured.
pub fn reproduce(harness: Harness, request: &Request) -> Result<Reproduction> {
    let (papers, files) = (published::papers()?, published::files()?);
    let all = Vec::from_iter(papers.iter().flat_map(|paper| &paper.tables));
    let named = request.tables.iter().map(|typed| find(&all, typed)).collect::<Result<Vec<_>>>()?;
    let mut paper_files = PaperFiles::new(&files, harness, !named.is_empty());
    paper_files.add_own(&request.data)?;
    if let Some(path) = &request.stand_in {
        paper_files.set_stand_in(path)?;
    }
    let mut description = request.run.clone();
    description.settings.size_only = true;
    let mut measurer = Measurer::new(paper_files, harness, description);
    let methods = Methods { tables: &all, files: &files };

    let mut tables = Vec::new();
    for paper in &papers {
        for table in paper.tables.iter().filter(|table| named.is_empty() || named.contains(table)) {
            let outcomes = measure_table(table, &methods, &mut measurer)?;
            tables.push(ReproducedTable {
                source: paper.source.clone(),
                published: table.clone(),
                outcomes,
            });
        }
    }
    Ok(Reproduction { tables, has_failures: measurer.has_failures() })
}

fn find<'a>(tables: &[&'a PaperTable], typed: &str) -> Result<&'a PaperTable> {
    tables.iter().copied().find(|table| table.name.eq_ignore_ascii_case(typed)).ok_or_else(|| {
        let hint = did_you_mean(typed, tables.iter().map(|table| &*table.name));
        Error::Request(format!("there is no table `{typed}`{hint} (--list names them)"))
    })
}

fn measure_table(
    table: &PaperTable,
    methods: &Methods,
    measurer: &mut Measurer,
) -> Result<Vec<Outcome>> {
    let mut cells = Vec::new();
    for (row, figures) in table.rows.iter().filter_map(|cells| cells.split_first()) {
        for (column, published) in table.columns.iter().zip(figures).filter(|(_, f)| !f.is_empty())
        {
            cells.push((
                Outcome::new(&table.name, row, column, published),
                methods.of(table, row, column),
            ));
        }
    }
    measurer.prepare(cells.iter().flat_map(|(_, method)| method))?;
    let judged = cells.into_iter().map(|(outcome, method)| {
        match method.and_then(|method| Ok((measurer.figure(&method)?, method))) {
            Ok((measured, method)) => outcome.judged(&method, measured),
            Err(reason) => outcome.unavailable(reason),
        }
    });
    Ok(judged.collect())
}
