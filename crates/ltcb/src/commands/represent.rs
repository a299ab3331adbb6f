use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_runner::Harness;
use ltcb_studies::represent::{self, GroupBy, Picks, TABLES, TableKind};
use ltcb_studies::{ARNOLD_AND_BELL_CODECS, is_for_scripts};

use crate::exit::{self, note, usage, warn};
use crate::options::{CodecOptions, FolderOptions, FormatOption, LimitOptions, PlotOption, one_of};
use crate::streams::read_results;
use crate::{claims, inputs};

const GROUPINGS: &[(&str, GroupBy)] =
    &[("folder", GroupBy::Folder), ("extension", GroupBy::Extension), ("none", GroupBy::None)];

/// Pick the most typical file of each group, as the Canterbury corpus was picked
#[derive(clap::Args)]
#[command(
    after_help = "With no codec named it takes pack, compress, dmc, gzip, bred and ppmc, or \
all those of a results file.

Examples:
  ltcb represent my-files/ --plot fit.svg --export typical/
  ltcb represent my-files/ --pick 3 --table prediction
  ltcb represent results.json --group-by extension --format csv"
)]
pub struct Args {
    /// A folder, whose subfolders are the groups, or a results file
    #[arg(value_name = "PATH")]
    path: PathBuf,
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    codecs: CodecOptions,
    /// What makes files one group. With none, they all are
    #[arg(long, value_parser = one_of(GROUPINGS), ignore_case = true, default_value = "folder", value_name = "WHAT")]
    group_by: GroupBy,
    /// How many files to pick from each group
    #[arg(long, default_value = "1", value_name = "N", value_parser = count_of_picks)]
    pick: usize,
    /// Print one table [default: all but files, or files for csv and json]
    #[arg(long, value_parser = one_of(TABLES), ignore_case = true)]
    table: Option<TableKind>,
    /// Copy the picked files here, with a manifest.toml for `ltcb run --corpus`
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Export into a folder that is not empty, replacing files of the same names
    #[arg(long, requires = "export")]
    force: bool,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    plot: PlotOption,
    #[command(flatten)]
    format: FormatOption,
}

fn count_of_picks(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|count| *count > 0).ok_or("write a whole number, from 1")
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    let mut description = args.limits.for_sizes()?;
    let plot = args.plot.open()?;
    if let Some(folder) = &args.export {
        represent::check_folder(folder, args.force)?;
        claims::declare_own(folder);
    }
    let (mut inputs, mut typed) = (Vec::new(), Vec::new());
    let results;
    if args.path.is_dir() {
        description.add(args.folders.content(&[], std::slice::from_ref(&args.path)));
        args.codecs.add_to(&mut description);
        description.default_to_codecs(ARNOLD_AND_BELL_CODECS);
        let specs = args.codecs.specs(harness, &description)?;
        inputs = inputs::fetch(harness, &description)?.files;
        results = harness.measure(&description, inputs.clone(), specs)?;
    } else if !args.folders.patterns.is_empty() {
        return Err(usage("--exclude needs a folder as PATH"));
    } else {
        results = read_results(&args.path)
            .map_err(|error| usage(format_args!("{error}\nPATH is a folder or a results file")))?;
        typed.extend(args.codecs.names());
    }
    let picks = Picks::new(harness.registry, &results, &typed, args.group_by, args.pick)?;
    let tables = picks.tables(args.table, args.format.get());
    args.format.print(&tables)?;
    if let Some(folder) = &args.export {
        let manifest = picks.export(harness, folder, inputs, &args.path)?;
        // The table of the prediction has these notes, but only for people.
        if is_for_scripts(args.format.get()) || !tables.contains(&picks.prediction_table()) {
            picks.agreement_in_words().iter().for_each(note);
        }
        note(format_args!("To measure them: ltcb run --corpus {}", manifest.display()));
    }
    plot.draw(|| picks.figure())?;
    let unmeasured = picks.unmeasured();
    if unmeasured > 0 {
        warn(&format!("files left out because a codec is not ok on them: {unmeasured}"));
    }
    Ok(exit::status(unmeasured == 0))
}
