use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_analysis::text::RepeatFinder;
use ltcb_runner::Harness;
use ltcb_studies::analyze::repeats as view;

use crate::options::{ExcludeOption, FormatOption, PlotOption};
use crate::progress::Transfers;
use crate::reading::Source;
use crate::{inputs, streams};

/// Picture how far back strings of 1, 2, 4 and 8 bytes last occurred
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze repeats --corpus calgary --plot calgary.png")]
pub struct Args {
    /// Files or folders to join, or - for standard input
    #[arg(required_unless_present = "corpora")]
    files: Vec<PathBuf>,
    /// A corpus, which goes before the files. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    #[command(flatten)]
    exclude: ExcludeOption,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

/// One of the files that are joined.
struct Part {
    name: String,
    path: PathBuf,
    bytes: u64,
    /// Only a pipe's copy stays open, since there may be more files than handles.
    copy: Option<Source>,
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let plot = args.plot.open()?;
    // The files of /proc claim to be empty.
    let has_size = |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let is_stream =
        |path: &Path| streams::is_standard_input(path) || !(path.is_dir() || has_size(path));
    let mut on_disk = args.files.clone();
    on_disk.retain(|path| !is_stream(path));
    let of_corpora = inputs::fetch(harness, &args.exclude.data(&args.corpora, &[]))?.files;
    let mut parts = Vec::from_iter(of_corpora.into_iter().map(|file| Part {
        name: file.name,
        path: file.path,
        bytes: file.bytes,
        copy: None,
    }));
    let listing = harness.list(&args.exclude.data(&[], &on_disk), None)?;
    listing.report(&Transfers::default())?;
    let mut own = listing.files;
    // They are joined in the order in which they were named.
    for path in &args.files {
        if is_stream(path) {
            let (source, bytes) = Source::sized(path)?;
            let name = streams::input_name(path);
            parts.push(Part { name, path: path.clone(), bytes, copy: Some(source) });
        }
        for file in own.extract_if(.., |file| file.typed == *path) {
            let name = if path.is_dir() { file.name } else { streams::input_name(path) };
            parts.push(Part { name, path: file.path, bytes: file.bytes, copy: None });
        }
    }
    let mut finder = RepeatFinder::new(parts.iter().map(|part| part.bytes).sum());
    let mut names = Vec::new();
    for Part { name, path, bytes, copy } in parts {
        copy.map_or_else(|| Source::start_of(&path, bytes), Ok)?.in_pieces(|piece| {
            finder.feed(piece);
            Ok(())
        })?;
        finder.end_file();
        names.push(name);
    }
    let repeats = finder.finish();
    args.format.print(&[view::table(&repeats, &names)])?;
    let subject = match (&*args.corpora, &*args.files, &*names) {
        ([name], [], _) | (_, _, [name]) => name.clone(),
        _ => format!("{} files", names.len()),
    };
    plot.draw(|| view::figure(&subject, &repeats, &names))
}
