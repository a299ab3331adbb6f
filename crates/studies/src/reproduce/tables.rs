//! Measures the papers' tables, cell by cell.

use ltcb_codec::did_you_mean;
use ltcb_runner::Harness;

use super::coders::Coders;
use super::measurer::Measurer;
use super::method::{Method, Methods, Programs};
use super::outcome::Outcome;
use super::request::Request;
use super::sizes::Sizes;
use crate::error::{Error, Result};
use crate::published::{self, Paper, PaperTable};

/// The tables that were asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproduction {
    /// The papers that have any of them, in order.
    pub papers: Vec<ReproducedPaper>,
    /// Whether any job failed.
    pub has_failures: bool,
}

/// Some tables of one paper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReproducedPaper {
    /// The paper.
    pub paper: Paper,
    /// The tables, in its order.
    pub tables: Vec<ReproducedTable>,
}

/// One table of a paper, measured again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReproducedTable {
    /// The table as it was printed.
    pub published: PaperTable,
    /// One for each cell that has a figure, row by row, and then those that the user added.
    pub outcomes: Vec<Outcome>,
}

/// Measures every figure of the requested tables that can be measured.
pub fn reproduce(harness: Harness, request: &Request) -> Result<Reproduction> {
    let (papers, files) = (published::papers()?, published::files()?);
    let all = Vec::from_iter(papers.iter().flat_map(|paper| &paper.tables));
    let named = request.tables.iter().map(|typed| find(&all, typed)).collect::<Result<Vec<_>>>()?;
    let coders = request.coders(harness, &papers)?;
    let sizes = Sizes::new(harness, &coders.registry, &request.run);
    let mut measurer = Measurer::new(request.paper_files(harness, &files)?, harness, sizes);
    let methods = Methods { tables: &all, files: &files, coders: &coders };

    let mut reproduced = Vec::new();
    for paper in &papers {
        let mut tables = Vec::new();
        for table in paper.tables.iter().filter(|table| named.is_empty() || named.contains(table)) {
            let outcomes = measure_table(table, &methods, &mut measurer)?;
            tables.push(ReproducedTable { published: table.clone(), outcomes });
        }
        if !tables.is_empty() {
            reproduced.push(ReproducedPaper { paper: paper.clone(), tables });
        }
    }
    Ok(Reproduction { papers: reproduced, has_failures: measurer.has_failures() })
}

fn find<'a>(tables: &[&'a PaperTable], typed: &str) -> Result<&'a PaperTable> {
    tables.iter().copied().find(|table| table.name.eq_ignore_ascii_case(typed)).ok_or_else(|| {
        let hint = did_you_mean(typed, tables.iter().map(|table| &*table.name));
        Error::Request(format!("there is no table `{typed}`{hint} (--list names them)"))
    })
}

/// Each cell's row, column and published figure, and a figure in the same unit. The first is empty
/// for a program that was added.
fn cells<'a>(table: &'a PaperTable, coders: &'a Coders) -> Vec<[&'a str; 4]> {
    let mut cells = Vec::new();
    let rows = || table.rows.iter().filter_map(|cells| cells.split_first());
    for (row, figures) in rows() {
        let printed = table.columns.iter().zip(figures).filter(|(_, figure)| !figure.is_empty());
        cells.extend(
            printed.map(|(column, figure)| [row, column, figure, figure].map(String::as_str)),
        );
    }
    for added in coders.added() {
        match Programs::of(table) {
            Programs::Across => {
                cells.extend(rows().map(|(row, figures)| [row, added, "", &figures[0]]))
            }
            Programs::Down => {
                let columns = table.columns.iter().zip(&table.rows[0][1..]);
                cells.extend(columns.map(|(column, like)| [added, column, "", like]));
            }
            Programs::NotListed => {}
        }
    }
    cells
}

fn measure_table(
    table: &PaperTable,
    methods: &Methods,
    measurer: &mut Measurer,
) -> Result<Vec<Outcome>> {
    let cells = cells(table, methods.coders).into_iter().map(|cell @ [row, column, ..]| {
        (Outcome::new(&table.name, cell), methods.of(table, row, column))
    });
    let cells: Vec<(_, std::result::Result<Method, _>)> = cells.collect();
    measurer.prepare(cells.iter().flat_map(|(_, method)| method))?;
    let judged = cells.into_iter().map(|(outcome, method)| {
        match method.and_then(|method| Ok((measurer.figure(&method)?, method))) {
            Ok((measured, method)) => outcome.judged(&method, measured),
            Err(reason) => outcome.unavailable(reason),
        }
    });
    Ok(judged.collect())
}
