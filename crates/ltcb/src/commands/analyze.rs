use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_analysis::text::{RepeatFinder, WordCounter};
use ltcb_runner::{Harness, Registry};
use ltcb_studies::analyze::grammar::GrammarCodec;
use ltcb_studies::analyze::grammar::tables::{self, PARTS, Part};
use ltcb_studies::analyze::profile::Profile;
use ltcb_studies::analyze::{cleaning, models, repeats, words};
use ltcb_words::Census;

use crate::options::{FolderOptions, FormatOption, PlotOption, one_of};
use crate::reading::Source;
use crate::streams::read_results;
use crate::{inputs, reading, streams};

/// Look inside one file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze models book.txt")]
pub struct Args {
    #[command(subcommand)]
    analysis: Analysis,
}

#[derive(clap::Subcommand)]
enum Analysis {
    Words(WordsArgs),
    Repeats(RepeatsArgs),
    Profile(ProfileArgs),
    Cleaning(CleaningArgs),
    Models(ModelsArgs),
    Grammar(GrammarArgs),
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let registry = harness.registry;
    match &args.analysis {
        Analysis::Words(args) => words(args),
        Analysis::Repeats(args) => repeats(args, harness),
        Analysis::Profile(args) => profile(args, registry),
        Analysis::Cleaning(args) => cleaning(args),
        Analysis::Grammar(args) => grammar(args, registry),
        Analysis::Models(args) => models(args, harness),
    }
}

