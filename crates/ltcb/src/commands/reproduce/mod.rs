mod coders;
mod counts;
mod lab;
mod outcome;
mod recipe;
mod shelf;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_analysis::published::{self, Paper, PaperTable};
use ltcb_codec::did_you_mean;
use ltcb_corpus::Cache;
use ltcb_report::{Cell, Column, Table};
use ltcb_runner::Registry;

use self::lab::Lab;
use self::outcome::Outcome;
use self::recipe::Recipes;
use self::shelf::Shelf;
use crate::exit::{self, usage};
use crate::options::{FormatOption, LimitOptions};
use crate::tables::is_for_scripts;

/// Measure the four papers' tables again, beside their published figures
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb reproduce --list
  ltcb reproduce arnold-bell-5
  ltcb reproduce glza-silesia --data some-of-silesia/ --offline --format csv")]
pub struct Args {
    /// The tables [default: all, but with no file or download of 100 MB or more]
    #[arg(value_name = "TABLE")]
    tables: Vec<String>,
    /// List the tables, and measure nothing
    #[arg(long, conflicts_with = "tables")]
    list: bool,
    /// A file or folder with some of the papers' files, known by checksum. May be repeated
    #[arg(long, value_name = "PATH")]
    data: Vec<PathBuf>,
    /// Measure this in place of enwik8 and enwik9. Its figures are labelled, and not judged
    #[arg(long, value_name = "FILE", requires = "tables")]
    stand_in: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, registry: &Registry, cache: &Cache) -> Result<ExitCode> {
    let (papers, files) = (published::papers()?, published::files()?);
    if args.list {
        args.format.print(&[list(&papers)])?;
        return Ok(ExitCode::SUCCESS);
    }
    let all = Vec::from_iter(papers.iter().flat_map(|paper| &paper.tables));
    let named = args.tables.iter().map(|typed| find(&all, typed)).collect::<Result<Vec<_>>>()?;
    let mut shelf = Shelf::new(&files, cache, !named.is_empty());
    shelf.add_own(&args.data)?;
    args.stand_in.as_ref().map(|path| shelf.set_stand_in(path)).transpose()?;
    let mut lab = Lab::new(shelf, registry, &args.limits);
    let recipes = Recipes { tables: &all, files: &files };

    let (mut outcomes, mut for_people) = (Vec::new(), Vec::new());
    for paper in &papers {
        for table in paper.tables.iter().filter(|table| named.is_empty() || named.contains(table)) {
            let own = reproduce(table, &recipes, &mut lab)?;
            for_people.push(abridged(paper, table, &own));
            outcomes.extend(own);
        }
    }
    match is_for_scripts(args.format.get()) {
        true => args.format.print(&[outcome::table(&outcomes, true)]),
        false => args.format.print(&for_people),
    }?;
    Ok(exit::status(!lab.has_failures()))
}

fn find<'a>(tables: &[&'a PaperTable], typed: &str) -> Result<&'a PaperTable> {
    tables.iter().copied().find(|table| table.name.eq_ignore_ascii_case(typed)).ok_or_else(|| {
        let hint = did_you_mean(typed, tables.iter().map(|table| &*table.name));
        usage(format_args!("there is no table `{typed}`{hint} (--list names them)"))
    })
}

fn reproduce(table: &PaperTable, recipes: &Recipes, lab: &mut Lab) -> Result<Vec<Outcome>> {
    let mut cells = Vec::new();
    for (row, figures) in table.rows.iter().filter_map(|cells| cells.split_first()) {
        for (column, published) in table.columns.iter().zip(figures).filter(|(_, f)| !f.is_empty())
        {
            let recipe = recipes.of(table, row, column);
            let [table, row, column, published] =
                [&table.name, row, column, published].map(Clone::clone);
            cells.push((Outcome { table, row, column, published, ..Outcome::default() }, recipe));
        }
    }
    lab.prepare(cells.iter().flat_map(|(_, recipe)| recipe))?;
    let judged = cells.into_iter().map(|(outcome, recipe)| match recipe {
        Ok(recipe) => outcome.judged(lab.figure(&recipe).map(|measured| (&recipe, measured))),
        Err(reason) => outcome.judged(Err(reason)),
    });
    Ok(judged.collect())
}

/// The figures that were measured, with the others counted by reason.
fn abridged(paper: &Paper, table: &PaperTable, outcomes: &[Outcome]) -> Table {
    let (measured, lacking): (Vec<_>, Vec<_>) = outcomes.iter().partition(|o| o.measured.is_some());
    let mut shown =
        outcome::table(measured, false).with_title(format!("{}: {}", table.name, table.title));
    let mut reasons = BTreeMap::<_, usize>::new();
    lacking
        .iter()
        .flat_map(|o| &o.reason)
        .for_each(|reason| *reasons.entry(reason).or_default() += 1);
    if !reasons.is_empty() {
        let reasons =
            Vec::from_iter(reasons.iter().map(|(reason, count)| format!("{reason} ({count})")));
        shown.note(format!("{} figures are unavailable: {}.", lacking.len(), reasons.join("; ")));
    }
    table.note.iter().for_each(|note| shown.note(note));
    shown.note(format!("Source: {}.", paper.source));
    shown
}

fn list(papers: &[Paper]) -> Table {
    let mut list =
        Table::new(["table", "title", "source"].map(|key| Column::text(key, key)).into());
    for Paper { source, tables, .. } in papers {
        tables.iter().for_each(|table| {
            list.push([&table.name, &table.title, source].map(Cell::text).into())
        });
    }
    list
}
