use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_runner::{Harness, Registry};
use ltcb_studies::represent::{
    Agreement, FileNames, GroupBy, Unranked, figure, groups, pick_tables, tables,
};
use ltcb_studies::tables::is_for_scripts;
use ltcb_studies::{ARNOLD_AND_BELL_CODECS, represent};

use crate::exit::{self, note, usage, warn};
use crate::options::{
    CodecOptions, ExcludeOption, FormatOption, LimitOptions, PlotOption, codec_in, one_of,
};
use crate::streams::read_results;
use crate::{claims, inputs};

const GROUPINGS: &[(&str, GroupBy)] =
    &[("folder", GroupBy::Folder), ("extension", GroupBy::Extension)];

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
    exclude: ExcludeOption,
    #[command(flatten)]
    codecs: CodecOptions,
    /// What makes files one group
    #[arg(long, value_parser = one_of(GROUPINGS), ignore_case = true, default_value = "folder", value_name = "WHAT")]
    group_by: GroupBy,
    /// How many files to pick from each group
    #[arg(long, default_value = "1", value_name = "N", value_parser = count_of_picks)]
    pick: usize,
    /// Print one table [default: all but files, or files for csv and json]
    #[arg(long, value_enum, ignore_case = true)]
    table: Option<TableChoice>,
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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum TableChoice {
    Groups,
    Files,
    Claim,
    Picks,
    Prediction,
}

fn count_of_picks(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|count| *count > 0).ok_or("write a whole number, from 1")
}

pub fn run(args: &Args, registry: &Registry, harness: Harness) -> Result<ExitCode> {
    let mut description = args.limits.for_sizes()?;
    let plot = args.plot.open()?;
    if let Some(folder) = &args.export {
        represent::export::check_folder(folder, args.force)?;
        claims::declare_own(folder);
    }
    let (mut inputs, results);
    let mut codecs: Vec<&str> = Vec::new();
    if args.path.is_dir() {
        description.add(args.exclude.data(&[], std::slice::from_ref(&args.path)));
        args.codecs.add_to(&mut description);
        description.default_to_codecs(ARNOLD_AND_BELL_CODECS);
        let specs = args.codecs.specs(harness, &description)?;
        inputs = inputs::fetch(harness, &description)?.files;
        results = harness.measure(&description, inputs.clone(), specs)?;
    } else if !args.exclude.patterns.is_empty() {
        return Err(usage("--exclude needs a folder as PATH"));
    } else {
        inputs = Vec::new();
        results = read_results(&args.path)
            .map_err(|error| usage(format_args!("{error}\nPATH is a folder or a results file")))?;
        for typed in args.codecs.names() {
            for label in codec_in(&results, registry, &typed)? {
                codecs.extend((!codecs.contains(&label)).then_some(label));
            }
        }
    }
    if codecs.is_empty() {
        codecs = results.labels();
    }
    let groups = groups(&results, &codecs, args.group_by);
    let names = FileNames::of(&results);

    let which = args.tables(codecs.len());
    let states_agreement = which.contains(&TableChoice::Prediction);
    let is_needed = states_agreement || args.export.is_some();
    let agreement = is_needed.then(|| Agreement::new(&groups, &codecs, args.pick)).flatten();
    args.format.print(&Vec::from_iter(which.into_iter().map(|which| match which {
        TableChoice::Groups => tables::groups(&groups, &codecs, names),
        TableChoice::Files => tables::files(&groups, args.pick, names),
        TableChoice::Claim => tables::claim(&groups, &codecs, names),
        TableChoice::Picks => pick_tables::picks(&groups, args.pick, names),
        TableChoice::Prediction => pick_tables::prediction(agreement.as_ref()),
    })))?;

    if let Some(folder) = &args.export {
        let picks = groups.iter().flat_map(|group| group.picks(args.pick));
        let chosen = Vec::from_iter(picks.map(|pick| pick.file));
        if inputs.is_empty() {
            inputs = represent::export::locate(harness, &chosen, &results, &args.path);
        }
        let words = agreement.as_ref().map(pick_tables::agreement_in_words).unwrap_or_default();
        let manifest =
            represent::export::export(folder, &chosen, &inputs, names, &words.join(" "))?;
        if !states_agreement || is_for_scripts(args.format.get()) {
            words.iter().for_each(note);
        }
        note(format_args!("To measure them: ltcb run --corpus {}", manifest.display()));
    }
    plot.draw(|| figure::figure(&groups, &codecs, args.pick, names))?;

    let left_out = groups.iter().flat_map(|group| &group.left_out);
    let unmeasured = left_out.filter(|(_, why)| *why == Unranked::NotMeasured).count();
    if unmeasured > 0 {
        warn(&format!("files left out because a codec is not ok on them: {unmeasured}"));
    }
    Ok(exit::status(unmeasured == 0))
}

impl Args {
    fn tables(&self, codecs: usize) -> Vec<TableChoice> {
        use TableChoice::{Claim, Files, Groups, Picks, Prediction};
        match self.table {
            Some(which) => vec![which],
            None if is_for_scripts(self.format.get()) => vec![Files],
            None if codecs < 2 => vec![Groups, Picks, Prediction],
            None => vec![Groups, Claim, Picks, Prediction],
        }
    }
}
