//! What the tables and the claims share: a tally, and then a section for each paper.

use ltcb_report::{Cell, Column, Page, Table};

use crate::published::Paper;

/// Tables in sections. Only a page shows the title and the headings.
pub struct Document {
    /// Whether any job failed. A claim that fails is no failed job.
    pub has_failures: bool,
    title: &'static str,
    /// The first has no heading.
    sections: Vec<(String, Vec<Table>)>,
}

impl Document {
    pub(super) fn new(title: &'static str, first: Table, has_failures: bool) -> Self {
        Self { has_failures, title, sections: vec![(String::new(), vec![first])] }
    }

    /// A section with no tables is left out.
    pub(super) fn add(&mut self, heading: &str, tables: Vec<Table>) {
        self.sections.extend((!tables.is_empty()).then(|| (heading.into(), tables)));
    }

    /// Every table, in order.
    pub fn into_tables(self) -> Vec<Table> {
        self.sections.into_iter().flat_map(|(_, tables)| tables).collect()
    }

    /// The whole as an HTML page.
    pub fn into_page(self) -> Page {
        let mut page = Page::new(self.title, Vec::new(), &[]);
        for (heading, tables) in &self.sections {
            if !heading.is_empty() {
                page.heading(heading);
            }
            page.tables(tables);
        }
        page
    }
}

/// For each paper, how many `things` it has, and how many are of each kind. The notes are `legend`
/// and the papers' citations.
pub fn tally<K: PartialEq>(
    things: &str,
    kinds: &[(&str, K)],
    papers: &[(&Paper, Vec<K>)],
    legend: &str,
) -> Table {
    let numbers = [things].into_iter().chain(kinds.iter().map(|(heading, _)| *heading));
    let numbers = numbers.map(|heading| Column::number(heading, heading));
    let mut table =
        Table::new([Column::text("paper", "paper")].into_iter().chain(numbers).collect());
    let row = |name: &str, all: Vec<&K>| {
        let counts = kinds.iter().map(|(_, kind)| all.iter().filter(|one| **one == kind).count());
        let counts = [all.len()].into_iter().chain(counts).map(|count| Cell::integer(count as u64));
        Vec::from_iter([Cell::text(name)].into_iter().chain(counts))
    };
    table.note(legend);
    for (paper, all) in papers {
        table.push(row(&paper.heading, all.iter().collect()));
        table.note(&paper.citation);
    }
    if papers.len() > 1 {
        table.push_footer(row("All", papers.iter().flat_map(|(_, all)| all).collect()));
    }
    table
}
