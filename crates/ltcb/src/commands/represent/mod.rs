mod export;
mod figure;
mod tables;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_analysis::represent::{GroupBy, Unranked, groups};
use ltcb_corpus::Cache;
use ltcb_report::Format;
use ltcb_runner::{FileInfo, Registry, Results};

use crate::exit::{self, note, usage, warn};
use crate::measure;
use crate::options::{CodecOptions, FormatOption, LimitOptions, PlotOption, Sources, codec_in};
use crate::streams::read_results;

/// Pick the most typical file of each group, as the Canterbury corpus was picked
#[derive(clap::Args)]
#[command(
    after_help = "With no codec named it takes pack, compress, dmc, gzip, bred and ppmc, or \
all those of a results file.

Examples:
  ltcb represent my-files/ --plot fit.svg --export typical/
  ltcb represent results.json --group-by extension --format csv"
)]
pub struct Args {
    /// A folder, whose subfolders are the groups, or a results file
    #[arg(value_name = "PATH")]
    path: PathBuf,
    #[command(flatten)]
    codecs: CodecOptions,
    /// What makes files one group
    #[arg(long, value_enum, ignore_case = true, default_value = "folder", value_name = "WHAT")]
    group_by: Grouping,
    /// Print one table [default: groups and claim, or files for csv and json]
    #[arg(long, value_enum, ignore_case = true)]
    table: Option<Which>,
    /// Copy the chosen files here, with a manifest.toml for `ltcb run --corpus`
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Grouping {
    Folder,
    Extension,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Which {
    Groups,
    Files,
    Claim,
}

pub fn run(args: &Args, mut registry: Registry, cache: &Cache) -> Result<ExitCode> {
    let plot = args.plot.open()?;
    if let Some(folder) = &args.export {
        export::check_folder(folder, args.force)?;
    }
    let (mut inputs, results);
    let mut codecs: Vec<&str> = Vec::new();
    if args.path.is_dir() {
        let specs = args.codecs.specs_or_papers_six(&mut registry)?;
        inputs = Sources::new(&[], std::slice::from_ref(&args.path))?.fetch(cache)?;
        results = measure::sizes(&registry, inputs.clone(), specs, &args.limits)?;
    } else {
        inputs = Vec::new();
        results = read_results(&args.path)
            .map_err(|error| usage(format_args!("{error}\nPATH is a folder or a results file")))?;
        for typed in args.codecs.names() {
            for label in codec_in(&results, &registry, typed)? {
                codecs.extend((!codecs.contains(&label)).then_some(label));
            }
        }
    }
    if codecs.is_empty() {
        codecs.extend(results.codecs.iter().map(|info| &*info.codec));
    }
    let by = match args.group_by {
        Grouping::Folder => GroupBy::Folder,
        Grouping::Extension => GroupBy::Extension,
    };
    let groups = groups(&results, &codecs, by);
    let names = Names::of(&results);

    let which = match (args.table, args.format.get()) {
        (Some(which), _) => vec![which],
        (None, Format::Csv | Format::Json) => vec![Which::Files],
        (None, _) if codecs.len() < 2 => vec![Which::Groups],
        (None, _) => vec![Which::Groups, Which::Claim],
    };
    args.format.print(&Vec::from_iter(which.into_iter().map(|which| match which {
        Which::Groups => tables::groups(&groups, &codecs, names),
        Which::Files => tables::files(&groups, names),
        Which::Claim => tables::claim(&groups, &codecs, names),
    })))?;

    if let Some(folder) = &args.export {
        let chosen: Vec<_> = groups.iter().filter_map(|group| Some(group.best()?.file)).collect();
        if inputs.is_empty() {
            inputs = export::locate(&chosen, &results, &args.path, cache);
        }
        let manifest = export::write(folder, &chosen, &inputs, names)?;
        note(format_args!("To measure them: ltcb run --corpus {}", manifest.display()));
    }
    plot.draw(|| figure::draw(&groups, &codecs, names))?;

    let left_out = groups.iter().flat_map(|group| &group.left_out);
    let unmeasured = left_out.filter(|(_, why)| *why == Unranked::NotMeasured).count();
    if unmeasured > 0 {
        warn(&format!("files left out because a codec is not ok on them: {unmeasured}"));
    }
    Ok(exit::status(unmeasured == 0))
}

/// Calls files by their names, with their corpus in front if there are several.
#[derive(Clone, Copy)]
struct Names {
    with_corpus: bool,
}

impl Names {
    fn of(results: &Results) -> Self {
        Self { with_corpus: results.files.windows(2).any(|pair| pair[0].corpus != pair[1].corpus) }
    }

    fn get(self, FileInfo { corpus, file, .. }: &FileInfo) -> String {
        if self.with_corpus { format!("{corpus}/{file}") } else { file.clone() }
    }
}
