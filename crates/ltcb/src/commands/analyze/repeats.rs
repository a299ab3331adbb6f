//! The picture of Mahoney's FV, and each file's strongest distances.

use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::text::{LENGTHS, RepeatFinder, Repeats};
use ltcb_corpus::Cache;
use ltcb_report::plot::{Axis, Figure, Panel, Picture};
use ltcb_report::{Cell, Column, Table};

use crate::options::{FormatOption, PlotOption, Sources};
use crate::reading::Source;
use crate::streams;
use crate::tables::cells::percent;

/// Black, red, green and blue, for the lengths in order.
const INKS: [[u8; 3]; 4] = [[0, 0, 0], [255, 0, 0], [0, 255, 0], [0, 0, 255]];
/// How much light one match per position and decade absorbs.
const DEPTH: f32 = 1.6;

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

pub fn run(args: &Args, cache: &Cache) -> Result<()> {
    let plot = args.plot.open()?;
    let members = |corpora: &[String], folders: &[PathBuf]| -> Result<Vec<_>> {
        let inputs = Sources::new(corpora, folders)?.fetch(cache)?.into_iter();
        Ok(inputs.map(|input| (input.name, input.path, input.bytes, None)).collect())
    };
    let mut files = members(&args.corpora, &[])?;
    for path in &args.files {
        if path.is_dir() {
            files.extend(members(&[], std::slice::from_ref(path))?);
            continue;
        }
        // Only a pipe's copy stays open, since there may be more files than handles.
        let (source, bytes) = Source::sized(path)?;
        let copy = (streams::is_standard(path) || !path.is_file()).then_some(source);
        files.push((streams::input_name(path), path.clone(), bytes, copy));
    }
    let mut finder = RepeatFinder::new(files.iter().map(|file| file.2).sum());
    let mut names = Vec::new();
    for (name, path, _, copy) in files {
        copy.map_or_else(|| Source::open(&path, "analyzing"), Ok)?.in_pieces(|piece| {
            finder.feed(piece);
            Ok(())
        })?;
        finder.end_file();
        names.push(name);
    }
    let repeats = finder.finish();
    args.format.print(&[table(&repeats, &names)])?;
    let subject = match (&*args.corpora, &*args.files, &*names) {
        ([name], [], _) | (_, _, [name]) => name.clone(),
        _ => format!("{} files", names.len()),
    };
    plot.draw(|| figure(format!("String repeats in {subject}"), &repeats, &names))
}

fn table(repeats: &Repeats, names: &[String]) -> Table {
    let numbers = ["distance_from", "distance_to", "length", "share", "excess"];
    let numbers = numbers.map(|key| Column::number(key, key.replace('_', " ")));
    let mut table = Table::new([Column::text("file", "file")].into_iter().chain(numbers).collect());
    for (file, name) in repeats.files.iter().zip(names) {
        if file.bands.is_empty() {
            table.push(vec![Cell::text(name)]);
        }
        for band in &file.bands {
            let (from, to) =
                (Cell::integer(*band.distances.start()), Cell::integer(*band.distances.end()));
            let length = Cell::integer(band.length as u64);
            table.push(vec![
                Cell::text(name),
                from,
                to,
                length,
                percent(band.share),
                percent(band.excess),
            ]);
        }
    }
    table.note(
        "Share is of the file's positions. Excess is the part above the neighbouring distances.",
    );
    table.with_title("Strongest distances")
}

fn figure(title: String, repeats: &Repeats, names: &[String]) -> Figure {
    let colour = |column: usize, row: usize| {
        [0, 1, 2].map(|channel| {
            let inks = repeats.density[column][row].into_iter().zip(INKS);
            let absorbed: f32 = inks.filter(|(_, ink)| ink[channel] == 0).map(|(d, _)| d).sum();
            (255.0 * (-DEPTH * absorbed).exp()) as u8
        })
    };
    let cells = (repeats.density.len(), repeats.density.first().map_or(0, Vec::len));
    let mut picture =
        Picture::new((0.0..repeats.input_bytes as f64, 1.0..repeats.top()), cells, colour);
    for (length, ink) in LENGTHS.into_iter().zip(INKS) {
        picture = picture.key(format!("length {length}"), ink);
    }
    let y = Axis::log("Distance to the previous match", "bytes");
    let mut panel = Panel::new("", Axis::linear("Position", "bytes"), y).picture(picture);
    for (file, name) in repeats.files.iter().zip(names).filter(|_| names.len() > 1) {
        panel = panel.span(file.bytes.start as f64..file.bytes.end as f64, name);
    }
    match (Figure::new(title, vec![panel]), repeats.stride) {
        (figure, 1) => figure,
        (figure, stride) => figure.note(format!(
            "Distant matches of 4 and 8 bytes are estimated from one string in {stride}."
        )),
    }
}
