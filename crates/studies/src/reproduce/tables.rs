//! Measures the papers' tables, cell by cell.

use ltcb_codec::did_you_mean;
use ltcb_report::{Format, Table};
use ltcb_runner::Harness;

use super::coders::Coders;
use super::document::{Document, tally};
use super::figure::{PaperFigure, Standing};
use super::grid::{self, Letters};
use super::measurer::Request;
use super::method::{Methods, has_programs_across};
use crate::error::{Error, Result};
use crate::published::{self, Paper, PaperTable};
use crate::tables::{Columns, is_for_scripts, text_table};

const TITLE: &str = "The papers' tables, measured again";

/// A table as it was printed, and each cell that has a figure, row by row, and then those that the
/// user added.
type Reproduced<'a> = (&'a PaperTable, Vec<PaperFigure>);

/// The names of the papers' tables.
pub fn list() -> Result<Document> {
    let mut list = text_table(&["table", "title", "source"]);
    for Paper { source, tables, .. } in &published::papers()? {
        tables.iter().for_each(|table| list.push([&table.name, &table.title, source]));
    }
    Ok(Document::new("The papers' tables", list, false))
}

/// Measures every figure of the requested tables that can be measured. Scripts get them all in one
/// table, and people the tables as they were printed.
pub fn reproduce(harness: Harness, request: &Request, format: Format) -> Result<Document> {
    let (papers, files, reasons) =
        (published::papers()?, published::files()?, published::reasons()?);
    let all = Vec::from_iter(papers.iter().flat_map(|paper| &paper.tables));
    let named = request.tables.iter().map(|typed| find(&all, typed)).collect::<Result<Vec<_>>>()?;
    let coders = request.coders(harness, &papers)?;
    let mut measurer = request.measurer(harness, &coders, &files)?;
    let methods = Methods { tables: &all, files: &files, coders: &coders };

    let mut measure = |table: &PaperTable| -> Result<Vec<PaperFigure>> {
        let cells = cells(table, &coders).into_iter().map(|cell @ [row, column, ..]| {
            (PaperFigure::new(&table.name, cell), methods.of(table, row, column))
        });
        let cells = Vec::from_iter(cells);
        measurer.prepare(cells.iter().flat_map(|(_, method)| method))?;
        let judged = cells.into_iter().map(|(figure, method)| {
            match method.and_then(|method| Ok((measurer.figure(&method)?, method))) {
                Ok((measured, method)) => figure.judged(&method, measured, &reasons),
                Err(reason) => PaperFigure { reason: Some(reason), ..figure },
            }
        });
        Ok(judged.collect())
    };

    let mut reproduced = Vec::new();
    for paper in &papers {
        let mut tables = Vec::new();
        for table in paper.tables.iter().filter(|table| named.is_empty() || named.contains(table)) {
            tables.push((table, measure(table)?));
        }
        reproduced.extend((!tables.is_empty()).then_some((paper, tables)));
    }
    if !is_for_scripts(format) {
        return Ok(for_people(&reproduced, measurer.sizes.has_failures()));
    }
    let tables = reproduced.iter().flat_map(|(_, tables)| tables);
    let mut table = Columns::of(tables.flat_map(|(_, figures)| figures));
    table.text("table", "table", |figure| &figure.table);
    table.text("row", "row", |figure| &figure.row);
    table.text("column", "column", |figure| &figure.column);
    table.number("published", "published", PaperFigure::published_cell);
    table.number("measured", "measured", |figure| Some(figure.cell(figure.measured?)));
    table.text("verdict", "verdict", PaperFigure::verdict);
    table.text("stand_in", "stand_in", PaperFigure::stand_in);
    table.text("reason", "reason", |figure| figure.reason.as_ref());
    table.text("codec", "codec", |figure| figure.codec.as_ref());
    Ok(Document::new(TITLE, table.finish(), measurer.sizes.has_failures()))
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
        cells.extend(printed.map(|(column, figure)| [row, column, figure, figure].map(|s| &**s)));
    }
    for added in coders.added() {
        match has_programs_across(table) {
            Some(true) => cells.extend(rows().map(|(row, figures)| [row, added, "", &figures[0]])),
            Some(false) => {
                let columns = table.columns.iter().zip(&table.rows[0][1..]);
                cells.extend(columns.map(|(column, like)| [added, column, "", like]));
            }
            None => {}
        }
    }
    cells
}

/// A tally, each table that has a measurement, and a line for each other one.
fn for_people(papers: &[(&Paper, Vec<Reproduced>)], has_failures: bool) -> Document {
    let mut document = Document::new(TITLE, count_figures(papers), has_failures);
    let is_measured = |(_, figures): &&Reproduced| figures.iter().any(|one| one.measured.is_some());
    for (paper, tables) in papers {
        let mut letters = Letters::default();
        let grid = |(table, figures): &Reproduced| grid::table(paper, table, figures, &mut letters);
        document.add(&paper.heading, tables.iter().filter(is_measured).map(grid).collect());
    }
    let others = papers.iter().flat_map(|(_, tables)| tables).filter(|table| !is_measured(table));
    let is_any = others.clone().next().is_some();
    let mut lines = Columns::of(others);
    lines.text("table", "table", |(table, _)| &table.name);
    lines.text("title", "title", |(table, _)| &table.title);
    lines.text("why", "why", |(_, figures)| grid::lacks(figures).unwrap_or_default());
    let table = is_any.then(|| lines.finish().with_title("Tables with nothing measured"));
    document.add("Not measured", Vec::from_iter(table));
    document
}

fn count_figures(papers: &[(&Paper, Vec<Reproduced>)]) -> Table {
    let standings = |tables: &[Reproduced]| {
        let figures = tables.iter().flat_map(|(_, figures)| figures);
        let published = figures.filter(|figure| !figure.published.is_empty());
        Vec::from_iter(published.map(|figure| figure.standing))
    };
    let rows = Vec::from_iter(papers.iter().map(|(paper, tables)| (*paper, standings(tables))));
    let mut kinds = vec![("agree", Standing::Agrees), ("differ", Standing::Differs)];
    if rows.iter().any(|(_, standings)| standings.contains(&Standing::OtherData)) {
        kinds.push(("on other data", Standing::OtherData));
    }
    kinds.push(("unavailable", Standing::NotMeasured));
    tally("figures", &kinds, &rows, grid::LEGEND).with_title("The published figures beside ours")
}
