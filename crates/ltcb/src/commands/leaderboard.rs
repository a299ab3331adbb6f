use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::Status;
use ltcb_studies::leaderboard as view;
use ltcb_studies::leaderboard::board::BenchmarkFile::{self, Enwik8, Enwik9};
use ltcb_studies::leaderboard::board::{Leaderboard, LeaderboardEntry, Origin, RankedBy};
use ltcb_studies::published::{self, MainTable};
use ltcb_studies::tables::is_for_scripts;

use crate::exit::{usage, warn};
use crate::options::FormatOption;
use crate::streams::{input_name, read_results};

/// Show the Large Text Compression Benchmark, and where your sizes would stand in it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb leaderboard
  ltcb leaderboard --enwik8 mine=19500000
  ltcb leaderboard --enwik9 mine=160000000 --decompressor mine=52000 --format csv")]
pub struct Args {
    /// Results files that have enwik8 or enwik9
    #[arg(value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// A size of enwik8, compressed, that you got elsewhere. May be repeated
    #[arg(long, value_name = "NAME=BYTES", value_parser = name_and_size)]
    enwik8: Vec<(String, u64)>,
    /// The same for enwik9, by which the benchmark ranks
    #[arg(long, value_name = "NAME=BYTES", value_parser = name_and_size)]
    enwik9: Vec<(String, u64)>,
    /// The size of a zipped decompressor, which counts in the rank on enwik9. May be repeated
    #[arg(long = "decompressor", value_name = "NAME=BYTES", value_parser = name_and_size)]
    decompressors: Vec<(String, u64)>,
    /// Show every published row, and not only your neighbours. CSV and JSON always do
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let published = published::main_table()?;
    let mut own = args.measured(&published)?;
    own.extend(args.entered()?);

    let has = |file| own.iter().any(|entry| entry.compressed_bytes(file).is_some());
    let rules = [
        (has(Enwik9) || own.is_empty()).then_some(RankedBy::Total),
        has(Enwik8).then_some(RankedBy::Size(Enwik8)),
    ];
    args.add_decompressors(&mut own)?;
    let boards = rules.into_iter().flatten().map(|rule| Leaderboard::new(&published, &own, rule));
    args.format.print(&match is_for_scripts(args.format.get()) {
        true => vec![view::for_scripts(&published, &Vec::from_iter(boards))],
        false => boards.map(|board| view::for_people(&published, &board, args.all)).collect(),
    })?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// A codec that several results have on the same file is named with each, since they may differ.
    fn measured(&self, published: &MainTable) -> Result<Vec<LeaderboardEntry<'static>>> {
        let by_file = self.results.iter().map(|path| measured_in(path, published));
        let by_file = by_file.collect::<Result<Vec<_>>>()?;
        let mut all = Vec::new();
        for (path, entries) in self.results.iter().zip(&by_file) {
            for mut entry in entries.iter().cloned() {
                let is_repeated = |file| {
                    let namesakes = by_file.iter().flatten().filter(|one| one.name == entry.name);
                    namesakes.filter_map(|one| one.compressed_bytes(file)).count() > 1
                };
                if BenchmarkFile::BOTH.into_iter().any(is_repeated) {
                    entry.name = format!("{} in {}", entry.name, input_name(path));
                }
                all.push(entry);
            }
        }
        Ok(all)
    }

    fn entered(&self) -> Result<Vec<LeaderboardEntry<'static>>> {
        let mut entries: Vec<LeaderboardEntry> = Vec::new();
        for (file, sizes) in [(Enwik8, &self.enwik8), (Enwik9, &self.enwik9)] {
            for (name, bytes) in sizes {
                if *bytes == 0 {
                    return Err(usage(format_args!("--{file} {name}: the size cannot be 0")));
                }
                if *bytes > file.bytes() {
                    warn(&format!("--{file} {name}: that is more than {file} has uncompressed"));
                }
                let known = entries.iter().position(|entry| entry.name == *name);
                let index = known.unwrap_or_else(|| {
                    entries.push(LeaderboardEntry::new(name, Origin::Entered));
                    entries.len() - 1
                });
                if entries[index].set_compressed_bytes(file, *bytes).is_some() {
                    return Err(usage(format_args!("--{file} gives `{name}` twice")));
                }
            }
        }
        Ok(entries)
    }

    fn add_decompressors(&self, own: &mut [LeaderboardEntry]) -> Result<()> {
        let names = Vec::from_iter(own.iter().map(|entry| &*entry.name)).join(", ");
        for (name, bytes) in &self.decompressors {
            let mut named = own.iter_mut().filter(|entry| entry.name == *name).peekable();
            if named.peek().is_none() {
                let known = if names.is_empty() { "none" } else { &names };
                return Err(usage(format_args!(
                    "--decompressor names `{name}`, which is not among your entries ({known})"
                )));
            }
            if named.any(|entry| entry.decompressor_bytes.replace(*bytes).is_some()) {
                return Err(usage(format_args!("--decompressor gives `{name}` twice")));
            }
        }
        Ok(())
    }
}

fn measured_in(path: &Path, published: &MainTable) -> Result<Vec<LeaderboardEntry<'static>>> {
    let (results, name) = (read_results(path)?, input_name(path));
    for file in BenchmarkFile::BOTH {
        for row in file.rows(published, &results).iter().filter(|row| row.status != Status::Ok) {
            warn(&format!(
                "{name}: {} is left out on {file}: its row is {}",
                row.codec, row.status
            ));
        }
    }
    let entries = LeaderboardEntry::measured(published, &results);
    if entries.is_empty() {
        return Err(usage(format_args!(
            "{name} has no ok row on enwik8 or enwik9, which are known by their checksums. \
             Measure them with `ltcb run --corpus enwik8`, or enter a size with --enwik8"
        )));
    }
    Ok(entries)
}

fn name_and_size(text: &str) -> Result<(String, u64), String> {
    let named = text.rsplit_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, size) = named.ok_or("write it like mine=19500000")?;
    // The benchmark prints 19,500,000, and people paste that. Any other comma may be a decimal one.
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
    let has_groups = size.split(',').skip(1).all(is_group);
    let size = if has_groups { size.replace(',', "") } else { size.into() };
    Ok((name.into(), parse_size(&size).map_err(|error| error.to_string())?))
}
