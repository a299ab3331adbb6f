use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::text::RepeatFinder;
use ltcb_results::RunDescription;
use ltcb_studies::Harness;
use ltcb_views::analyze::repeats as view;

use crate::options::{FormatOption, PlotOption};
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
    let mut parts = members(harness, &args.corpora, &[])?;
    for path in &args.files {
        if path.is_dir() {
            parts.extend(members(harness, &[], std::slice::from_ref(path))?);
            continue;
        }
        let (source, bytes) = Source::sized(path)?;
        let copy = (streams::is_standard(path) || !path.is_file()).then_some(source);
        parts.push(Part { name: streams::input_name(path), path: path.clone(), bytes, copy });
    }
    let mut finder = RepeatFinder::new(parts.iter().map(|part| part.bytes).sum());
    let mut names = Vec::new();
    for Part { name, path, copy, .. } in parts {
        copy.map_or_else(|| Source::open(&path, "analyzing"), Ok)?.in_pieces(|piece| {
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

fn members(harness: Harness, corpora: &[String], folders: &[PathBuf]) -> Result<Vec<Part>> {
    let mut description = RunDescription::default();
    (description.corpora, description.paths) = (corpora.into(), folders.into());
    let files = inputs::fetch(harness, &description)?.files.into_iter();
    Ok(files
        .map(|file| Part { name: file.name, path: file.path, bytes: file.bytes, copy: None })
        .collect())
}
