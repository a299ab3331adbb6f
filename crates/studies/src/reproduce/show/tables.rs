//! The papers' tables: a tally, each table that has a measurement, and a line for each other one.

use ltcb_report::{Cell, Format, Table};

use super::document::{Document, tally};
use super::figures;
use super::grid::{self, Letters};
use crate::published::Paper;
use crate::reproduce::{ReproducedPaper, ReproducedTable, Reproduction, Standing};
use crate::tables::cells::{is_for_scripts, text_table};

const TITLE: &str = "The papers' tables, measured again";

/// The names of the papers' tables.
pub fn list(papers: &[Paper]) -> Document {
    let mut list = text_table(&["table", "title", "source"]);
    for Paper { source, tables, .. } in papers {
        for table in tables {
            list.push([&table.name, &table.title, source].map(Cell::text).into());
        }
    }
    Document::new("The papers' tables", list)
}

/// Every figure in one table for scripts, or the tables as printed for people.
pub fn tables(reproduction: &Reproduction, format: Format) -> Document {
    let papers = &reproduction.papers;
    if is_for_scripts(format) {
        let tables = papers.iter().flat_map(|paper| &paper.tables);
        return Document::new(TITLE, figures::table(tables.flat_map(|table| &table.outcomes)));
    }
    let mut document = Document::new(TITLE, count_figures(papers));
    let mut lines =
        text_table(&["table", "title", "why"]).with_title("Tables with nothing measured");
    let is_measured =
        |table: &&ReproducedTable| table.outcomes.iter().any(|o| o.measured.is_some());
    let mut has_lines = false;
    for ReproducedPaper { paper, tables, .. } in papers {
        let (measured, others): (Vec<_>, Vec<_>) = tables.iter().partition(is_measured);
        let mut letters = Letters::default();
        let grids = measured.into_iter().map(|table| grid::table(paper, table, &mut letters));
        document.add(&paper.heading, grids.collect());
        for ReproducedTable { published, outcomes, .. } in others {
            let why = grid::lacks(outcomes).unwrap_or_default();
            lines.push([&published.name, &published.title, &why].map(Cell::text).into());
            has_lines = true;
        }
    }
    document.add("Not measured", Vec::from_iter(has_lines.then_some(lines)));
    document
}

fn count_figures(papers: &[ReproducedPaper]) -> Table {
    let standings = |paper: &ReproducedPaper| {
        let outcomes = paper.tables.iter().flat_map(|table| &table.outcomes);
        let published = outcomes.filter(|outcome| !outcome.published.is_empty());
        Vec::from_iter(published.map(|outcome| outcome.standing))
    };
    let rows = Vec::from_iter(papers.iter().map(|paper| (&paper.paper, standings(paper))));
    let mut kinds = vec![("agree", Standing::Agrees), ("differ", Standing::Differs)];
    if rows.iter().any(|(_, standings)| standings.contains(&Standing::OtherData)) {
        kinds.push(("on other data", Standing::OtherData));
    }
    kinds.push(("unavailable", Standing::NotMeasured));
    tally("figures", &kinds, &rows, grid::LEGEND).with_title("The published figures beside ours")
}