/// Rank a text's words, fit Zipf's law, and follow the growth of its vocabulary
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze words book.txt --plot words.svg")]
struct WordsArgs {
    /// Any file, or - for standard input
    file: PathBuf,
    /// Print only the facts about the file
    #[arg(long, conflicts_with = "growth")]
    facts: bool,
    /// Print only the vocabulary after each block of words
    #[arg(long)]
    growth: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

fn words(args: &WordsArgs) -> Result<()> {
    let (plot, mut counter) = (args.plot.open()?, WordCounter::default());
    reading::in_pieces(&args.file, |piece| counter.feed(piece))?;
    let (lexicon, name) = (counter.finish(), streams::input_name(&args.file));
    args.format.print(&match (args.facts, args.growth) {
        (true, _) => vec![words::facts(&lexicon)],
        (_, true) => vec![words::growth(&lexicon)],
        _ => vec![words::ranks(&lexicon, &name, args.format.get()), words::facts(&lexicon)],
    })?;
    plot.draw(|| words::figure(&lexicon, &name))
}

/// Picture how far back strings of 1, 2, 4 and 8 bytes last occurred
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze repeats --corpus calgary --plot calgary.png")]
struct RepeatsArgs {
    /// Files or folders to join, or - for standard input
    #[arg(required_unless_present = "corpora")]
    files: Vec<PathBuf>,
    /// A corpus, which goes before the files. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

/// One of the files that are joined.
struct Joined {
    name: String,
    path: PathBuf,
    bytes: u64,
    /// Only a pipe's copy stays open, since there may be more files than handles.
    copy: Option<Source>,
}

fn repeats(args: &RepeatsArgs, harness: Harness) -> Result<()> {
    let plot = args.plot.open()?;
    // The files of /proc claim to be empty.
    let has_size = |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let is_stream =
        |path: &Path| streams::is_standard_input(path) || !(path.is_dir() || has_size(path));
    let mut on_disk = args.files.clone();
    on_disk.retain(|path| !is_stream(path));
    let of_corpora = inputs::fetch(harness, &args.folders.data(&args.corpora, &[]))?.files;
    let mut parts = Vec::from_iter(of_corpora.into_iter().map(|file| Joined {
        name: file.name,
        path: file.path,
        bytes: file.bytes,
        copy: None,
    }));
    let (mut own, _unpacked) = args.folders.list(harness, &on_disk)?;
    // They are joined in the order in which they were named.
    for path in &args.files {
        if is_stream(path) {
            let (source, bytes) = Source::sized(path)?;
            let name = streams::input_name(path);
            parts.push(Joined { name, path: path.clone(), bytes, copy: Some(source) });
        }
        for file in own.extract_if(.., |file| file.typed == *path) {
            let name = if path.is_dir() { file.name } else { streams::input_name(path) };
            parts.push(Joined { name, path: file.path, bytes: file.bytes, copy: None });
        }
    }
    let mut finder = RepeatFinder::new(parts.iter().map(|part| part.bytes).sum());
    let mut names = Vec::new();
    for Joined { name, path, bytes, copy } in parts {
        copy.map_or_else(|| Source::start_of(&path, bytes), Ok)?.in_pieces(|piece| {
            finder.feed(piece);
            Ok(())
        })?;
        finder.end_file();
        names.push(name);
    }
    let found = finder.finish();
    args.format.print(&[repeats::table(&found, &names)])?;
    let subject = match (&*args.corpora, &*args.files, &*names) {
        ([name], [], _) | (_, _, [name]) => name.clone(),
        _ => format!("{} files", names.len()),
    };
    plot.draw(|| repeats::figure(&subject, &found, &names))
}

/// Follow the compression ratio along a file, and name its extreme stretches
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze profile book.txt --plot profile.svg")]
struct ProfileArgs {
    /// Any file, or - for standard input
    file: PathBuf,
    /// ppmd gives one continuous stream, and other codecs independent blocks
    #[arg(long, value_name = "SPEC", default_value = "ppmd:order=6,mem=1G")]
    codec: String,
    /// The size of a window [default: 1/250 of the file]
    #[arg(long, value_name = "SIZE", value_parser = ltcb_codec::parse_size)]
    window: Option<u64>,
    /// Compress independent blocks, whatever the codec
    #[arg(long)]
    blocks: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

fn profile(args: &ProfileArgs, registry: &Registry) -> Result<()> {
    let (plot, spec) = (args.plot.open()?, registry.parse_one(&args.codec)?);
    let (codec, (source, bytes)) = (registry.build(&spec)?, Source::sized(&args.file)?);
    let mut profile = Profile::new(&*codec, bytes, args.window, args.blocks)?;
    source.in_pieces(|piece| Ok(profile.feed(piece)?))?;

    let name = streams::input_name(&args.file);
    args.format.print(&[profile.table(&name, spec.label(), args.format.get())])?;
    plot.draw(|| profile.figure(&name, spec.label()))
}

/// Compare how each codec does on clean text and on raw, from results files
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze cleaning results.json --whole dump.xml clean.txt")]
struct CleaningArgs {
    /// Results of `ltcb run`
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// The whole texts, as FILE or CORPUS:FILE [default: enwik9 fil9]
    #[arg(long, num_args = 2, value_names = ["RAW", "CLEAN"], action = clap::ArgAction::Set)]
    whole: Vec<String>,
    /// Their prefixes [default: enwik8 text8]
    #[arg(long, num_args = 2, value_names = ["RAW", "CLEAN"], action = clap::ArgAction::Set)]
    prefixes: Vec<String>,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

fn cleaning(args: &CleaningArgs) -> Result<()> {
    let plot = args.plot.open()?;
    let runs = args.results.iter().map(|path| read_results(path));
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    let (table, figure) =
        cleaning::compare(&runs, [args.whole.first_chunk(), args.prefixes.first_chunk()])?;
    args.format.print(&[table])?;
    plot.draw(|| figure)
}

/// The real codecs take many times as long as the counting, and need the whole file in memory.
const SMALL_FILE_BYTES: usize = 8 << 20;

/// Size a text under 16 order-0 models: words, n-grams, stems, spaces and capitals
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb analyze models book.txt --plot models.svg
  ltcb analyze models big.txt --real --format csv")]
struct ModelsArgs {
    /// Any file, or - for standard input
    file: PathBuf,
    /// Run each model's codec too, whatever the file's size [default: up to 8M]
    #[arg(long, conflicts_with = "ideal")]
    real: bool,
    /// Run no codec, whatever the file's size
    #[arg(long)]
    ideal: bool,
    /// Print only how often each stemming rule applied, which CSV and JSON otherwise leave out
    #[arg(long, conflicts_with = "real")]
    rules: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

fn models(args: &ModelsArgs, harness: Harness) -> Result<()> {
    let plot = args.plot.open()?;
    let mut census = Census::default();
    let mut kept = (!args.ideal && !args.rules).then(Vec::new);
    let bytes = reading::in_pieces(&args.file, |piece| {
        census.feed(piece);
        kept.take_if(|text| !args.real && text.len() + piece.len() > SMALL_FILE_BYTES);
        if let Some(text) = &mut kept {
            text.extend_from_slice(piece);
        }
    })?;
    let tally = census.finish();
    let real = kept.map(|text| models::real_sizes(harness, &text)).transpose()?.unwrap_or_default();

    let name = streams::input_name(&args.file);
    if args.rules {
        args.format.print(&[models::stemming(&tally)])?;
    } else {
        let table = models::models(&name, &tally.models, &real, bytes);
        args.format.print(&[table, models::stemming(&tally)])?;
    }
    plot.draw(|| models::figure(&name, &tally.models, &real))
}

/// Show the grammar that a codec finds: Figures 2 to 4 of the GLZA paper, and the best rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb analyze grammar book.txt --plot grammar.png
  ltcb analyze grammar book.txt --codec glz --codec sequitur --codec repair")]
struct GrammarArgs {
    /// The file, or - for standard input
    file: PathBuf,
    /// glz with any level and keys, sequitur or repair. Repeat it to set grammars side by side
    #[arg(long = "codec", value_name = "SPEC", default_value = "glz")]
    codecs: Vec<String>,
    /// How many of the most profitable rules to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    /// Print one table alone, in full. CSV and JSON hold one table [default there: rules]
    #[arg(long, value_parser = one_of(PARTS))]
    table: Option<Part>,
    #[command(flatten)]
    plot: PlotOption,
    #[command(flatten)]
    format: FormatOption,
}

fn grammar(args: &GrammarArgs, registry: &Registry) -> Result<()> {
    let codecs = args.codecs.iter().map(|spec| GrammarCodec::new(registry, spec));
    let codecs = codecs.collect::<Result<Vec<_>, _>>()?;
    let plot = args.plot.open()?;
    let name = streams::input_name(&args.file);
    let action = format!("cannot analyze {name}");
    let input = streams::read_within(&args.file, GrammarCodec::MAX_INPUT_BYTES, &action)?;
    let shapes = codecs.iter().map(|codec| codec.shape(&input, args.top));
    let shapes = shapes.collect::<Result<Vec<_>, _>>()?;

    args.format.print(&tables::tables(&shapes, args.table, args.format.get()))?;
    plot.draw(|| tables::figure(&shapes, &name))
}
